"""Message widths for an offset that keeps its number of steps, as it does in hardware.

The offset is then another fraction of the largest message at each width, so that no one threshold answers for them all.
The integer decoder is run at every width, since its verdict need not be monotone in the width. As in the thresholds,
a punctured node may be as wrong as any other.
"""

from collections import Counter
from collections.abc import Iterable

from verifier.codes.bit_exact import run_worst_case
from verifier.model import AbsorbingSet, Claim, Decoder, FixedPointDecoder
from verifier.model.fixed_point import WIDEST_BITS, bits_for, largest_magnitude

# A thousand times the channel's range is past any design, and a run that creeps takes time in proportion to M.
_BITS_PAST_THE_CHANNEL = 10


def widest_bits(decoder: FixedPointDecoder) -> int:
    """The last width that is tried. It is never less than the decoder's own."""
    largest = max(decoder.channel_max << _BITS_PAST_THE_CHANNEL, decoder.message_max)
    return min(bits_for(largest), WIDEST_BITS)


def recovers(absorbing_set: AbsorbingSet, decoder: FixedPointDecoder, claim: Claim, message_max: int) -> bool:
    """Whether the decoder is seen to recover once its messages are changed to ±`message_max`."""
    held = Decoder(decoder.decoder.scale, decoder.offset_steps / message_max)
    changed = FixedPointDecoder(decoder.channel_max, message_max, held)
    return run_worst_case(absorbing_set, changed, claim).outcome == "recovers"


def recovering_widths(absorbing_set: AbsorbingSet, decoder: FixedPointDecoder, claim: Claim) -> tuple[int, ...]:
    """In bits, from the narrowest."""
    tried = range(2, widest_bits(decoder) + 1)
    return tuple(bits for bits in tried if recovers(absorbing_set, decoder, claim, largest_magnitude(bits)))


def best_width(classes: Iterable[tuple[int, Iterable[int]]]) -> int | None:
    """The narrowest width that clears the most sets, from each class's count and recovering widths."""
    cleared: Counter[int] = Counter()
    for count, widths in classes:
        cleared.update(dict.fromkeys(widths, count))
    return max(sorted(cleared), key=cleared.__getitem__, default=None)
