"""Section V: a limit cycle is never worse than an equilibrium.

Random trajectories seldom cycle, so the examples are built to. On any schedule, values circulate round a ring inside
the set when λ = −1 on it and the other nodes are held at +1. In parallel, the two halves of a bipartite set swap a
bad state and a good one, right up to the threshold.
"""

from fractions import Fraction

import igraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from proofs import problems
from proofs.setting import K23, PAPER_SETS, TRIANGLE, double_cover, swept, times, under
from proofs.witnesses import needs, saw
from verifier.model import Dynamics, Schedule, augmented_matrix, routing_matrix, trace
from verifier.strategies import absorbing_sets, llrs, schedules, states

SCHEDULES = {
    "parallel": lambda absorbing_set: st.just(Schedule.parallel(absorbing_set)),
    "sequential": lambda absorbing_set: st.just(Schedule.sequential(absorbing_set)),
    "arbitrary": lambda absorbing_set: st.permutations(range(absorbing_set.message_count)).map(Schedule.in_order),
}


def assert_dominated(trajectory, schedule):
    """Theorem V.1 for one cycle that is not all ones, by the construction of its proof."""
    absorbing_set, llr, cycle = trajectory.dynamics.absorbing_set, trajectory.dynamics.message_llrs, trajectory.cycle
    stacked = [value for state in cycle for value in state]
    gaps = times(augmented_matrix(absorbing_set, len(cycle), schedule), [value - 1 for value in stacked])
    drives = [gap + 2 + own for gap, own in zip(gaps, llr * len(cycle), strict=True)]
    assert [max(-1, min(1, drive)) for drive in drives] == stacked

    least = [min(values) for values in zip(*cycle, strict=True)]
    least_drives = [min(drives[j :: len(least)]) for j in range(len(least))]
    least_gaps = times(routing_matrix(absorbing_set), [value - 1 for value in least])
    raised = [drive - gap - 2 for drive, gap in zip(least_drives, least_gaps, strict=True)]
    assert under(llr, raised)
    assert min(least) < 1
    assert Dynamics.generalized(absorbing_set, raised).is_equilibrium(least)
    assert min(raised) <= swept(absorbing_set)


@pytest.mark.parametrize("kind", SCHEDULES)
@needs(period_above_one=0.25)
@given(absorbing_sets(a=range(4, 13)), st.data())
def test_theorem_5_1_a_cycle_on_a_ring_is_dominated(kind, absorbing_set, data):
    """A limit cycle that is not all ones solves the augmented system, and its least values x* ≠ 1 are a generalized
    equilibrium with λ* >= Rλ.
    """
    graph = igraph.Graph(absorbing_set.edges)
    ring = {node for edge in graph.minimum_cycle_basis()[0] for node in absorbing_set.edges[edge]}
    held = data.draw(llrs(absorbing_set, 3, 4))
    llr = [-1 if node in ring else held[node] for node in range(absorbing_set.a)]
    shift = Fraction(data.draw(st.integers(1, 7)), 8 * absorbing_set.message_count)
    # Distinct values, since a ring of equal ones would be an equilibrium.
    start = [1 - shift * rank for rank in data.draw(st.permutations(range(absorbing_set.message_count)))]
    schedule = data.draw(SCHEDULES[kind](absorbing_set))
    trajectory = trace(absorbing_set, llr, schedule=schedule, start=start)
    if trajectory.outcome != "converged":
        assert_dominated(trajectory, schedule)
    saw(period_above_one=trajectory.period > 1)


@needs(period_above_one=0.5, at_the_threshold=0.1)
@given(absorbing_sets(a=range(4, 7), b=range(3)), st.data())
def test_theorem_5_1_a_cycle_just_under_the_threshold_is_dominated(half, data):
    """The same statement where it is tight, on bipartite sets of up to 12 nodes."""
    absorbing_set = double_cover(half)
    tau = swept(absorbing_set)
    llr = data.draw(st.just([tau]) | llrs(absorbing_set, tau - Fraction(1, 4), tau))
    start = [-1 if source < half.a else 1 for source in absorbing_set.sources]
    trajectory = trace(absorbing_set, llr, start=start)
    assert_dominated(trajectory, Schedule.parallel(absorbing_set))
    saw(period_above_one=trajectory.period > 1, at_the_threshold=min(llr) == tau)


@given(absorbing_sets(a=range(2, 9), girth=4), st.integers(2, 3), st.data())
def test_theorem_5_1_no_bad_cycle_lies_above_the_threshold(absorbing_set, period, data):
    """The consequence: over all real cycles of a period, on any schedule, the largest min(λ) is τ."""
    cycles = problems.limit_cycles(absorbing_set, period, data.draw(schedules(absorbing_set)))
    assert problems.has_maximum(cycles, swept(absorbing_set))


@given(PAPER_SETS, st.integers(1, 3), st.data())
def test_the_augmented_matrix_describes_an_iteration_of_any_schedule(absorbing_set, period, data):
    """Each stripe of A″ takes one state to the next, and its blocks add up to A."""
    schedule, before = data.draw(schedules(absorbing_set)), data.draw(states(absorbing_set))
    after, count = Dynamics.of(absorbing_set, 0).step(before, schedule), absorbing_set.message_count
    gaps = times(augmented_matrix(absorbing_set, 2, schedule)[count:], [value - 1 for value in before + after])
    assert tuple(max(-1, min(1, gap + 2)) for gap in gaps) == after
    folded = [[sum(row[i::count]) for i in range(count)] for row in augmented_matrix(absorbing_set, period, schedule)]
    assert folded == routing_matrix(absorbing_set) * period


def test_k23_has_a_cycle_of_period_two_at_its_threshold():
    """Messages from the hubs and to the hubs go (−1, 1) ↔ (1, −1/3)."""

    def state(from_hubs, to_hubs):
        return tuple(from_hubs if source in (0, 2) else to_hubs for source in K23.sources)

    assert trace(K23, "-1/3", start=state(-1, 1)).cycle == (state(-1, 1), state(1, Fraction(-1, 3)))


def test_erratum_theorem_5_1_says_nothing_unless_the_equilibrium_is_bad():
    """As printed, x* = 1 meets the conclusion for any large λ*, even on a set with no bad trajectory there."""
    dynamics = Dynamics.generalized(TRIANGLE, 1)
    assert dynamics.is_equilibrium(dynamics.state(1))
    assert swept(TRIANGLE) < 1
