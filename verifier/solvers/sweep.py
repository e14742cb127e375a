"""The sweep: follow the least equilibrium while λ rises. It covers the whole model, in polynomial time.

A message climbs through legs: with offset β = 0 one leg, from −1 to +1 along x = u; otherwise from −1 to 0 along
x = u + β, and then to +1 along x = u − β. Its slack is its leg's formula minus x. The followers are the messages below
+1 whose slack is not negative. Until the claim holds, the sweep makes the one move that applies:

- The followers hold a loop of gain 1 or more: at this λ, they run away along it until one ends its leg.
- Some follower has slack: at this λ, they close their slacks together, unless one ends its leg first.
- Otherwise this is an equilibrium: λ rises and the followers with it, until one ends its leg or another message joins.

No move makes a follower's slack negative. So every move is a valid step of an ascent, a message joins at most once a
leg, and N messages take O(N) moves. Where λ last stopped rising is the threshold, with its least equilibrium.

All values are integers over one denominator. The sweep shares no solving code with `tree` and `brute`.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from verifier.certificates import Certificate
from verifier.common.progress import Progress, silent
from verifier.model import MIN_SUM, AbsorbingSet, Claim, Decoder
from verifier.solvers.followers import Followers

# Plain rounds of the update go on until this many in a row have saturated nothing.
_PATIENCE = 8
# Under a fractional scale, rounds go down to multiples of 1/_GRID, so that their numbers stay short.
_GRID = 1 << 16


class Point(NamedTuple):
    """Messages x and the channel value λ, as numerators over `unit`. The offset's denominator divides `unit`."""

    x: list[int]
    llr: int
    unit: int

    def messages(self) -> tuple[Fraction, ...]:
        values = {numerator: Fraction(numerator, self.unit) for numerator in set(self.x)}
        return tuple(map(values.__getitem__, self.x))


