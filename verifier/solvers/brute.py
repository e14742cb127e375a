"""The definition of the threshold, for tiny sets: solve the program of every pattern (paper, Problem VIII.2)."""

from verifier.common.progress import Progress, silent
from verifier.errors import Unsupported
from verifier.model import AbsorbingSet
from verifier.solvers.patterns import Effort, PatternSolution, Search, require_paper_setting, solve_pattern

MOST_MESSAGES = 14


def brute(absorbing_set: AbsorbingSet, progress: Progress = silent) -> Search:
    """The best of all 2^N − 1 patterns."""
    require_paper_setting("brute", absorbing_set)
    count = absorbing_set.message_count
    if count > MOST_MESSAGES:
        raise Unsupported(
            f"the method brute would solve 2^{count} linear programs, and stops at 2^{MOST_MESSAGES}; use tree or sweep"
        )
    total = 2**count - 1

    def solve(number: int) -> PatternSolution:
        progress(number, total)
        return solve_pattern(absorbing_set, frozenset(j for j in range(count) if not number >> j & 1))

    return Search(max(map(solve, range(total)), key=lambda found: found.llr), Effort(nodes=total, lps_solved=total))
