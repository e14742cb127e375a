"""Solvers with the mistakes that a reader of the paper is likely to make. None knows which sets it gets wrong."""

from fractions import Fraction

from verifier import threshold
from verifier.solvers.patterns import solve_pattern
from verifier.solvers.pruning import passes_test_2, violators_of_test_1


def root_lp(absorbing_set):
    """The program of the pattern in which nothing is saturated, and no search."""
    return solve_pattern(absorbing_set, frozenset(range(absorbing_set.message_count))).llr


def tree_cut_by_test_2(absorbing_set):
    """Section VIII-C taken literally: a pattern that fails Test 2 takes its whole subtree with it."""
    best = root_lp(absorbing_set)
    pending = [(frozenset(range(absorbing_set.message_count)), frozenset(), True)]
    while pending:
        unsaturated, fixed, solved = pending.pop()
        if not unsaturated:
            continue
        forced = violators_of_test_1(absorbing_set, unsaturated)
        if forced & fixed or not (solved or passes_test_2(absorbing_set, unsaturated, best, Fraction(1))):
            continue
        if forced:
            pending.append((unsaturated - forced, fixed, False))
            continue
        if not solved:
            best = max(best, solve_pattern(absorbing_set, unsaturated).llr)
        if free := unsaturated - fixed:
            pending += [(unsaturated, fixed | {min(free)}, True), (unsaturated - {min(free)}, fixed, False)]
    return best


def _bisection(inputs, halvings, rounds):
    """Bisect on whether x <- sat(A (x - 1) + 2 + λ) takes all -1 to all +1 within so many rounds."""

    def recovers(llr):
        x = [-1.0] * len(inputs)
        for _ in range(rounds):
            before, x = x, [max(-1, min(1, 2 + llr + sum(x[i] - 1 for i in row))) for row in inputs]
            if x == before:
                break
        return min(x) == 1

    low, high = -1.0, 1.0
    for _ in range(halvings):
        middle = (low + high) / 2
        low, high = (low, middle) if recovers(middle) else (middle, high)
    return high


def few_halvings(absorbing_set):
    return _bisection(absorbing_set.inputs, halvings=8, rounds=2000)


def few_rounds(absorbing_set):
    """Just above the threshold recovery is slow, and this takes it for failure."""
    return _bisection(absorbing_set.inputs, halvings=24, rounds=100)


def without_returning_neighbour(absorbing_set):
    """Leaves out of a message all that its target sent, not just what came along its own edge."""
    sources = absorbing_set.sources
    inputs = [[i for i in row if sources[i] != sources[j ^ 1]] for j, row in enumerate(absorbing_set.inputs)]
    return _bisection(inputs, halvings=10, rounds=2000)


def exact(absorbing_set, **model):
    """The right answer, for a test to spoil."""
    return threshold(absorbing_set, check=False, **model).value
