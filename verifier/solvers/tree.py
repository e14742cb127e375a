"""The paper's tree search over saturation patterns (section VIII-C).

At a node some messages are fixed, as saturated or not, and the free ones count as unsaturated. The search departs from
the printed one where that is wrong or wasteful: a pattern that fails Test 2 loses its program but keeps its subtree,
λ_max bounds the programs as well as Test 2, and no program is solved twice or for a pattern that fails Test 1.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from verifier.common.progress import Progress, silent
from verifier.common.rationals import as_rational, format_rational
from verifier.common.text import quoted
from verifier.errors import InputError, Unsupported
from verifier.model import AbsorbingSet
from verifier.solvers.patterns import Effort, Pattern, Search, require_paper_setting, solve_pattern
from verifier.solvers.pruning import forced_by_subtree_bound, passes_test_2, violators_of_test_1


@dataclass(frozen=True)
class Pruning:
    """Which tests the search uses; the published one has no subtree bound. It looks no higher than `lambda_max`."""

    test_1: bool = True
    test_2: bool = True
    subtree_bound: bool = True
    lambda_max: Fraction = Fraction(1)

    def __post_init__(self) -> None:
        object.__setattr__(self, "lambda_max", as_rational(self.lambda_max, "lambda_max"))
        if self.lambda_max < -1:
            raise InputError(f"lambda_max: expected at least -1, got {quoted(format_rational(self.lambda_max))}")


FULL_PRUNING = Pruning()
MOST_MESSAGES = 300


class _Node(NamedTuple):
    unsaturated: Pattern
    fixed: Pattern
    """The part of `unsaturated` that stays so in the whole subtree."""
    tried: bool
    """Whether the parent had the same pattern."""


def tree(absorbing_set: AbsorbingSet, pruning: Pruning = FULL_PRUNING, progress: Progress = silent) -> Search:
    """The best pattern, whose value is min(τ, λ_max).

    >>> tree(AbsorbingSet.from_graph6("FEhe_")).value
    Fraction(-1, 5)
    """
    require_paper_setting("tree", absorbing_set)
    if absorbing_set.message_count > MOST_MESSAGES:
        raise Unsupported(f"the method tree is exponential and stops at {MOST_MESSAGES} messages; use the sweep")
    everything = frozenset(range(absorbing_set.message_count))
    cap = pruning.lambda_max
    best = solve_pattern(absorbing_set, everything, cap)
    effort = Effort(lps_solved=1)
    pending = [_Node(everything, frozenset(), tried=True)]
    while pending and best.llr < cap:
        unsaturated, fixed, tried = pending.pop()
        effort.nodes += 1
        progress(effort.nodes, None)
        forced: Pattern = frozenset()
        if pruning.test_1 and not tried and (forced := violators_of_test_1(absorbing_set, unsaturated)):
            effort.pruned_by_test_1 += 1
        elif pruning.subtree_bound and (forced := forced_by_subtree_bound(absorbing_set, unsaturated, best.llr)):
            effort.pruned_by_subtree_bound += 1
        if forced:  # The paper's Case 2, or Case 3 if one of them is fixed.
            if forced.isdisjoint(fixed) and forced != unsaturated:
                pending.append(_Node(unsaturated - forced, fixed, tried=False))
            continue
        if not tried:
            if pruning.test_2 and not passes_test_2(absorbing_set, unsaturated, best.llr, cap):
                effort.pruned_by_test_2 += 1
            else:
                effort.lps_solved += 1
                best = max(best, solve_pattern(absorbing_set, unsaturated, cap), key=lambda found: found.llr)
        if free := unsaturated - fixed:
            message = {min(free)}
            pending.append(_Node(unsaturated, fixed | message, tried=True))
            if len(unsaturated) > 1:
                pending.append(_Node(unsaturated - message, fixed, tried=False))
    # No threshold is above 1 (Corollary III.1), so a cap of 1 hides nothing.
    return Search(best, effort, capped=best.llr == cap < 1)
