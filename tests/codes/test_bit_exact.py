"""The integer decoder inside a set, against the exact model and against other starts."""

import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from verifier.codes import bit_exact
from verifier.codes.bit_exact import IntegerRun, run_worst_case
from verifier.model import AbsorbingSet, Decoder, FixedPointDecoder, parse_set, trace
from verifier.strategies import absorbing_sets

K23 = parse_set("paper-5-3")
TRIANGLE = parse_set("0-1,1-2,0-2")
SETS = absorbing_sets(a=range(2, 7), girth=4, weights=(2, 3, 4))


@pytest.mark.parametrize(("message_max", "outcome"), [(7, "stuck"), (21, "stuck"), (22, "recovers"), (31, "recovers")])
def test_the_papers_set_recovers_just_past_its_threshold(message_max, outcome):
    assert run_worst_case(K23, FixedPointDecoder(7, message_max)).outcome == outcome


@given(SETS, st.integers(1, 7), st.integers(1, 20), st.sets(st.integers(0, 5)))
def test_without_scaling_the_run_is_the_exact_trajectory(absorbing_set, channel_max, message_max, punctured):
    llrs = [0 if node in punctured else Fraction(-channel_max, message_max) for node in range(absorbing_set.a)]
    exact = trace(absorbing_set, llrs)
    run = run_worst_case(absorbing_set, FixedPointDecoder(channel_max, message_max), "saturation", punctured)
    assert run == IntegerRun("recovers" if exact.outcome == "converged" else "stuck", exact.iterations)


@given(SETS, st.sampled_from(["1", "3/4", "7/8"]), st.sampled_from(["0", "1/15"]), st.integers(0, 99))
def test_no_other_start_or_channel_needs_more_iterations(absorbing_set, scale, offset, seed):
    decoder, rng = FixedPointDecoder(2, 15, Decoder(scale, offset)), random.Random(seed)
    run = run_worst_case(absorbing_set, decoder, "decision")

    def least_belief(messages, channel, iterations):
        outside = [15 * e + llr for e, llr in zip(absorbing_set.unsatisfied_checks, channel, strict=True)]
        for _ in range(iterations):
            inputs = zip(absorbing_set.sources, absorbing_set.inputs, strict=True)
            messages = [decoder.respond(outside[v] + sum(messages[i] for i in arriving)) for v, arriving in inputs]
        return min(outside[v] + sum(messages[i] for i in into) for v, into in enumerate(absorbing_set.incoming))

    worst = [-15] * absorbing_set.message_count, [-2] * absorbing_set.a
    if run.outcome == "recovers":
        other = [rng.randint(-15, 15) for _ in worst[0]], [rng.randint(-2, 2) for _ in worst[1]]
        assert least_belief(*other, run.iterations) >= least_belief(*worst, run.iterations) > 0
        assert least_belief(*worst, run.iterations - 1) <= 0
    else:
        assert least_belief(*worst, run.iterations + 20) <= 0


def test_a_belief_of_zero_is_no_decision():
    pair = AbsorbingSet.from_edges([(0, 1), (0, 1)], degrees=2)
    assert run_worst_case(pair, FixedPointDecoder(1, 3, Decoder("1/4")), "decision", {0, 1}).outcome == "stuck"


def test_a_run_too_slow_to_follow_is_undecided(monkeypatch):
    monkeypatch.setattr(bit_exact, "MOST_UPDATES", 600)
    assert run_worst_case(TRIANGLE, FixedPointDecoder(2**31 - 2, 2**31 - 1)) == IntegerRun("undecided", 100)
