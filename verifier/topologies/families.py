"""Which topologies are wanted: the filters on column weight, Tanner girth and b."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from verifier.common import limits
from verifier.common.rationals import as_integer
from verifier.errors import InputError
from verifier.model import AbsorbingSet
from verifier.topologies.structure import is_connected, tanner_girth


@dataclass(frozen=True, init=False)
class Family:
    """The connected elementary absorbing sets with `min_b <= b <= max_b` and a Tanner girth of at least `girth`.

    Each node has one of the column `weights`. Girth 4 admits parallel edges. The default is the paper's setting.

    >>> print(Family(weights=(4, 3), girth=8, max_b=2))
    column weights 3,4, Tanner girth at least 8, b at most 2
    """

    weights: tuple[int, ...]
    girth: int
    min_b: int
    max_b: int | None

    def __init__(
        self, weights: int | Iterable[int] = 3, girth: int = 6, *, min_b: int = 0, max_b: int | None = None
    ) -> None:
        given = weights if isinstance(weights, Iterable) else [weights]
        distinct = {limits.COLUMN_WEIGHT.check(as_integer(weight, "column weight", least=1)) for weight in given}
        object.__setattr__(self, "weights", tuple(sorted(distinct)))
        object.__setattr__(self, "girth", as_integer(girth, "girth", least=4))
        object.__setattr__(self, "min_b", as_integer(min_b, "the least b"))
        object.__setattr__(self, "max_b", None if max_b is None else as_integer(max_b, "the largest b", least=min_b))
        if not self.weights:
            raise InputError("weights: expected at least one column weight, got none")
        if self.girth % 2:
            raise InputError("girth: the cycles of a Tanner graph have even length; expected 4, 6, 8, ...")

    def allows_b(self, least: int, most: int) -> bool:
        """Whether some b from `least` to `most` is wanted."""
        return most >= self.min_b and (self.max_b is None or least <= self.max_b)

    def objection(self, candidate: AbsorbingSet) -> str | None:
        """Why a set is not of this family, or None if it is."""
        if not set(candidate.degrees) <= set(self.weights):
            return "another column weight"
        if not candidate.is_absorbing:
            return "not absorbing"
        if not self.allows_b(candidate.b, candidate.b):
            return "b out of range"
        if not is_connected(candidate):
            return "not connected"
        return "girth too small" if (tanner_girth(candidate) or self.girth) < self.girth else None

    def to_dict(self) -> dict[str, Any]:
        """The constructor's arguments, as JSON."""
        return {"weights": list(self.weights), "girth": self.girth, "min_b": self.min_b, "max_b": self.max_b}

    def __str__(self) -> str:
        parts = [
            f"column weight{'s' * (len(self.weights) > 1)} {','.join(map(str, self.weights))}",
            f"Tanner girth at least {self.girth}",
        ]
        if self.min_b == self.max_b:
            parts.append(f"b = {self.min_b}")
        else:
            parts += [f"b at least {self.min_b}"] * (self.min_b > 0)
            parts += [f"b at most {self.max_b}"] * (self.max_b is not None)
        return ", ".join(parts)


PAPER_FAMILY = Family()
