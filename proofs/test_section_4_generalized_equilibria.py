"""Section IV: giving each message an LLR of its own does not change the threshold."""

import itertools
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from proofs import problems
from proofs.setting import LARGE_SETS, PAPER_SETS, swept, under
from proofs.witnesses import needs, saw
from verifier.model import Dynamics, trace
from verifier.strategies import message_llrs


@given(PAPER_SETS)
def test_theorem_4_1_generalized_equilibria_have_the_same_threshold(absorbing_set):
    """τ* = τ′."""
    assert problems.has_maximum(problems.generalized_equilibria(absorbing_set), swept(absorbing_set))


@needs(bad_and_not_an_ordinary_equilibrium=0.15)
@given(LARGE_SETS, st.data())
def test_theorem_4_1_a_generalized_equilibrium_descends_to_an_ordinary_one(absorbing_set, data):
    """The proof: from a bad (x*, λ*), iterating under min(λ*) only falls, and ends at a bad equilibrium under x*."""
    tau = swept(absorbing_set)
    llr = data.draw(message_llrs(absorbing_set, tau - Fraction(1, 4), tau + Fraction(1, 12)))
    generalized = trace(absorbing_set, llr)
    assert generalized.period == 1
    descent = trace(absorbing_set, min(llr), start=generalized.states[-1])
    if bad := generalized.outcome == "equilibrium":
        assert all(under(later, earlier) for earlier, later in itertools.pairwise(descent.states))
        assert descent.outcome == "equilibrium"
        assert Dynamics.of(absorbing_set, min(llr)).is_equilibrium(descent.states[-1])
        assert min(llr) <= tau
    saw(bad_and_not_an_ordinary_equilibrium=bad and descent.iterations > 0)
