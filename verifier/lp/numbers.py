"""The one crossing between `fractions.Fraction`, which the API speaks, and FLINT's `fmpq`.

The two never meet otherwise: `fmpq(1, 3) == Fraction(1, 3)` is silently False.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq


def to_fmpq(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def over_common_denominator(values: Sequence[fmpq]) -> tuple[list[int], int]:
    """The numerators, and the least denominator that serves them all."""
    denominators = [int(value.q) for value in values]
    common = math.lcm(*set(denominators))
    return [int(value.p) * (common // own) for value, own in zip(values, denominators, strict=True)], common
