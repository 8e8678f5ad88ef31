"""Section 3.1: the needle in a haystack. Its theorem, about every algorithm, has no test."""

import itertools
import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import algorithms as al
import metricspaces as ms
import oracles
from algorithms.testing import Peaks
from metricspaces import testing
from tests.theorems import plain

needles = st.sampled_from(
    [
        (ms.Interval(), 1 / 3, 3),
        (ms.Cube(2), 1 / 2, 2),
        (ms.CantorSet(), 1 / 4, 2),
        (ms.uniform_tree(4), 2 / 3, 3),
        (ms.fat_subtree(), 1 / 2, 2),
    ]
).flatmap(
    lambda drawn: st.builds(
        al.Needle, *map(st.just, drawn[:2]), depth=st.just(drawn[2]), seed=st.integers(0, 99)
    )
)


def points_on_the_slopes(needle, data):
    """Random points, and points just outside balls around each centre."""
    cover = oracles.cover_oracle(needle.space)
    found = data.draw(st.lists(testing.points(needle.space), min_size=3, max_size=3))
    for center, radius in needle.balls:
        found.append(center)
        for share in (Fraction(2, 5), Fraction(3, 5), Fraction(4, 5), 1):
            found.append(nearest_outside(cover, needle.space, center, radius * share))
    return found


def nearest_outside(cover, space, center, radius):
    if isinstance(space, ms.Tree):
        address = [*center.path, *[0] * 40]
        level = math.floor(-math.log2(radius))
        return space.point([*address[:level], int(not address[level])])
    if isinstance(center, tuple):
        return (center[0] + (radius if center[0] < 0.5 else -radius), *center[1:])
    if (moved := center + (radius if center < 0.5 else -radius)) in space:
        return moved
    return cover.uncovered([oracles.Ball(center, radius)])


def printed_payoff(space, balls, x):
    rises = [(radius - space.distance(x, center), radius) for center, radius in balls]
    return Fraction(1, 3) + sum(max(0, min(rise, radius / 2)) for rise, radius in rises)


@plain.fewer
@given(needles, st.data())
def test_the_lower_bound_payoff_is_lipschitz_and_in_range(needle, data):
    space, points = needle.space, points_on_the_slopes(needle, data)
    means = [printed_payoff(space, needle.balls, x) for x in points]
    assert [needle.mean(x) for x in points] == pytest.approx(means, abs=1e-12)
    assert Fraction(1, 3) <= min(means) < max(means) == needle.supremum <= Fraction(2, 3)
    for (u, at_u), (v, at_v) in itertools.combinations(zip(points, means, strict=True), 2):
        assert abs(at_u - at_v) <= space.distance(u, v)


@plain.fewer
@given(needles, st.data())
def test_each_level_hides_a_small_rise_among_many_balls(needle, data):
    space, balls = needle.space, needle.balls
    assert all(inner.radius <= outer.radius / 4 for outer, inner in itertools.pairwise(balls))
    points = points_on_the_slopes(needle, data)
    for level, (center, radius) in enumerate(balls):
        assert needle.counts[level] >= float(radius) ** -float(needle.dimension) - 1e-9
        for x in points:
            rise = needle.mean(x) - printed_payoff(space, balls[:level], x)
            assert -1e-12 <= rise <= radius
            if space.distance(x, center) >= radius:
                assert rise == pytest.approx(0, abs=1e-12)
                assert needle.gap(x) >= radius / 2 - 1e-12


@pytest.mark.parametrize("seed", [0, 1])
def test_histories_differ_little_until_the_needle_is_played(seed):
    # The worst f of the lemma is an indicator, for which it bounds the total variation.
    needle = al.Needle(ms.Interval(), 1 / 2, depth=1, seed=seed)
    (center, r), cover = needle.balls[0], oracles.cover_oracle(needle.space)
    variation = visits = 0.0
    for rewards in itertools.product([0, 1], repeat=7):
        learner, flat, raised, inside = al.Zooming(cover), 1.0, 1.0, 0
        for reward in rewards:
            learner.tell(trial := learner.ask(), reward)
            flat *= 1 / 3 if reward else 2 / 3
            raised *= needle.mean(trial.point) if reward else 1 - needle.mean(trial.point)
            inside += abs(trial.point - center) < r
        variation += max(0, raised - flat)
        visits += flat * inside
    assert 0 < variation <= math.sqrt(-math.log(1 - 4 * r**2) * visits) / 2


def test_the_needle_is_rarely_played_before_it_can_be_told_from_the_hay():
    count, r, rounds = 16, 1 / 32, 1024
    hay = ms.Scaled(ms.Taxonomy.from_paths([(str(k),) for k in range(count)]), 2 * r)

    def share_on_the_needle(rounds):
        visits = 0
        for seed, needle in enumerate(hay.finite_points()):
            instance = Peaks(hay, [(needle, 1 / 3 + r / 2)], floor=1 / 3)
            learner = al.Zooming(oracles.cover_oracle(hay), stride=3 / 4)
            run = al.simulate(learner, instance, rounds, seed)
            visits += sum(pulls for point, pulls, _ in run.arms if point == needle)
        return visits / count / rounds

    assert share_on_the_needle(rounds) <= 1 / count + r * math.sqrt(rounds / count) < 1 / 2
    assert share_on_the_needle(10**7) > 1 / 2
