"""The planted bugs keep up with the code. Whether each is caught takes minutes: run plant_bugs.py for that."""

import ast

import pytest

from proofs.bugs import BUGS
from proofs.plant_bugs import ROOT


@pytest.mark.parametrize("bug", BUGS, ids=lambda bug: bug.name)
def test_each_bug_still_applies_and_changes_the_program(bug):
    source = (ROOT / "verifier" / bug.file).read_text(encoding="utf-8")
    assert ast.dump(ast.parse(bug.planted_in(source))) != ast.dump(ast.parse(source))
    assert any(ROOT.glob(f"proofs/test_*{bug.try_first}*.py"))


def test_a_bug_whose_place_has_gone_is_not_planted_silently():
    with pytest.raises(ValueError, match="0 times"):
        BUGS[0].planted_in("pass")
