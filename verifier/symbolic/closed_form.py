"""τ as a function of the scale α, with the offset held, and the interval on which each form is proved.

A Piece is one certificate in α, valid on an open interval. Pieces that touch or overlap are joined, outwards from the
given scale, until one has another formula. The points where they touch, and the ends, are covered because τ is
continuous for α > 0: a bad equilibrium at (α, λ) leaves one at (α′, λ − c·|α′ − α|), for a constant c.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from verifier.common.progress import Progress
from verifier.errors import SelfCheckFailed
from verifier.model import Decoder
from verifier.solvers import ThresholdResult, threshold
from verifier.symbolic.ascent import State, ascent
from verifier.symbolic.conditions import proved_interval
from verifier.symbolic.equations import Model, Solution, read_off, solve
from verifier.symbolic.functions import ALPHA, Function
from verifier.symbolic.roots import Root
from verifier.symbolic.symmetry import ReducedSet

Side: TypeAlias = Literal["below", "above"]

WORK = 400_000
"""The work allowed on each side of the scale, roughly in coefficients handled. It is a count, so answers repeat."""

_MOST_DIGITS = 24
_FIRST_STEP = Fraction(1, 2_000)
_CLOSER = 61
_WORK_OF_A_MESSAGE = 10


@dataclass(frozen=True)
class End:
    """One end of an interval of scales. `scale` is None for 0 or infinity."""

    scale: Root | None
    final: bool
    """Whether the form is proved to hold no further. If not, the work allowed ran out here."""


@dataclass(frozen=True)
class ClosedForm:
    """τ(α) is `function` for every real α > 0 from `low` to `high`, both included."""

    function: Function
    low: End
    high: End


@dataclass(frozen=True)
class Piece:
    """A certificate in α, and the open interval of scales on which it is valid."""

    critical: Solution
    ascent: tuple[State, ...]
    low: Root | None
    high: Root | None


def closed_forms(
    reduced: ReducedSet, result: ThresholdResult, progress: Progress, work: int = WORK
) -> tuple[ClosedForm, ...]:
    """The form around the result's scale: two if it changes just there, and none if no interval could be proved."""
    decoder = result.decoder
    if max(*decoder.scale.as_integer_ratio(), *decoder.offset.as_integer_ratio()) >= 10**_MOST_DIGITS:
        return ()
    below = Prover(reduced, result, work, lambda done, _: progress(done, 2 * work)).reach("below")
    above = Prover(reduced, result, work, lambda done, _: progress(work + done, 2 * work)).reach("above")
    if any(found and found[0].at(decoder.scale) != result.value for found in (below, above)):
        raise SelfCheckFailed("the closed form misses the certified threshold, which is a bug")
    if below and above and below[0] == above[0]:
        return (ClosedForm(below[0], below[1], above[1]),)
    here = End(Root.of(decoder.scale), final=bool(below and above))
    forms = (below and ClosedForm(below[0], below[1], here), above and ClosedForm(above[0], here, above[1]))
    return tuple(form for form in forms if form)


class Prover:
    """Proves pieces for one result's set, offset and claim, until its work is spent."""

    def __init__(self, reduced: ReducedSet, result: ThresholdResult, work: int, progress: Progress) -> None:
        self._result, self._allowed, self._spent, self._progress = result, work, 0, progress
        self._model = Model(reduced, ALPHA, Function.constant(result.decoder.offset), result.claim)

    def reach(self, side: Side) -> tuple[Function, End] | None:
        """The form just to one side of the result's scale, and how far that way it is proved."""
        frontier, function, step = Root.of(self._result.decoder.scale), None, _FIRST_STEP
        while self._spent < self._allowed:
            piece = self.piece(_just_beyond(frontier, side, step))
            if piece is None or not _touches(piece, frontier, side):
                step /= _CLOSER
                continue
            if function is not None and piece.critical.llr != function:
                return function, End(frontier, final=True)
            function, step = piece.critical.llr, _FIRST_STEP
            if (far := piece.high if side == "above" else piece.low) is None:
                return function, End(None, final=True)
            frontier = far
        return None if function is None else (function, End(frontier, final=False))

    def piece(self, sample: Fraction) -> Piece | None:
        """A piece around the sample. None if the work runs out, or if two events happen to tie at just that scale."""
        absorbing_set, model = self._result.absorbing_set, self._model
        self._spend(absorbing_set.message_count * (_WORK_OF_A_MESSAGE + sample.denominator.bit_length()))
        # The sweep only suggests equations here. What they give is proved anew, for the whole interval.
        found = threshold(absorbing_set, Decoder(sample, self._result.decoder.offset), model.claim, check=False)
        critical, points = solve(model, read_off(model.reduced, found)), []
        for point in ascent(model, critical.llr, sample):
            points.append(point)
            degrees = [max(x.degree, critical.llr.degree) for x in point]
            self._spend(sum(_WORK_OF_A_MESSAGE + degree + degree**2 // 64 for degree in degrees))
            if self._spent >= self._allowed:
                return None
        interval = proved_interval(model, critical, points, sample)
        return None if interval is None else Piece(critical, tuple(points), *interval)

    def _spend(self, work: int) -> None:
        self._spent += work
        self._progress(min(self._spent, self._allowed), self._allowed)


def _just_beyond(frontier: Root, side: Side, step: Fraction) -> Fraction:
    """A short fraction past the frontier, by about `step` of its size. Its denominator is odd, to make ties rare."""
    while frontier.high - frontier.low > frontier.low * step:
        frontier = frontier.within((frontier.high - frontier.low) / 16)
    denominator = math.ceil(1 / (frontier.low * step)) | 1
    if side == "above":
        return Fraction(math.ceil(frontier.high * denominator) + 1, denominator)
    return Fraction(math.floor(frontier.low * denominator) - 1, denominator)


def _touches(piece: Piece, frontier: Root, side: Side) -> bool:
    """Whether the piece leaves no gap between its sample and the frontier."""
    if side == "above":
        return piece.low is None or not frontier < piece.low
    return piece.high is None or not piece.high < frontier
