"""The committed certificates prove the thresholds that the paper prints, with no solver involved."""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from verifier.certificates import check, checker
from verifier.errors import ProofRejected
from verifier.model import BUILT_IN, parse_set

FOLDER = Path(__file__).with_name("certificates")
PRINTED = {"paper-4-0": "1", "paper-4-4": "-1", "paper-5-3": "-1/3", "paper-7-3": "-1/9"}


def stored(name):
    return json.loads((FOLDER / f"{name}.json").read_bytes())


def test_every_set_of_the_paper_has_a_certificate():
    assert {path.stem for path in FOLDER.iterdir()} == set(BUILT_IN) == set(PRINTED)


@pytest.mark.parametrize("name", PRINTED)
def test_the_certificate_proves_the_printed_threshold_of_that_set(name):
    proved, absorbing_set = check(stored(name)), parse_set(name)
    assert (proved.edges, proved.degrees) == (absorbing_set.edges, absorbing_set.degrees)
    assert (proved.scale, proved.offset, proved.claim) == (1, 0, "saturation")
    assert proved.threshold == Fraction(PRINTED[name])


@pytest.mark.parametrize("name", PRINTED)
@pytest.mark.parametrize("shift", [Fraction(-1, 10**9), Fraction(1, 10**9)], ids=["lower", "higher"])
def test_the_certificate_proves_no_neighbouring_threshold(name, shift):
    with pytest.raises(ProofRejected):
        check(stored(name) | {"threshold": str(Fraction(PRINTED[name]) + shift)})


def test_the_checker_accepts_them_with_only_the_standard_library():
    command = [sys.executable, "-I", "-S", checker.__file__, *FOLDER.iterdir()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.count(": accepted: ") == len(PRINTED)
