"""Printed statements about spaces and payoffs that are false, each with its repair."""

import math
from fractions import Fraction

import pytest

import algorithms as al
import metricspaces as ms
import oracles
from tests.theorems import plain, runs
from tests.theorems.runs import LINE

FAT = ms.fat_leaf()


def test_the_printed_regret_has_the_wrong_sign():
    instance = al.Cone(LINE, 0.9, noise=al.NoNoise())
    run = al.simulate(runs.zooming(instance), instance, 2)
    [(_, pulls, mean)] = run.arms
    assert pulls * mean - pulls * instance.best == pytest.approx(-run.regret)
    assert run.regret > 0


def test_no_positive_exponent_bounds_covering_numbers_at_large_scales():
    c, d, r = 1000, 1, 10**6
    assert ms.covering_number(LINE, r) > c * r**-d
    assert ms.c_covering_dimension(LINE, c) == d


def test_a_small_constant_has_no_zooming_dimension():
    # The shell at r = 1 is (1/2, 1], which needs 4 sets whatever the exponent.
    slope = al.Target(LINE, [0])
    assert float(al.zooming_dimension(slope, 3)) == math.inf
    assert al.zooming_dimension(slope, 4) == 0


def test_the_zooming_dimension_of_a_target_can_be_below_or_above_its_cov():
    half = ms.Interval(0, 1 / 2)
    assert al.zooming_dimension(al.Target(LINE, half)) == 0 < ms.dimensions(half).cov
    assert al.zooming_dimension(al.Target(FAT, [FAT.point([])])) == 2
    for level in range(4):  # The thin children of one fat node fill a shell, 1/8 finer.
        inside, ball = (2 * 4**level + 1) * 4, [0] * level
        shell = [FAT.point([*ball, 1 + k // 4, k // 2 % 2, k % 2]) for k in range(inside)]
        assert {FAT.distance(x, FAT.point([])) for x in shell} == {Fraction(1, 2**level)}
        assert ms.is_packing(FAT, shell[:40], Fraction(1, 8 * 2**level))


def test_a_ball_on_the_slope_of_its_parent_is_not_lipschitz():
    def payoff(x):
        bumps = [(0.5, 0.2), (0.65, 0.04)]
        return 1 / 3 + sum(max(0, min(r - abs(x - center), r / 2)) for center, r in bumps)

    assert (payoff(0.675) - payoff(0.685)) / 0.01 == pytest.approx(2)
    assert al.lipschitz_violation(al.Instance(LINE, payoff, best=0.5), samples=200)
    outer, inner = al.Needle(LINE, 1 / 3, depth=2).balls
    assert abs(outer.center - inner.center) + inner.radius <= outer.radius / 2


def test_balls_that_are_disjoint_in_a_subset_can_meet_in_the_space():
    balls = [oracles.Ball(0, 0.6), oracles.Ball(1, 0.6)]

    def is_in_both(x):
        return all(LINE.distance(x, center) < radius for center, radius in balls)

    assert not any(map(is_in_both, ms.Subspace(LINE, [0, 1]).finite_points()))
    assert is_in_both(0.5)


def test_the_printed_weights_of_the_fat_trees_invert_their_dimension():
    rules = {"fat": {"fat": 1, "thin": 2 * 4**ms.level + 1}, "thin": {"thin": 2}}
    printed = ms.TypedTree(rules, "fat", ratio=2**-2)  # The weights 2**(-i d), for d = 2.
    assert plain.three_dimensions(printed) == (1 / 2, 1 / 2, 1)
    assert plain.slope_of_covering_numbers(printed) == (1, 1)
    assert plain.three_dimensions(ms.fat_leaf(2)) == (2, 2, 4)


def test_no_constant_degree_makes_a_fat_leaf():
    tree = ms.TypedTree({"fat": {"fat": 1, "thin": 1000}, "thin": {"thin": 2}}, "fat")
    assert plain.counted_dimensions(tree)["fat"] == pytest.approx(1)
    assert ms.dimensions(tree).cov == 1


def test_an_optimum_in_the_fat_subtree_need_not_make_zooming_poor():
    tree = ms.fat_subtree()
    assert al.zooming_dimension(al.Cone(tree, tree.point([]))) == 1
    assert al.zooming_dimension(al.Target(tree, ms.fat_points(tree, 1))) == 2


def test_a_decomposition_must_also_constrain_its_first_set():
    # With i from 1 alone, one point would decompose every space at d = 0.
    assert ms.dimensions(ms.Subspace(LINE, [0])).cov == 0
    with pytest.raises(ms.DecompositionError, match="fat points of set 0"):
        ms.Decomposition(LINE, [[0]], d=0)


def test_the_product_of_d_fat_trees_is_only_2d_fat():
    square = ms.Product(FAT, FAT, norm="sum")
    assert plain.three_dimensions(square) == (2, 2, 4)
    with pytest.raises(ms.DecompositionError):
        ms.fat_decomposition(square, 1.99)


def test_a_new_arm_does_not_cover_the_product_in_the_first_phase():
    _, radius = al.StandardRadius().measure(al.History(), 1)
    cover = oracles.cover_oracle(ms.Product(FAT, FAT, norm="sum"))
    assert cover.uncovered([oracles.Ball((FAT.point([]),) * 2, radius)]) is not None


def test_the_closure_of_an_open_ball_in_a_tree_is_not_the_closed_ball():
    center, depth = FAT.point([1]), oracles.depth_oracle(ms.fat_decomposition(FAT)).depth
    assert FAT.distance(center, FAT.point([])) == 1
    assert [depth([oracles.Ball(center, radius)]) for radius in (1, 1.001)] == [0, 1]


def test_the_empty_closed_set_meets_no_last_set():
    with pytest.raises(ms.InputError, match="empty set"):
        oracles.depth_oracle(ms.fat_decomposition(FAT)).depth([])


def test_strictly_thin_points_stall_at_max_min_cov():
    # The proof needs only d above MaxMinCOV. The library also decomposes at d = MaxMinCOV.
    assert not any(ms.local_dimension(LINE, x) < 1 for x in (0, 0.5, 1))
    assert ms.fat_points(LINE, 1).is_empty


def test_the_printed_shaped_payoff_makes_the_target_worst():
    shaped = al.ShapedTarget(LINE, [0], lambda x: x**2)
    printed = al.Instance(shaped.space, lambda x: x**2, optimum=1)
    assert (printed.gap(0), shaped.gap(0)) == (1, 0)
    assert al.lipschitz_violation(printed, relaxed=True, samples=30)


def test_the_constant_for_a_shaped_target_grows_with_alpha():
    # The shell at r = 1 holds [1/2, 1], though the line's doubling dimension stays 1.
    for alpha in (1, 2, 5):
        shell = ms.Snowflake(ms.Interval(1 / 2, 1), Fraction(1, alpha))
        assert ms.covering_number(shell, 1 / 8) == 8**alpha // 2


def test_dimensions_of_a_product_need_not_add():
    # Two trees take turns to branch, on blocks of levels that end at 1!, 2!, 3! and so on.
    def branches(parity, level):
        return next(k for k in range(1, 20) if level < math.factorial(k)) % 2 == parity

    def bits(parity, depth):
        return sum(branches(parity, level) for level in range(depth))

    assert bits(0, 720) / 720 > 0.85 and bits(1, 5040) / 5040 > 0.85  # Both have COV 1.
    trees = [
        ms.LazyTree(0, lambda level, parity=parity: [level + 1] * (1 + branches(parity, level)))
        for parity in (0, 1)
    ]
    product = ms.Product(*trees)
    for depth in (2, 6, 10):  # So has their product.
        assert ms.covering_number(product, Fraction(1, 2**depth)) == 2**depth
    assert ms.dimensions(product).cov.lower <= 1