@dataclass(frozen=True)
class Sweep:
    """The least equilibrium at the threshold, and every point visited."""

    absorbing_set: AbsorbingSet
    decoder: Decoder
    claim: Claim
    critical: Point
    visited: list[Point]

    @property
    def threshold(self) -> Fraction:
        return Fraction(self.critical.llr, self.critical.unit)

    @property
    def attained(self) -> bool:
        """Whether the threshold itself has a bad equilibrium, and not only every λ below it."""
        return self.claim == "decision" or min(self.critical.x) < self.critical.unit

    def certificate(self) -> Certificate:
        return Certificate(
            edges=self.absorbing_set.edges,
            degrees=self.absorbing_set.degrees,
            scale=self.decoder.scale,
            offset=self.decoder.offset,
            claim=self.claim,
            threshold=self.threshold,
            equilibrium=self.critical.messages(),
            ascent=tuple(map(self._shortened, self.visited)),
        )

    def _shortened(self, point: Point) -> tuple[Fraction, ...]:
        """The point's messages, rounded down where that keeps the ascent valid and its numbers short.

        A point visited at λ < τ has τ − λ to spare in every sum of inputs. The grids are nested and only get finer,
        so the rounded points never fall.
        """
        if self.decoder.scale.denominator > 1 and (spare := self.threshold - Fraction(point.llr, point.unit)):
            grid = 1 << math.ceil(max(self.absorbing_set.degrees) / spare).bit_length()
            point = Point([value * grid // point.unit for value in point.x], 0, grid)
        return point.messages()


def sweep(
    absorbing_set: AbsorbingSet, decoder: Decoder = MIN_SUM, claim: Claim = "saturation", progress: Progress = silent
) -> Sweep:
    """The threshold with what proves it, not yet checked."""
    climb = _Climb(absorbing_set, decoder, claim)
    critical = point = climb.start()
    visited = [point]
    while not climb.claim_holds(point):
        progress(len(visited), None)
        moved = climb.move(point)
        visited.append(moved)
        if moved.llr * point.unit != point.llr * moved.unit:
            critical = moved
        else:
            visited += climb.rounds(moved)
        point = visited[-1]
    return Sweep(absorbing_set, decoder, claim, critical, visited)


class _Climb:
    """The moves of one sweep. With α = p/q, a slack is kept as q · unit times its value."""

    def __init__(self, absorbing_set: AbsorbingSet, decoder: Decoder, claim: Claim) -> None:
        self.sources = absorbing_set.sources
        self.targets = [self.sources[j ^ 1] for j in range(len(self.sources))]
        self.returns = [(v, j ^ 1) for j, v in enumerate(self.sources)]
        self.outside = absorbing_set.unsatisfied_checks
        self.p, self.q = decoder.scale.as_integer_ratio()
        self.offset, self.offset_unit = decoder.offset.as_integer_ratio()
        self.decision = claim == "decision"
        self.followers = Followers(absorbing_set.inputs, decoder.scale)

    def start(self) -> Point:
        """x = −1, at the largest λ for which that is an equilibrium."""
        count, unit = len(self.sources), self.p * self.offset_unit
        strongest = max(self.extrinsic([-1] * count, 0, 1))
        return Point([-unit] * count, -strongest * unit - self.q * (self.offset_unit + self.offset), unit)

    def beliefs(self, x: Sequence[int], llr: int, unit: int) -> list[int]:
        """APP for each node. With `unit` 0, these are the rates of the beliefs for the rates `x` and `llr`."""
        totals = [e * unit + llr for e in self.outside]
        for v, value in zip(self.targets, x, strict=True):
            totals[v] += value
        return totals

    def extrinsic(self, x: Sequence[int], llr: int, unit: int) -> list[int]:
        """u/α for each message."""
        totals = self.beliefs(x, llr, unit)
        return [totals[v] - x[back] for v, back in self.returns]

    def claim_holds(self, point: Point) -> bool:
        return min(self.beliefs(*point)) >= 0 if self.decision else min(point.x) == point.unit

    def move(self, point: Point) -> Point:
        x, llr, unit = point
        p, q, offset = self.p, self.q, self.offset * unit // self.offset_unit
        slacks = [
            p * total - q * (value - offset if value < 0 else value + offset)
            for total, value in zip(self.extrinsic(x, llr, unit), x, strict=True)
        ]
        group = [j for j, slack in enumerate(slacks) if slack >= 0 and x[j] < unit]
        at_rest = not any([slacks[j] for j in group])  # noqa: C419 (a list is faster here)
        rates, time = self.followers.motion(group, [1] * len(x) if at_rest else slacks)
        # Each event is a distance and the rate at which it closes.
        events = [((0 if offset and x[j] < 0 else unit) - x[j], rates[j]) for j in group if rates[j]]
        if time and not at_rest:
            events.append((1, p * time))
        elif time:
            pulls = self.extrinsic(rates, time, 0)
            events += [(-slack, p * pull) for slack, pull in zip(slacks, pulls, strict=True) if slack < 0]
            if self.decision:
                beliefs = zip(self.beliefs(x, llr, unit), self.beliefs(rates, time, 0), strict=True)
                deficit, rate = _first(beliefs)
                events.append((-deficit, rate))
        distance, rate = _first(events)
        x = [value * rate + distance * change for value, change in zip(x, rates, strict=True)]
        llr, unit = llr * rate + distance * time * at_rest, unit * rate
        common = math.gcd(unit // self.offset_unit, llr, *x)
        return Point([value // common for value in x] if common > 1 else x, llr // common, unit // common)

    def rounds(self, point: Point) -> list[Point]:
        """Parallel rounds of x ← max(x, update(x)), which usually end a climb with no linear algebra."""
        p, q = self.p, self.q
        finer = 1 if q == 1 else _GRID
        cell = 1 if q == 1 else point.unit
        x, llr, unit = [value * finer for value in point.x], point.llr * finer, point.unit * finer
        offset = self.offset * unit // self.offset_unit
        points: list[Point] = []
        saturated, idle = x.count(unit), 0
        while idle < _PATIENCE and not self.claim_holds(point):
            drives = self.extrinsic(x, llr, unit)
            if p != q:
                drives = [p * total // (q * cell) * cell for total in drives]
            if offset:
                drives = [u - offset if u > offset else min(u + offset, 0) for u in drives]
            raised = [unit if u > unit else u if u > value else value for u, value in zip(drives, x, strict=True)]
            if raised == x:
                break
            x, before, saturated = raised, saturated, raised.count(unit)
            idle = 0 if saturated > before else idle + 1
            points.append(point := Point(x, llr, unit))
        return points


def _first(events: Iterable[tuple[int, int]]) -> tuple[int, int]:
    """The pair with the least ratio. Every rate is positive."""
    least, its_rate = 1, 0
    for distance, rate in events:
        if distance * its_rate < least * rate:
            least, its_rate = distance, rate
    return least, its_rate
