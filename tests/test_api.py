"""What a user of the library may plausibly pass is either understood or refused by name."""

import json
from fractions import Fraction

import pytest

import verifier
from verifier import AbsorbingSet, InputError, parse_set, threshold, trace
from verifier.certificates.coq import check_with_coq, to_coq
from verifier.model import FixedPointDecoder, Schedule, paper_order, routing_matrix
from verifier.simulation import Decoding, Target, plant
from verifier.strategies import llrs, schedules
from verifier.testing import assert_agrees

K23 = parse_set("paper-5-3")
PROOF = threshold(K23).certificate
TRIANGLE = [(3, 4), (4, 5), (3, 5)]


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda: AbsorbingSet.from_edges(TRIANGLE, {3: 4, 4: 4, 5: 4}, trapping_set=True), "degrees"),
        (lambda: AbsorbingSet.from_edges(TRIANGLE, {3, 4, 5}, trapping_set=True), "degrees"),
        (lambda: AbsorbingSet.from_graph6(None), "text"),
        (lambda: parse_set(TRIANGLE), "text"),
        (lambda: trace(K23, dict.fromkeys(range(5), -1)), "llr"),
        (lambda: trace(K23, 0, start={0}), "start"),
        (lambda: trace(K23, 0, schedule="serial"), "schedule"),
        (lambda: trace(K23, 0, schedule=[0, 1]), "schedule"),
        (lambda: trace(K23, 0, decoder="3/4"), "decoder"),
        (lambda: trace("paper-5-3", 0), "absorbing_set"),
        (lambda: threshold(K23, method="tree", pruning=False), "pruning"),
        (lambda: routing_matrix("paper-5-3"), "absorbing_set"),
        (lambda: paper_order(12), "absorbing_set"),
        (lambda: Schedule.sequential(12), "absorbing_set"),
        (lambda: FixedPointDecoder(7, 15, "3/4"), "decoder"),
        (lambda: llrs("paper-5-3"), "absorbing_set"),
        (lambda: schedules("paper-5-3"), "absorbing_set"),
        (lambda: plant("paper-5-3"), "absorbing_set"),
        (lambda: Target("code.alist", [0, 1]), "code"),
        (lambda: check_with_coq(PROOF), "certificates"),
        (lambda: assert_agrees(threshold, timeout=5), "timeout"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_refused_by_name(call, argument):
    with pytest.raises(InputError, match=f"^{argument}"):
        call()


def test_graph6_may_be_bytes_and_a_file_a_path(tmp_path):
    (tmp_path / "set.txt").write_text("Bw")
    assert AbsorbingSet.from_graph6(b">>graph6<<Bw\n") == parse_set(tmp_path / "set.txt") == parse_set("Bw")


def test_a_schedule_has_the_same_names_everywhere():
    by_name = {name: trace(K23, "-1/4", schedule=name).states for name in ("layered", "sequential", "flooding")}
    assert by_name["layered"] == by_name["sequential"] == trace(K23, "-1/4", schedule=Schedule.sequential(K23)).states
    assert by_name["flooding"] == trace(K23, "-1/4").states != by_name["layered"]
    assert Decoding(FixedPointDecoder(7, 7), "parallel").schedule == "flooding"


def test_coq_takes_a_certificate_in_both_forms_as_check_does():
    assert to_coq(PROOF.to_dict()) == to_coq(PROOF)
    with pytest.raises(verifier.CertificateError):
        to_coq(threshold(K23))


def test_a_certificate_names_its_set_even_if_the_last_node_has_no_edge(tmp_path):
    lonely = AbsorbingSet(((0, 1), (1, 2), (0, 2)), (5, 5, 5, 1), trapping_set=True)
    (tmp_path / "proof.json").write_text(json.dumps(threshold(lonely).certificate.to_dict()))
    assert parse_set(tmp_path / "proof.json", trapping_set=True) == lonely
    assert (threshold(lonely).value, threshold(lonely, claim="decision").value) == (-3, -1)


def test_a_size_is_not_taken_for_an_edge():
    with pytest.raises(InputError, match="is a size"):
        parse_set("(5,3)")


def test_a_disagreement_is_one_of_our_errors_and_can_come_early():
    def zero(absorbing_set, claim):
        return Fraction(0)

    with pytest.raises(verifier.VerifierError, match="WRONG on 1 of 1 case"):
        assert_agrees(zero, claim="both", fail_fast=True)
