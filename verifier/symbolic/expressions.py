"""Our functions and roots as sympy's, for printing and for a user's own algebra."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import sympy
from flint import fmpz_poly

from verifier.symbolic.functions import Function
from verifier.symbolic.roots import Root, positive_roots

ALPHA = sympy.Symbol("alpha")


def as_expression(function: Function) -> Any:
    """The function in the symbol ALPHA, factored over the integers."""
    (top, above), (bottom, below) = function.numerator.factor(), function.denominator.factor()
    powers = [polynomial(factor.coeffs()) ** power for factor, power in above]
    powers += [polynomial(factor.coeffs()) ** -power for factor, power in below]
    return sympy.Mul(sympy.Rational(int(top), int(bottom)), *powers)


def as_number(root: Root) -> Any:
    """The root as a Rational, in radicals if it is quadratic, and otherwise as a CRootOf."""
    if root.rational is not None:
        return sympy.Rational(*root.rational.as_integer_ratio())
    mirrored = fmpz_poly([c * (-1) ** power for power, c in enumerate(root.coefficients)])
    index = len(positive_roots(mirrored)) + root.index
    return sympy.CRootOf(polynomial(root.coefficients), index, radicals=len(root.coefficients) == 3)


def polynomial(coefficients: Iterable[Any]) -> Any:
    """In ALPHA, from the constant coefficient up."""
    return sympy.Add(*(int(c) * ALPHA**power for power, c in enumerate(coefficients)))


def decimal_bracket(root: Root) -> tuple[str, str]:
    """Two decimals of six or more places between which an irrational root lies, and no other root of its polynomial.

    >>> decimal_bracket(positive_roots(fmpz_poly([-2, 0, 1]))[0])
    ('1.414213', '1.414214')
    """
    siblings = [other for other in positive_roots(fmpz_poly(list(root.coefficients))) if other != root]
    places = 6
    while True:
        unit = 10**places
        root = root.within(Fraction(1, unit))
        low = int(root.high * unit)
        low -= root < Root.of(Fraction(low, unit))
        first, last = Root.of(Fraction(low, unit)), Root.of(Fraction(low + 1, unit))
        if low >= 10**3 and not any(first < other < last for other in siblings):
            return _decimal(low, places), _decimal(low + 1, places)
        places += 3


def _decimal(numerator: int, places: int) -> str:
    whole, rest = divmod(numerator, 10**places)
    return f"{whole}.{rest:0{places}}"
