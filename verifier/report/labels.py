"""Words and numbers as pictures and pages show them."""

from fractions import Fraction

from verifier.common.rationals import approximately, format_rational
from verifier.model import MIN_SUM, Decoder

_LONGEST_FRACTION = 18


def short(value: Fraction) -> str:
    """The fraction if it fits a label, and otherwise a decimal that is marked as rounded.

    >>> short(Fraction(-1, 3)), short(Fraction(10**20, 3 * 10**20 + 1))
    ('−1/3', '≈0.3333')
    """
    exact = format_rational(value)
    return (exact if len(exact) <= _LONGEST_FRACTION else f"≈{approximately(value)}").replace("-", "−")


def equals(value: Fraction) -> str:
    """`= −1/3` or `≈ 0.3333`, to follow a name."""
    text = short(value)
    return f"≈ {text[1:]}" if text.startswith("≈") else f"= {text}"


def decoder_label(decoder: Decoder) -> str:
    """`str(decoder)`, at a bounded length."""
    return str(decoder) if decoder == MIN_SUM else f"scale {short(decoder.scale)}, offset {short(decoder.offset)}"
