"""Sparse Gaussian elimination over the rational functions of α, one equation at a time."""

from collections.abc import Mapping
from typing import TypeAlias

from verifier.symbolic.functions import ZERO, Function

Row: TypeAlias = dict[int, Function]
"""The equation 0 = sum of coefficient times unknown, where the unknown CONSTANT is 1."""

CONSTANT = -1


class Elimination:
    """Each unknown solved for so far, in terms of those solved for later or not at all."""

    def __init__(self) -> None:
        self._solved: dict[int, Row] = {}

    def reduced(self, row: Row) -> Row:
        """The equation without the unknowns solved for, and without zeros."""
        row = dict(row)
        for unknown, expression in self._solved.items():
            if factor := row.pop(unknown, None):
                for other, coefficient in expression.items():
                    row[other] = row[other] + factor * coefficient if other in row else factor * coefficient
        return {unknown: coefficient for unknown, coefficient in row.items() if coefficient}

    def solve_for(self, unknown: int, row: Row) -> None:
        """Use a reduced equation to eliminate one of its unknowns."""
        pivot = -row[unknown]
        self._solved[unknown] = {other: value / pivot for other, value in row.items() if other != unknown}

    def values(self, given: Mapping[int, Function]) -> dict[int, Function]:
        """Back substitution. Whatever is neither given nor solved for is 0, CONSTANT too."""
        values = dict(given)
        for unknown, expression in reversed(self._solved.items()):
            values[unknown] = sum((c * values[other] for other, c in expression.items() if other in values), ZERO)
        return values
