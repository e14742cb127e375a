"""`assert_agrees`, as a user's test suite calls it."""

from fractions import Fraction

import pytest

import verifier.testing
from tests.crosscheck.programs import answering
from tests.crosscheck.wrong_solvers import exact
from verifier import InputError
from verifier.testing import Program, assert_agrees


def test_our_own_solver_agrees_as_it_is():
    report = assert_agrees(verifier.threshold, max_a=3, girth=4, scale=[1, "3/4"], claim="decision", random=2)
    assert report.agreed and report.cases > 10 and report.largest_error == 0


def test_a_float_tolerance_is_taken_as_typed():
    assert_agrees(lambda s: round(float(exact(s)), 2), max_a=5, random=0, tolerance=0.01)
    with pytest.raises(AssertionError, match="WRONG"):
        assert_agrees(lambda s: round(float(exact(s)), 2), max_a=5, random=0, tolerance=1e-3)


@pytest.mark.parametrize("model", [{}, {"scale": "3/4", "claim": "decision"}])
def test_the_message_holds_both_values_and_code_that_asks_the_case_again(model):
    def solver(absorbing_set, **keywords):
        return exact(absorbing_set, **keywords) - Fraction(absorbing_set.a > 3, 7)

    with pytest.raises(AssertionError) as first:
        assert_agrees(solver, max_a=4, random=0, **model)
    found, message = first.value.report.counterexample, str(first.value)
    assert f"{found.threshold} (certified)" in message and f"{found.answer.value} (" in message
    with pytest.raises(AssertionError) as again:
        eval(f"assert_agrees(solver, {message.splitlines()[-1]})")
    assert (again.value.report.cases, again.value.report.counterexample) == (1, found)


def test_an_exception_is_shown_with_its_case_and_only_the_users_frames():
    def solver(absorbing_set):
        return [-1, -1, -1, -1][absorbing_set.a]

    with pytest.raises(AssertionError, match="raised IndexError") as raised:
        assert_agrees(solver)
    failure = raised.value.report.failure
    assert failure.case.absorbing_set.a == 4 and failure.output.count("File ") == 1


def test_a_program_is_a_candidate_too():
    assert assert_agrees(Program(answering(-1)), max_a=3).agreed


@pytest.mark.parametrize(
    ("candidate", "options", "words"),
    [
        (lambda _: -1, {"scale": [1, 2]}, "parameter `decoder`"),
        (lambda _: -1, {"max_a": 2}, "nothing to compare"),
        (lambda _: -1, {"cases": ["Bw"]}, "expected the type AbsorbingSet"),
        (lambda _: -1, {"cases": [], "max_a": 3}, "no effect"),
        ("./solver", {}, "a function or a Program"),
    ],
)
def test_a_call_that_cannot_check_anything_is_an_error(candidate, options, words):
    with pytest.raises(InputError, match=words):
        assert_agrees(candidate, **options)
