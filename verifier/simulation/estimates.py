"""From weighted frames to an error rate, with its uncertainty. Weights are kept as logarithms: they can underflow."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv, logsumexp

from verifier.simulation.channel import Floats

CONFIDENCE = 0.95
SMALLEST_RATE = 1e-300
"""Rates are floats and never 0, so a smaller one is given as this."""

_TAIL = (1 - CONFIDENCE) / 2


@dataclass(frozen=True)
class Tally:
    """Counts of frames, and the logs of Σw, Σw², max w and Σ(w · wrong bits) over the weights w of the locked ones.

    A frame is `locked` if it ends with wrong bits in the set and nowhere else, and fails `elsewhere` if any other bit
    is wrong. Of the latter, `spread` have wrong bits in the set too. Where locked frames are looked into,
    `unsaturated` are those in which the set's neighbours did not all send saturating values, and `released` are those
    that more iterations decoded.
    """

    frames: int = 0
    locked: int = 0
    elsewhere: int = 0
    spread: int = 0
    unsaturated: int = 0
    released: int = 0
    log_sum: float = -math.inf
    log_squares: float = -math.inf
    log_largest: float = -math.inf
    log_bits: float = -math.inf

    @classmethod
    def of_locked(cls, log_weights: Floats, wrong_bits: NDArray[np.intp]) -> Self:
        """From the weight and the number of wrong bits of each locked frame. `frames` is left at 0, to be added."""
        if not len(log_weights):
            return cls()
        return cls(
            locked=len(log_weights),
            log_sum=float(logsumexp(log_weights)),
            log_squares=float(logsumexp(2 * log_weights)),
            log_largest=float(log_weights.max()),
            log_bits=float(logsumexp(log_weights, b=wrong_bits)),
        )

    def __add__(self, other: Self) -> "Tally":
        return Tally(
            self.frames + other.frames,
            self.locked + other.locked,
            self.elsewhere + other.elsewhere,
            self.spread + other.spread,
            self.unsaturated + other.unsaturated,
            self.released + other.released,
            float(np.logaddexp(self.log_sum, other.log_sum)),
            float(np.logaddexp(self.log_squares, other.log_squares)),
            max(self.log_largest, other.log_largest),
            float(np.logaddexp(self.log_bits, other.log_bits)),
        )

    @property
    def error_rate(self) -> float | None:
        """Σw / frames, an unbiased estimate of the probability that a frame locks. None if no frame did."""
        return _rate(self.log_sum - math.log(self.frames)) if self.locked else None

    def bit_error_rate(self, length: int) -> float | None:
        """The wrong bits of locked frames, as a share of all bits in frames of this length."""
        return _rate(self.log_bits - math.log(self.frames * length)) if self.locked else None

    @property
    def effective_samples(self) -> float:
        """(Σw)² / Σw²: how many locked frames of equal weight would be as informative."""
        return math.exp(2 * self.log_sum - self.log_squares) if self.locked else 0.0

    @property
    def interval(self) -> tuple[float, float] | None:
        """The gamma interval for a weighted sum of rare counts. With equal weights it is the exact Poisson interval.

        Each end is a quantile of the gamma distribution with the sum's mean and variance. The upper end allows for one
        more frame of the largest weight. Unlike mean ± 2 standard errors it stays above 0, and is wide on few weights.
        """
        if not self.locked:
            return None
        one_more = np.logaddexp(self.log_sum, self.log_largest), np.logaddexp(self.log_squares, 2 * self.log_largest)
        return self._quantile(self.log_sum, self.log_squares, _TAIL), self._quantile(*one_more, 1 - _TAIL)

    def _quantile(self, log_mean: float, log_variance: float, probability: float) -> float:
        shape, log_scale = math.exp(2 * log_mean - log_variance), log_variance - log_mean
        return _rate(math.log(gammaincinv(shape, probability) / self.frames) + log_scale)


def _rate(logarithm: float) -> float:
    return max(math.exp(min(logarithm, 0.0)), SMALLEST_RATE)
