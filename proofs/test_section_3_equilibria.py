"""Section III: equilibria, the definition of the threshold, and its range."""

import math
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from proofs import problems
from proofs.setting import GENERAL_SETS, K23, PAPER_SETS, swept
from proofs.witnesses import needs, saw
from verifier.model import Dynamics, parse_set, trace
from verifier.strategies import codewords, llrs, maximal_sets, schedules, states


@needs(over_ten_nodes=0.05, strictly_inside=0.25)
@given(PAPER_SETS)
def test_problem_3_1_has_the_sweeps_threshold_as_its_maximum(absorbing_set):
    """τ′ is the largest min(λ) of a bad equilibrium, with real messages and one real LLR for each node."""
    tau = swept(absorbing_set)
    assert problems.has_maximum(problems.equilibria(absorbing_set), tau)
    saw(over_ten_nodes=absorbing_set.a > 10, strictly_inside=abs(tau) < 1)


@given(GENERAL_SETS, st.data())
def test_theorem_3_1_all_minus_one_is_an_equilibrium(absorbing_set, data):
    """(x, λ) = (−1, −1) is an equilibrium on any schedule. It holds for any column weights."""
    dynamics = Dynamics.of(absorbing_set, -1)
    lowest = dynamics.state(-1)
    assert dynamics.step(lowest, data.draw(schedules(absorbing_set))) == lowest


@given(PAPER_SETS)
def test_theorem_3_2_above_one_the_only_equilibrium_is_all_ones(absorbing_set):
    """For λ > 1 there is no equilibrium but x = 1."""
    assert not problems.feasible(problems.equilibria(absorbing_set), problems.above(1))


@given(PAPER_SETS, st.data())
def test_theorem_3_2_above_one_every_iteration_gains_the_margin(absorbing_set, data):
    """The proof's bound: with Δ = min(λ) − 1 > 0, x >= sat(−1 + kΔ) after k iterations of any schedule."""
    llr, schedule = data.draw(llrs(absorbing_set, "9/8", 2)), data.draw(schedules(absorbing_set))
    dynamics, state, margin = Dynamics.of(absorbing_set, llr), data.draw(states(absorbing_set)), min(llr) - 1
    for iteration in range(1, math.ceil(2 / margin) + 1):
        state = dynamics.step(state, schedule)
        assert min(state) >= min(1, -1 + iteration * margin)
    assert set(state) == {1}


@given(PAPER_SETS)
def test_corollary_3_1_thresholds_lie_between_minus_one_and_one(absorbing_set):
    """−1 <= τ′ <= 1."""
    assert -1 <= swept(absorbing_set) <= 1


def test_corollary_3_1_needs_column_weight_3():
    """K5 with column weight 4 still holds all its messages at −1 under λ = 2."""
    k5 = parse_set("D~{", degrees=4)
    assert trace(k5, 2).cycle == ((-1,) * 20,)
    assert swept(k5) == 2


@given(codewords(girth=4))
def test_theorem_3_3_codewords_have_threshold_one(codeword):
    """b = 0 gives τ′ = 1, where x = −1 is still an equilibrium."""
    assert swept(codeword) == 1
    assert problems.has_maximum(problems.equilibria(codeword), 1)
    assert set(trace(codeword, 1).states[-1]) == {-1}


@given(maximal_sets(girth=4))
def test_theorem_3_3_maximal_sets_have_threshold_minus_one(maximal):
    """b = a gives τ′ = −1."""
    assert swept(maximal) == -1
    assert problems.has_maximum(problems.equilibria(maximal), -1)


def test_erratum_one_llr_below_the_threshold_need_not_stop_convergence():
    """It is necessary for failure and not sufficient: K2,3 has τ = −1/3, and recovers from λ = (−1, 1, 1, 1, 1)."""
    assert swept(K23) == Fraction(-1, 3)
    assert trace(K23, [-1, 1, 1, 1, 1], start=-1).outcome == "converged"


def test_erratum_a_bad_equilibrium_need_not_attract():
    """K2,3 at λ = −1/3 leaves its bad equilibrium for good when each message starts a millionth higher."""
    stuck = trace(K23, "-1/3")
    assert stuck.outcome == "equilibrium"
    nudged = [value + Fraction(1, 10**6) for value in stuck.states[-1]]
    assert trace(K23, "-1/3", start=nudged).outcome == "converged"
