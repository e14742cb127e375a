"""A candidate ascent at λ = τ(α), with every message a function of α. `conditions` decides what it proves.

Each choice is made at one sample scale, and each brings conditions that narrow the interval of scales on which the
ascent is valid. So the moves are tried from the most robust to the most delicate:

- rounds of the update on a grid of constants, with λ lowered by a margin that absorbs a change of α;
- one exact round;
- a linear move, which passes a bottleneck where rounds would crawl or stand still.

A message climbs along slopes: from −1 to +1 or, under an offset, from −1 to 0 and from 0 to +1. Rounds are taken only
if they end a slope. A linear move ends one or closes every slack, so there are O(n) moves for n classes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from verifier.symbolic.elimination import CONSTANT, Elimination
from verifier.symbolic.equations import Model
from verifier.symbolic.functions import ONE, ZERO, Function

State: TypeAlias = tuple[Function, ...]

_GRID = 1024
_MARGINS = (_GRID // 4, _GRID // 8, _GRID // 32)


def ascent(model: Model, llr: Function, sample: Fraction) -> Iterator[State]:
    """The points from all −1 until the claim holds or nothing moves."""
    climb = _Climb(model, llr, sample)
    state = (-ONE,) * len(model.reduced.classes)
    yield state
    while not climb.claim_holds(state) and (points := climb.grid_rounds(state) or climb.exact_move(state)):
        yield from points
        state = points[-1]


class _Slope(NamedTuple):
    """How far the update would raise a message, and the value at which its slope ends."""

    slack: Function
    end: Function


@dataclass(frozen=True)
class _Climb:
    model: Model
    llr: Function
    sample: Fraction

    def claim_holds(self, state: State) -> bool:
        if self.model.claim == "saturation":
            return all(value == ONE for value in state)
        return all(self._sign(belief) >= 0 for belief in self.model.beliefs(state, self.llr))

    def grid_rounds(self, state: State) -> list[State]:
        """The rounds up to the last that ends a slope, at the widest margin at which any does."""
        start = [math.floor(_GRID * value.at(self.sample)) for value in state]
        for margin in _MARGINS:
            points = [start, *self._rounds_on_grid(start, margin)]
            ended = [sum((x == _GRID) + (x >= 0 and bool(self.model.offset)) for x in point) for point in points]
            if last := ended.index(ended[-1]):
                return [
                    tuple(
                        exact if x == first else Function.constant(Fraction(x, _GRID))
                        for exact, first, x in zip(state, start, point, strict=True)
                    )
                    for point in points[1 : last + 1]
                ]
        return []

    def exact_move(self, state: State) -> list[State]:
        """One round if that ends a slope, or else a linear move. Nothing, at a stable equilibrium."""
        slopes = self._open_slopes(state)
        ended = {j for j, (slack, end) in slopes.items() if self._sign(state[j] + slack - end) >= 0}
        if ended:
            rises = {j: end - state[j] if j in ended else slack for j, (slack, end) in slopes.items()}
        else:
            rises = self._linear_rises(state, slopes)
        return [tuple(x + rises[j] if j in rises else x for j, x in enumerate(state))] if rises else []

    def _sign(self, value: Function) -> int:
        return value.sign_at(self.sample)

    def _rounds_on_grid(self, point: Sequence[int], margin: int) -> Iterator[Sequence[int]]:
        p, q = self.sample.as_integer_ratio()
        llr = math.floor(_GRID * self.llr.at(self.sample)) - margin
        offset = _GRID * self.model.offset.at(self.sample)
        at_most_offset, at_least_offset = math.floor(offset), math.ceil(offset)
        while True:
            raised = []
            for x, total in zip(point, self.model.reduced.classes, strict=True):
                u = (llr + _GRID * total.outside + sum(count * point[i] for i, count in total.terms)) * p // q
                updated = min(_GRID, u - at_least_offset) if u > at_least_offset else min(0, u + at_most_offset)
                # A short step is not worth a condition of its own.
                raised.append(updated if updated == _GRID or updated >= x + margin // 2 else x)
            if raised == point:
                return
            yield (point := raised)

    def _open_slopes(self, state: State) -> dict[int, _Slope]:
        """The classes below +1 whose slack is not negative."""
        slopes, offset = {}, self.model.offset
        for j, x in enumerate(state):
            if x != ONE:
                shift, end = (offset, ZERO) if offset and self._sign(x) < 0 else (-offset, ONE)
                slack = self.model.drive(j, state, self.llr) + shift - x
                if self._sign(slack) >= 0:
                    slopes[j] = _Slope(slack, end)
        return slopes

    def _linear_rises(self, state: State, slopes: dict[int, _Slope]) -> dict[int, Function]:
        """Close all slacks together or, along a loop of gain 1 or more, run away: in both cases until a slope ends."""
        elimination = Elimination()
        for j, (slack, _) in slopes.items():
            terms = self.model.reduced.classes[j].terms
            row = {i: self.model.scale * Function.constant(count) for i, count in terms if i in slopes}
            row = elimination.reduced(row | {j: row.get(j, ZERO) - ONE, CONSTANT: slack})
            # The coefficient of x[j] is now its gain, through the classes before it, minus 1.
            if self._sign(row.get(j, ZERO)) >= 0:
                rates, times = elimination.values({j: ONE}), []
                break
            elimination.solve_for(j, row)
        else:
            rates, times = elimination.values({CONSTANT: ONE}), [ONE]
        rates = {j: rate for j, rate in rates.items() if j != CONSTANT and self._sign(rate) > 0}
        times += [(slopes[j].end - state[j]) / rate for j, rate in rates.items()]
        time = min(times, key=lambda each: each.at(self.sample))
        return {j: time * rate for j, rate in rates.items()}
