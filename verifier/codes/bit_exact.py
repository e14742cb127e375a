"""The integer decoder inside one set, run up from the all-wrong state.

Transmitted nodes receive −C, punctured nodes 0, unsatisfied checks bring +M, and every message starts at −M. The
update is monotone, rounding included, so this run lies under the run from any other state with any other channel
values, and under any schedule that updates each message once an iteration. It never falls: what it reaches, it keeps.
"""

import functools
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, TypeAlias

from verifier.model import AbsorbingSet, Claim, FixedPointDecoder

Outcome: TypeAlias = Literal["recovers", "stuck", "undecided"]

# A run may creep up by one unit an iteration, and M may be 2^31 − 1.
MOST_UPDATES = 1_000_000


@dataclass(frozen=True)
class IntegerRun:
    """How the worst case ends, and after how many flooding iterations."""

    outcome: Outcome
    iterations: int


def run_worst_case(
    absorbing_set: AbsorbingSet,
    decoder: FixedPointDecoder,
    claim: Claim = "saturation",
    punctured: Collection[int] = (),
) -> IntegerRun:
    """Iterate until the claim holds (every message is +M, or every belief is above 0) or nothing moves.

    >>> triangle = AbsorbingSet.from_edges([(0, 1), (1, 2), (0, 2)])
    >>> run_worst_case(triangle, FixedPointDecoder(7, 15))
    IntegerRun(outcome='recovers', iterations=4)
    """
    largest, respond = decoder.message_max, _responses(decoder)
    outside = [
        unsatisfied * largest - (0 if node in punctured else decoder.channel_max)
        for node, unsatisfied in enumerate(absorbing_set.unsatisfied_checks)
    ]
    messages = [-largest] * absorbing_set.message_count
    most_iterations = MOST_UPDATES // len(messages)
    for iteration in range(most_iterations):
        beliefs = outside.copy()
        for j, source in enumerate(absorbing_set.sources):
            beliefs[source] += messages[j ^ 1]
        if min(messages) == largest if claim == "saturation" else min(beliefs) > 0:
            return IntegerRun("recovers", iteration)
        updated = [respond[beliefs[source] - messages[j ^ 1]] for j, source in enumerate(absorbing_set.sources)]
        if updated == messages:
            return IntegerRun("stuck", iteration)
        messages = updated
    return IntegerRun("undecided", most_iterations)


class _Responses(dict[int, int]):
    """`FixedPointDecoder.respond`, remembered: it works in fractions, and every class asks for the same few totals."""

    def __init__(self, decoder: FixedPointDecoder) -> None:
        self._decoder = decoder

    def __missing__(self, total: int) -> int:
        if len(self) > 1 << 12:
            self.clear()
        self[total] = self._decoder.respond(total)
        return self[total]


_responses = functools.lru_cache(maxsize=32)(_Responses)  # one for each width that a class is run at
