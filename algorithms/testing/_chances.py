"""The probability behind `check_radius`: laws of totals, and a test of frequencies."""

import math
from collections.abc import Iterator
from functools import singledispatch

import numpy as np

from algorithms._noise import BernoulliNoise, GaussianNoise, Noise

_FALSE_ALARM = 1e-10  # for each of the few thousand frequencies that a check tests
_DEVIATIONS = np.arange(0, 16, 1 / 16)


def is_too_often(count: int, runs: int, chance: float) -> bool:
    """Say whether Chernoff's bound rules out `count` events of this chance in `runs` tries."""
    if (share := count / runs) <= chance:
        return False
    surprise = count * math.log(share / chance)
    if count < runs:
        surprise += (runs - count) * math.log((1 - share) / (1 - chance))
    return surprise > -math.log(_FALSE_ALARM)


@singledispatch
def law_of_total(noise: Noise, mean: float, count: int) -> Iterator[tuple[float, float]]:
    """Yield totals of `count` rewards with their probabilities, if these are known.

    Where totals are many, each slice of them moves to its end nearest the mean, which favours
    the radius.
    """
    return iter(())


@law_of_total.register
def _(noise: BernoulliNoise, mean: float, count: int) -> Iterator[tuple[float, float]]:
    from scipy.special import betainc

    steps = np.union1d(np.arange(64), np.round(_DEVIATIONS * math.sqrt(count * mean * (1 - mean))))
    middle = math.floor(count * mean)
    for chance, first, are_wins in (mean, middle + 1, True), (1 - mean, count - middle, False):
        hits = first + steps[first + steps <= count]
        at_least = np.where(hits > 0, betainc(np.maximum(hits, 1), count - hits + 1, chance), 1)
        totals, masses = hits if are_wins else count - hits, -np.diff(at_least, append=0)
        yield from zip(totals[masses > 0].tolist(), masses[masses > 0].tolist(), strict=True)


@law_of_total.register
def _(noise: GaussianNoise, mean: float, count: int) -> Iterator[tuple[float, float]]:
    tails = [math.erfc(z / math.sqrt(2)) / 2 for z in _DEVIATIONS]
    offsets, masses = _DEVIATIONS * noise.sigma * math.sqrt(count), -np.diff(tails, append=0)
    for side in (-1, 1):
        yield from zip((mean * count + side * offsets).tolist(), masses.tolist(), strict=True)
