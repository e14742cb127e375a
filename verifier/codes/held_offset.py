"""Message widths for an offset that keeps its number of steps, as it does in hardware.

The offset is then another fraction of the largest message at each width, so that no one threshold answers for them all.
The integer decoder is run at every width, since its verdict need not be monotone in the width.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from verifier.codes.bit_exact import run_worst_case
from verifier.common import limits
from verifier.model import AbsorbingSet, Claim, Decoder, FixedPointDecoder
from verifier.model.fixed_point import largest_magnitude

Failures: TypeAlias = Mapping[int, int]
"""For each message width in bits, from the narrowest, the sets that the integer decoder is not seen to recover from."""

# A thousand times the channel's range is past any design, and a run that creeps takes time in proportion to M.
_BITS_PAST_THE_CHANNEL = 10


def widest_bits(decoder: FixedPointDecoder) -> int:
    """The last width that is tried. It is never less than the decoder's own."""
    largest = max(decoder.channel_max << _BITS_PAST_THE_CHANNEL, decoder.message_max)
    return min(largest, limits.LLR_MAGNITUDE.most).bit_length() + 1


def failures(
    absorbing_set: AbsorbingSet,
    decoder: FixedPointDecoder,
    claim: Claim,
    counts: Mapping[tuple[int, ...], Fraction | int],
) -> Failures:
    """Of the sets in `counts`, which are counted by their punctured nodes."""

    def failing(largest: int) -> int:
        held = FixedPointDecoder(
            decoder.channel_max, largest, Decoder(decoder.decoder.scale, decoder.offset_steps / largest)
        )
        runs = {punctured: run_worst_case(absorbing_set, held, claim, punctured) for punctured in counts}
        return math.ceil(sum(counts[punctured] for punctured, run in runs.items() if run.outcome != "recovers"))

    return {bits: failing(largest_magnitude(bits)) for bits in range(2, widest_bits(decoder) + 1)}


def first_clear_width(failing: Failures) -> int | None:
    """The narrowest width at which no set fails."""
    return next((bits for bits, count in failing.items() if not count), None)


def summed(tables: Sequence[Failures]) -> Failures:
    """The failures of several classes together."""
    return {bits: sum(table[bits] for table in tables) for bits in (tables[0] if tables else ())}


def best_width(failing: Failures, set_count: int) -> int | None:
    """The narrowest width at which the fewest sets fail. None if all `set_count` fail at every width."""
    return min((bits for bits, count in failing.items() if count < set_count), key=failing.__getitem__, default=None)
