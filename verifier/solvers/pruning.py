"""The tests that spare the tree search its linear programs: the paper's two (section VIII-B), and a bound on subtrees.

Each is sound in this sense. Take an equilibrium at a λ above the best so far, and call a message unsaturated when its
drive is below 1: no test discards that pattern. Other patterns may hold the same point, and those can go.
"""

import math
from fractions import Fraction

from verifier.model import AbsorbingSet
from verifier.solvers.patterns import Pattern, pattern_program

# Bounds can creep for thousands of rounds. Stopping early only prunes less.
_ROUNDS = 100


def violators_of_test_1(absorbing_set: AbsorbingSet, unsaturated: Pattern) -> Pattern:
    """Test 1: the unsaturated messages whose drive is at least 1 wherever the pattern's constraints hold, at λ >= −1.

    Those have no unsaturated input (Theorem VIII.3), or a single one which also feeds a saturated message (Theorem
    VIII.4). They stay violators whatever else is saturated (Theorem VIII.5).
    """
    inputs = absorbing_set.inputs
    feeds_saturated = {i for j, row in enumerate(inputs) if j not in unsaturated for i in row}
    violators = set()
    for j in unsaturated:
        open_inputs = unsaturated.intersection(inputs[j])
        if len(open_inputs) <= 1 and open_inputs <= feeds_saturated:
            violators.add(j)
    return frozenset(violators)


def passes_test_2(absorbing_set: AbsorbingSet, unsaturated: Pattern, best: Fraction, lambda_max: Fraction) -> bool:
    """Test 2: False if tightening each variable's bounds shows that the pattern has no solution with λ >= `best`.

    It rules out this pattern only, and says nothing of those below it in the tree.
    """
    unit = math.lcm(best.denominator, lambda_max.denominator)
    lower = [int(best * unit)] + [-unit] * len(unsaturated)
    upper = [int(lambda_max * unit)] + [unit] * len(unsaturated)
    # The paper's C y <= f. Every coefficient is ±1, so a row is the variables added, those subtracted, and its limit.
    rows = []
    for constraint in pattern_program(absorbing_set, unsaturated).constraints:
        for sign in (1, -1):
            if (limit := constraint.interval.end(sign)) is not None:
                added = [j for j, coefficient in constraint.coefficients.items() if coefficient == sign]
                subtracted = [j for j, coefficient in constraint.coefficients.items() if coefficient == -sign]
                rows.append((added, subtracted, int(sign * limit * unit)))
    for _ in range(_ROUNDS):
        before = lower + upper
        for added, subtracted, limit in rows:
            room = limit - sum(lower[j] for j in added) + sum(upper[j] for j in subtracted)
            if room < 0:
                return False
            for j in added:
                upper[j] = min(upper[j], lower[j] + room)
            for j in subtracted:
                lower[j] = max(lower[j], upper[j] - room)
        if lower + upper == before:
            break
    return True


def forced_by_subtree_bound(absorbing_set: AbsorbingSet, unsaturated: Pattern, best: Fraction) -> Pattern:
    """The unsaturated messages that saturate in any solution with λ > `best` that saturates all the others.

    Lower bounds start at +1 for the saturated messages and −1 for the rest, and rise by the update rule at λ = `best`.
    """
    llr, unit = best.as_integer_ratio()
    shortfall = [2 * unit * (j in unsaturated) for j in range(absorbing_set.message_count)]
    for _ in range(_ROUNDS):
        before = list(shortfall)
        for j in unsaturated:
            below_one = sum(shortfall[i] for i in absorbing_set.inputs[j]) - unit - llr
            shortfall[j] = max(0, min(shortfall[j], below_one))
        if shortfall == before:
            break
    return frozenset(j for j in unsaturated if not shortfall[j])
