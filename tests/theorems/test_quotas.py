"""Sections 3.2 and 3.3: the algorithms for spaces with fat points."""

import math
from collections import Counter

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import algorithms as al
import metricspaces as ms
import oracles
from algorithms.testing import Peaks, instances
from tests.theorems import plain, runs

FAT, SEQUENCE = ms.fat_leaf(), ms.PowerSequence(1)
AT_THE_LEAF = al.Cone(FAT, FAT.point([]))
INSTANCES = instances(st.sampled_from([FAT, ms.fat_subtree(), SEQUENCE, ms.ordinal_tower(2)]))
LEARNERS = st.sampled_from([runs.quota_zooming, runs.transfinite_zooming])


def test_quotas_hold():
    # A narrow radius reaches the quota sooner, and does not change it.
    learner = runs.quota_zooming(AT_THE_LEAF, d := 1.7, radius=al.StandardRadius(1))
    layers = ms.fat_decomposition(FAT)
    runs.through(20, learner, AT_THE_LEAF)
    for _ in range(32):  # Through phase 21, one of the first whose quota admits an arm.
        al.simulate(learner, AT_THE_LEAF, 2**16)
        state = learner.snapshot()
        rho = 2 ** (-state.phase / (d + 2))
        quota = rho**-d / (64 * 2 * math.log(1 / rho))
        net = [arm for arm in state.arms if arm.pool is None]
        pooled = [arm for arm in state.arms if arm.pool is not None]
        sizes = Counter(arm.pool for arm in pooled if arm.radius >= rho).values()
        assert len(net) <= rho**-d / 2 + 1e-9
        assert all(size <= quota for size in sizes)
        assert all(arm.point in layers[arm.pool] for arm in pooled)
    # The quota, and nothing else, now keeps an uncovered point from being activated.
    assert max(sizes) + 1 > quota
    balls = [oracles.Ball(arm.point, arm.radius) for arm in state.arms]
    assert oracles.cover_oracle(FAT).uncovered(balls) is not None


@plain.fewer
@given(INSTANCES, LEARNERS)
@example(AT_THE_LEAF, runs.quota_zooming)
def test_quotas_hold_with_tuned_constants(instance, make):
    learner = make(instance, 1.1, constants="tuned")
    monitor, layers = runs.watched(7, learner, instance), ms.fat_decomposition(instance.space)
    assert monitor.checks["quota"]
    assert all(arm.point in layers[arm.pool or 0] for arm in monitor.snapshot().arms)


@plain.fewer
@given(INSTANCES, LEARNERS)
def test_an_arm_is_played_only_while_it_may_be_as_good_as_any_active_one(instance, make):
    monitor = runs.watched(10, make(instance, 1.1), instance, "index", "comparison", "gap")
    assert not monitor.unclean
    assert monitor.checks["comparison"]


def test_a_well_covered_phase_has_the_gap_bound_and_low_regret():
    learner = runs.quota_zooming(AT_THE_LEAF, d := 1.1)
    run = runs.through(phase := 25, learner, AT_THE_LEAF)
    arms = learner.snapshot().arms
    assert any(FAT.distance(arm.point, FAT.point([])) < arm.radius for arm in arms)
    assert all(AT_THE_LEAF.gap(arm.point) <= 4 * arm.radius for arm in arms)
    assert runs.phase_regret(run, phase) <= math.sqrt(phase) * 2 ** (phase * (d + 1) / (d + 2))


def test_quotas_beat_the_covering_dimension():
    # Zooming has the exponent 3/4 here.
    run = runs.through(24, runs.quota_zooming(AT_THE_LEAF, d := 1.1), AT_THE_LEAF)
    assert runs.exponent(run) <= (d + 1) / (d + 2) < 3 / 4


def test_a_fat_set_with_no_optimum_stays_covered_by_the_net():
    # Radii only shrink, so what is covered at the end of a phase was covered throughout.
    def is_covered(instance):
        runs.through(22, learner := runs.quota_zooming(instance, 1.1), instance)
        net = [arm for arm in learner.snapshot().arms if arm.pool is None]
        around = [FAT.point([]), FAT.point([0, 0, 0, 1]), FAT.point([0, 0, 0, 0, 7])]
        return all(any(FAT.distance(a.point, x) < a.radius for a in net) for x in around)

    assert is_covered(Peaks(FAT, [(FAT.point([0, 0, 1]), 0.9)]))
    assert not is_covered(AT_THE_LEAF)


@pytest.mark.parametrize(("peak", "rank"), [(0, 1), (1, 0)])
def test_the_target_settles_on_the_last_set_with_an_optimum(peak, rank):
    instance = al.Cone(SEQUENCE, peak)
    run = runs.through(29, runs.transfinite_zooming(instance, d := 0.2), instance)
    assert run.targets[-3:] == (rank,) * 3
    assert runs.exponent(run, logs=1) <= (d + 1) / (d + 2) + 0.06
