"""Rational functions of the scale α, on FLINT's integer polynomials: sympy's are too slow for this much arithmetic."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import fmpz_poly

from verifier.lp.numbers import to_fmpq, to_fraction

_ONE = fmpz_poly([1])


@dataclass(frozen=True, slots=True)
class Function:
    """A quotient in lowest terms whose denominator has a positive leading coefficient, so that `==` is identity in α.

    >>> ((ALPHA * ALPHA - ONE) / (ALPHA - ONE)) == ALPHA + ONE, (ONE / ALPHA).at(Fraction(3, 4))
    (True, Fraction(4, 3))
    """

    numerator: fmpz_poly
    denominator: fmpz_poly

    @staticmethod
    def constant(value: Fraction | int) -> Function:
        return Function(fmpz_poly([value.numerator]), fmpz_poly([value.denominator]))

    def at(self, scale: Fraction) -> Fraction:
        """The value. A pole raises ZeroDivisionError."""
        point = to_fmpq(scale)
        return to_fraction(self.numerator(point) / self.denominator(point))

    def sign_at(self, scale: Fraction) -> int:
        """The sign of `at`, which takes less time, or 0 at a pole."""
        point = to_fmpq(scale)
        value = self.numerator(point) * self.denominator(point)
        return (value > 0) - (value < 0)

    def has_pole_at(self, scale: Fraction) -> bool:
        return not self.denominator(to_fmpq(scale))

    @property
    def degree(self) -> int:
        return max(self.numerator.degree(), self.denominator.degree())

    def __hash__(self) -> int:
        return hash((*self.numerator.coeffs(), *self.denominator.coeffs()))

    def __repr__(self) -> str:
        return f"<Function ({self.numerator.str(var='a')}) / ({self.denominator.str(var='a')})>".replace("a", "α")

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __neg__(self) -> Function:
        return Function(-self.numerator, self.denominator)

    def __add__(self, other: Function) -> Function:
        if self.denominator == other.denominator:
            return _reduced(self.numerator + other.numerator, self.denominator)
        return _reduced(
            self.numerator * other.denominator + other.numerator * self.denominator,
            self.denominator * other.denominator,
        )

    def __sub__(self, other: Function) -> Function:
        return self + -other

    def __mul__(self, other: Function) -> Function:
        return _reduced(self.numerator * other.numerator, self.denominator * other.denominator)

    def __truediv__(self, other: Function) -> Function:
        sign = -1 if other.numerator.leading_coefficient() < 0 else 1
        return _reduced(sign * self.numerator * other.denominator, sign * self.denominator * other.numerator)


def _reduced(numerator: fmpz_poly, denominator: fmpz_poly) -> Function:
    if not denominator:
        raise ZeroDivisionError("division by the zero function")
    if denominator == _ONE or (common := numerator.gcd(denominator)) == _ONE:
        return Function(numerator, denominator)
    return Function(numerator // common, denominator // common)


ZERO, ONE = Function.constant(0), Function.constant(1)
ALPHA = Function(fmpz_poly([0, 1]), _ONE)
