"""Learners with the printed constants, and what the tests read from their runs."""

import math
from dataclasses import dataclass

from hypothesis import strategies as st

import algorithms as al
import metricspaces as ms
import oracles
from algorithms.testing import Monitor
from metricspaces import testing

LINE = ms.Interval()
PRINTED = {"constants": "paper", "stride": 3 / 4}

small_spaces = st.one_of(
    st.sampled_from([LINE, ms.Cube(2), ms.CantorSet(), ms.PowerSequence(1), ms.fat_leaf()]),
    testing.finite_spaces(min_size=3).map(lambda space: ms.Scaled(space, 1 / space.diameter)),
    testing.taxonomies(),
)


@dataclass(frozen=True)
class Formula(al.ConfidenceRadius):
    """The average, within a radius that is a function of the history and the phase."""

    formula: object
    bounded = False

    def measure(self, history, phase):
        return history.mean, self.formula(history, phase)


def zooming(instance, **options):
    return al.Zooming(oracles.cover_oracle(instance.space), **PRINTED | options)


def quota_zooming(instance, dimension, **options):
    d_cover = oracles.d_cover_oracle(ms.fat_decomposition(instance.space))
    return al.QuotaZooming(d_cover, dimension, **PRINTED | options)


def transfinite_zooming(instance, dimension, **options):
    layers = ms.fat_decomposition(instance.space)
    both = oracles.d_cover_oracle(layers), oracles.depth_oracle(layers)
    return al.TransfiniteZooming(*both, dimension, **PRINTED | options)


def end_of(phase):
    return 2 ** (phase + 1) - 2


def through(phase, learner, instance, seed=0):
    """Play on to the end of a phase."""
    return al.simulate(learner, instance, end_of(phase) - learner.round, seed)


def watched(phase, learner, instance, *lemmas):
    monitor = Monitor(learner, instance, lemmas=lemmas or None)
    through(phase, monitor, instance)
    return monitor


def phase_regret(run, phase):
    return run.regret_at(end_of(phase)) - run.regret_at(end_of(phase - 1))


def exponent(run, logs=0.0):
    """Return the g in i**logs * T**g that fits the regret of the last phase and six before."""
    last = (run.rounds + 2).bit_length() - 2
    late, early = (phase_regret(run, i) / i**logs for i in (last, last - 6))
    return math.log2(late / early) / 6
