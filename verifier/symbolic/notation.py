"""How a formula is spelled: in plain text, in LaTeX, or for `sympy.sympify`."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from verifier.common.rationals import format_rational
from verifier.symbolic.equations import Position
from verifier.symbolic.symmetry import Total


@dataclass(frozen=True)
class Notation:
    """The symbols of one spelling. Those with braces are templates for `str.format`."""

    scale: str
    offset: str
    llr: str
    tau: str
    at_most: str
    times: str
    indexed: str
    inline: str
    number: Callable[[Fraction], str]
    expression: Callable[[Any], str]

    def math(self, formula: str) -> str:
        """A formula as it stands within a sentence."""
        return self.inline.format(formula)

    def message(self, index: int) -> str:
        return self.indexed.format("x", index + 1)

    def total(self, total: Total) -> str:
        terms = [f"{count}{self.times}" * (count > 1) + self.message(index) for index, count in total.terms]
        return " + ".join([*terms, *[str(total.outside)] * (total.outside > 0), self.llr])

    def values_of(self, total: Total, position: Position) -> list[str]:
        """What a class of messages equals: the formula of its slope, its constant, or at a corner both."""
        sides = [] if position.flat is None else [str(position.flat)]
        if position.shift is not None:
            shift = {1: f" + {self.offset}", 0: "", -1: f" - {self.offset}"}[position.shift]
            sides.insert(0, f"{self.scale}{self.times}({self.total(total)}){shift}")
        return sides


def _plain(expression: Any) -> str:
    return str(sympy.sstr(expression)).replace("alpha", "α").replace("**", "^").replace("*", " ")


def _latex_number(value: Fraction) -> str:
    top, _, bottom = format_rational(abs(value)).partition("/")
    return "-" * (value < 0) + (rf"\frac{{{top}}}{{{bottom}}}" if bottom else top)


TEXT = Notation("α", "β", "λ", "τ", "<=", " ", "{}{}", "{}", format_rational, _plain)
LATEX = Notation(
    r"\alpha", r"\beta", r"\lambda", r"\tau", r"\le", r"\,", "{}_{{{}}}", "${}$", _latex_number, sympy.latex
)
# sympy reads `beta` as a function, and Python reserves `lambda`.
SYMPY = Notation("alpha", "offset", "llr", "tau", "<=", "*", "{}{}", "{}", format_rational, sympy.sstr)
