"""Positive real roots of integer polynomials, held and compared exactly.

Everything rests on Descartes' rule of signs: the sign changes in a polynomial's coefficients bound its positive roots,
and have their parity. Bisecting until the bound is 0 or 1 isolates the roots (Collins and Akritas, 1976).
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from flint import fmpq_poly, fmpz_poly

from verifier.lp.numbers import to_fmpq


@dataclass(frozen=True)
class Root:
    """Root number `index` (from 0, among the positive ones) of an irreducible polynomial, constant coefficient first.

    It is the only root between `low` and `high`, which are equal if it is rational.

    >>> root, = positive_roots(fmpz_poly([-2, 0, 1]))
    >>> Root.of(Fraction(7, 5)) < root < Root.of(Fraction(3, 2))
    True
    """

    coefficients: tuple[int, ...]
    index: int
    low: Fraction = field(compare=False)
    high: Fraction = field(compare=False)

    @staticmethod
    def of(value: Fraction) -> Root:
        return Root((-value.numerator, value.denominator), 0, value, value)

    @property
    def rational(self) -> Fraction | None:
        return self.low if self.low == self.high else None

    def within(self, width: Fraction) -> Root:
        """The same root, with `low` and `high` at most this far apart."""
        polynomial, low, high = fmpz_poly(list(self.coefficients)), self.low, self.high
        rising = polynomial(to_fmpq(low)) < 0
        while high - low > width:
            middle = (low + high) / 2
            low, high = (middle, high) if (polynomial(to_fmpq(middle)) < 0) == rising else (low, middle)
        return replace(self, low=low, high=high)

    def __lt__(self, other: Root) -> bool:
        if self == other:
            return False
        first, second = self, other
        while first.high >= second.low and second.high >= first.low:
            width = max(first.high - first.low, second.high - second.low) / 16
            first, second = first.within(width), second.within(width)
        return first.high < second.low


def positive_roots(polynomial: fmpz_poly) -> list[Root]:
    """The distinct roots above 0, in no order."""
    roots = []
    for factor, _ in polynomial.factor()[1]:
        coefficients = tuple(map(int, factor.coeffs()))
        if factor.degree() > 1:
            cauchy_bound = 2 + max(map(abs, coefficients)) // coefficients[-1]
            intervals = _isolated(factor, Fraction(0), Fraction(1 << cauchy_bound.bit_length()))
            roots += [Root(coefficients, index, *interval) for index, interval in enumerate(intervals)]
        elif coefficients[0] < 0:
            roots.append(Root.of(Fraction(-coefficients[0], coefficients[1])))
    return roots


def nearest_roots(polynomials: Iterable[fmpz_poly], point: Fraction) -> tuple[Root | None, Root | None]:
    """The positive roots next below and next above a point that is no root. None stands for no root on that side."""
    centre = Root.of(point)
    below: Root | None = None
    above: Root | None = None
    # Short polynomials are cheap and close in on the point, after which one test dismisses most of the long ones.
    distinct = {tuple(polynomial.coeffs()): polynomial for polynomial in polynomials if polynomial.degree() > 0}
    for polynomial in sorted(distinct.values(), key=fmpz_poly.degree):
        if not _most_roots(polynomial, below.low if below else Fraction(0), above.high if above else None):
            continue
        for root in (root.within(point / 2**16) for root in positive_roots(polynomial)):
            if root == centre:
                raise ValueError("the point is a root")
            if root < centre:
                below = root if below is None or below < root else below
            elif above is None or root < above:
                above = root
    return below, above


def _isolated(irreducible: fmpz_poly, low: Fraction, high: Fraction) -> Iterator[tuple[Fraction, Fraction]]:
    """One interval for each root, in order. No root is rational, so none falls on a point of bisection."""
    pending = [(low, high)]
    while pending:
        low, high = pending.pop()
        bound = _most_roots(irreducible, low, high)
        if bound == 1:
            yield low, high
        elif bound:
            pending += [((low + high) / 2, high), (low, (low + high) / 2)]


def _most_roots(polynomial: fmpz_poly, low: Fraction, high: Fraction | None) -> int:
    """Descartes' bound on the roots in the open interval, which is mapped onto the positive axis."""
    width = 1 if high is None else high - low
    moved = fmpq_poly(polynomial)(fmpq_poly([to_fmpq(low), to_fmpq(width)])).numer()
    if high is not None:
        moved = fmpz_poly(moved.coeffs()[::-1])(fmpz_poly([1, 1]))
    signs = [coefficient > 0 for coefficient in moved.coeffs() if coefficient]
    return sum(left != right for left, right in itertools.pairwise(signs))
