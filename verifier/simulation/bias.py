"""How far to shift the set's noise, learnt from pilot frames that take no part in the estimate.

The first round tries a ladder of shifts. Each later round uses the shift that, on the set's failures seen so far, gives
the estimator the least variance. While there is none it uses the strongest, so that a set which never locks is tested
where the channel is at its worst.

Failures that spread beyond the set count here too. In a short code most do, and the few locked frames of a pilot may
all lie at shifts far too strong, where the estimate would be too low by many orders of magnitude.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import logsumexp

from verifier.simulation.channel import Channel
from verifier.simulation.sampling import Draw, Sample, Setup, log_weights

_ROUNDS = 4
_FRAMES_A_ROUND = 256
PILOT_FRAMES = _ROUNDS * _FRAMES_A_ROUND

_RUNGS = 32
# A quantiser may saturate at a sample that no noise reaches; a ladder that long would step over the useful shifts.
_LOWEST_SAMPLE = 8


def choose_shifts(setups: Sequence[Setup], seed: int, run: Callable[[list[Draw]], Iterable[Sample]]) -> list[float]:
    """One shift for each setup. The pilot uses the stages from 1 up of the random stream."""
    shifts = [tuple(np.linspace(0, strongest_shift(setup.channel), _RUNGS)) for setup in setups]
    seen: list[list[Sample]] = [[] for _ in setups]
    for stage in range(1, _ROUNDS + 1):
        draws = [Draw(*pair, seed, stage, range(_FRAMES_A_ROUND)) for pair in zip(setups, shifts, strict=True)]
        for samples, sample in zip(seen, run(draws), strict=True):
            samples.append(sample)
        shifts = [(_best_shift(setup, samples),) for setup, samples in zip(setups, seen, strict=True)]
    return [shift for (shift,) in shifts]


def strongest_shift(channel: Channel) -> float:
    """The shift that puts the mean one σ past the quantiser's lowest value."""
    return 1 + min(channel.channel_max / channel.gain, _LOWEST_SAMPLE) + channel.sigma


def _best_shift(setup: Setup, samples: list[Sample]) -> float:
    """Minimise the second moment E[w²] under the new shift, estimated as Σ (old weight · new weight). It is convex."""
    if not setup.sent:
        return 0.0
    channel = setup.channel
    values = np.concatenate([sample.values for sample in samples])
    old = np.concatenate([sample.log_weights for sample in samples])
    if not len(values):
        return round(strongest_shift(channel), 2)
    best = minimize_scalar(
        lambda shift: logsumexp(old + log_weights(channel, values, (shift,))),
        bounds=(0, strongest_shift(channel)),
        options={"xatol": 0.004},
    )
    return round(float(best.x), 2)
