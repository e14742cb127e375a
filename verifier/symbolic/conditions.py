"""The checker's rules, for a certificate whose entries are functions of the scale α.

Each rule becomes a function that must not be negative. One that is positive at a sample scale stays so up to the
nearest zero or pole, and one that is identically 0 holds everywhere. Between the nearest of all those points, then,
the certificate is valid at every real α: that proves τ(α) from below and from above, with no further sampling.
Where a rule has cases, the sample picks one, and the conditions of that case are required as well.
"""

import functools
import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

from verifier.symbolic.equations import Model, Solution
from verifier.symbolic.functions import ONE, ZERO, Function
from verifier.symbolic.roots import Root, nearest_roots


def proved_interval(
    model: Model, critical: Solution, ascent: Sequence[Sequence[Function]], sample: Fraction
) -> tuple[Root | None, Root | None] | None:
    """The open interval around the sample on which τ(α) is `critical.llr`, or None if this proves none.

    An end that is None is 0 or infinity.
    """
    conditions = {*_not_lower(model, critical, sample), *_not_higher(model, critical.llr, ascent, sample)} - {ZERO}
    entries = {critical.llr, *critical.state, *itertools.chain(*ascent)}
    if any(f.sign_at(sample) <= 0 for f in conditions) or any(f.has_pole_at(sample) for f in entries):
        return None
    return nearest_roots([*(f.numerator for f in conditions), *(f.denominator for f in conditions | entries)], sample)


def _equal(left: Function, right: Function) -> tuple[Function, Function]:
    return left - right, right - left


def _not_lower(model: Model, critical: Solution, sample: Fraction) -> Iterator[Function]:
    """The state is a fixed point of the update, and a bad one."""
    offset, drives = model.offset, [model.drive(j, critical.state, critical.llr) for j in range(len(critical.state))]
    for value, drive in zip(critical.state, drives, strict=True):
        if value == ONE:
            yield drive - offset - ONE
        elif value == -ONE:
            yield -ONE - (drive + offset)
        elif not value:
            yield from (offset - drive, offset + drive)
        else:
            sign = Function.constant(-1 if value.sign_at(sample) < 0 else 1)
            yield from (ONE - value, ONE + value, *_equal(value, drive - sign * offset))
            if offset:
                yield sign * value
    if model.claim == "saturation":
        margins = [ONE - (drive - offset) for drive in drives]
    else:
        margins = [-belief for belief in model.beliefs(critical.state, critical.llr)]
    yield max(margins, key=lambda margin: margin.sign_at(sample))


def _not_higher(
    model: Model, llr: Function, ascent: Sequence[Sequence[Function]], sample: Fraction
) -> Iterator[Function]:
    """The ascent starts at −1, rises only where the update would, and ends where the claim holds."""
    for value in ascent[0]:
        yield from _equal(value, -ONE)
    drive = functools.cache(lambda step, j: model.drive(j, ascent[step], llr))
    for step, (before, after) in enumerate(itertools.pairwise(ascent)):
        for j, (p, q) in enumerate(zip(before, after, strict=True)):
            if p == q:
                continue
            # x <= u − β implies x <= u + β, so that case needs no condition on the sign of q.
            shift = model.offset if q.sign_at(sample) <= 0 else -model.offset
            yield from (q - p, ONE - q, drive(step, j) + shift - p, drive(step + 1, j) + shift - q)
            if shift != -model.offset:
                yield -q
    if model.claim == "saturation":
        yield from (value - ONE for value in ascent[-1])
    else:
        yield from model.beliefs(ascent[-1], llr)
