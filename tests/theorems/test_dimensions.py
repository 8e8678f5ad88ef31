"""The three dimensions: their order, their invariance, and the laws of the combinators."""

from fractions import Fraction

import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

import metricspaces as ms
from metricspaces import testing
from tests.theorems import plain
from tests.theorems.plain import COUNTING_ERROR, three_dimensions

FACTORS = st.sampled_from([2, Fraction(1, 3), Fraction(7, 5)])
BASIC = plain.level_trees | st.sampled_from(
    [ms.Interval(), ms.CantorSet(), ms.PowerSequence(1), ms.fat_subtree(), ms.ordinal_tower(2)]
)


def assert_cov_is_counted(space):
    least, most = plain.slope_of_covering_numbers(space)
    assert most - least < 0.2
    cov = float(ms.dimensions(space).cov)
    assert least * 0.98 - COUNTING_ERROR <= cov <= most * 1.02 + COUNTING_ERROR


@given(testing.spaces(max_leaves=2), st.data())
def test_min_cov_is_at_most_max_min_cov_is_at_most_cov(space, data):
    found = ms.dimensions(space)
    local = ms.local_dimension(space, data.draw(testing.points(space)))
    assert found.min_cov <= found.max_min_cov <= found.cov
    assert found.min_cov <= local <= found.cov


@given(plain.level_trees)
@example(ms.fat_leaf())
def test_min_cov_is_the_least_cov_of_an_open_set(tree):
    # Every open set of a tree holds a whole subtree.
    subtrees = plain.counted_dimensions(tree)
    min_cov, _, cov = three_dimensions(tree)
    assert min_cov == pytest.approx(min(subtrees.values()), abs=COUNTING_ERROR)
    assert cov == pytest.approx(subtrees[tree.root], abs=COUNTING_ERROR)


@given(plain.level_trees)
@example(ms.fat_subtree())
def test_max_min_cov_ignores_counts_that_grow(tree):
    # A growing count adds only more copies of a subtree, and countable unions do not count.
    frozen = plain.counted_dimensions(tree, frozen=True)[tree.root]
    assert three_dimensions(tree)[1] == pytest.approx(frozen, abs=COUNTING_ERROR)


@given(plain.level_trees, st.data())
def test_no_subset_has_min_cov_above_max_min_cov(tree, data):
    d = data.draw(st.integers(0, 12).map(lambda n: Fraction(n, 4)))
    assume(not (subset := ms.fat_points(tree, d)).is_empty)
    assert ms.dimensions(subset).min_cov <= ms.dimensions(tree).max_min_cov


@plain.fewer
@given(BASIC, FACTORS, st.data())
def test_invariance_under_scaling(space, factor, data):
    r, scaled = data.draw(testing.scales(space)), ms.Scaled(space, factor)
    u, v = data.draw(st.tuples(*[testing.points(space)] * 2))
    assert scaled.distance(u, v) == factor * space.distance(u, v)
    assert plain.counts(scaled, factor * r) == plain.counts(space, r)
    assert three_dimensions(scaled) == three_dimensions(space)


@given(testing.finite_spaces(), FACTORS, st.data())
def test_counts_are_invariant_under_relabelling_and_rescaling_a_table(space, factor, data):
    order = data.draw(st.permutations(list(space.finite_points())))
    table = [[space.distance(u, v) * factor for v in order] for u in order]
    assume(all(isinstance(entry, int | Fraction) for row in table for entry in row))
    r = data.draw(testing.scales(space))
    assert plain.counts(ms.FiniteSpace.from_matrix(table), factor * r) == plain.counts(space, r)


QUARTER = Fraction(1, 4)
ISOMETRIC = [
    (ms.Interval(), ms.Interval(-3, -2)),
    (ms.Interval(0, 2), ms.Scaled(ms.Interval(), 2)),
    (ms.Cube(2), ms.Product(ms.Interval(), ms.Interval(5, 6))),
    (ms.uniform_tree(6), ms.Product(ms.uniform_tree(2), ms.uniform_tree(3))),
    (ms.uniform_tree(2), ms.TypedTree({"a": {"b": 2}, "b": {"a": 1, "b": 1}}, "a")),
    (ms.uniform_tree(3, QUARTER), ms.Snowflake(ms.uniform_tree(3), 2)),
    (ms.fat_leaf(2), ms.Snowflake(ms.fat_leaf(), 1 / 2)),
    (ms.fat_leaf(), ms.TypedTree({"x": {"y": 2 * 4**ms.level + 1, "x": 1}, "y": {"y": 2}}, "x")),
    (
        ms.two_branch_tree(2, 3),
        ms.Union(*(ms.Scaled(ms.uniform_tree(k), 1 / 2) for k in (3, 2)), gap=1),
    ),
]


@pytest.mark.parametrize(("one", "other"), ISOMETRIC, ids=str)
def test_invariance_under_isometry(one, other):
    for r in (Fraction(1, n) for n in (1, 2, 3, 4, 15, 16, 17, 2**20)):
        assert plain.counts(one, r) == plain.counts(other, r)
    assert ms.dimensions(one).named() == ms.dimensions(other).named()
    assert ms.fat_decomposition(one).depth == ms.fat_decomposition(other).depth


@given(testing.finite_spaces(max_size=3), testing.finite_spaces(max_size=3), st.data())
def test_covers_and_packings_of_a_product_multiply(x, y, data):
    r = data.draw(testing.scales(product := ms.Product(x, y)))
    (_, px, nx), (_, py, ny) = plain.brute_counts(x, r), plain.brute_counts(y, r)
    _, packing, sets = found = plain.counts(product, r)
    assert found == plain.brute_counts(product, r)
    assert px * py <= packing <= sets <= nx * ny


@plain.fewer
@given(BASIC, BASIC, st.sampled_from(["max", "sum", "euclidean"]))
def test_dimensions_of_a_product_add(x, y, norm):
    product = ms.Product(x, y, norm=norm)
    sums = [a + b for a, b in zip(three_dimensions(x), three_dimensions(y), strict=True)]
    assert three_dimensions(product) == pytest.approx(sums)
    assert_cov_is_counted(product)


@given(testing.finite_spaces(max_size=4), testing.finite_spaces(max_size=4), st.data())
def test_covers_and_packings_of_a_union_add(x, y, data):
    r = data.draw(testing.scales(union := ms.Union(x, y)))
    found = plain.counts(union, r)
    assert found == plain.brute_counts(union, r)
    if not plain.at_most(union.gap, r):
        parts = zip(plain.brute_counts(x, r), plain.brute_counts(y, r), strict=True)
        assert found == tuple(map(sum, parts))


@plain.fewer
@given(BASIC, BASIC)
def test_dimensions_of_a_union_are_those_of_an_extreme_part(x, y):
    min_covs, max_min_covs, covs = zip(three_dimensions(x), three_dimensions(y), strict=True)
    assert three_dimensions(ms.Union(x, y)) == (min(min_covs), max(max_min_covs), max(covs))
    assert_cov_is_counted(ms.Union(x, y))


@given(testing.finite_spaces(max_size=5), st.sampled_from([Fraction(1, 2), 2]), st.data())
def test_a_snowflake_has_the_counts_of_its_space_at_other_scales(space, exponent, data):
    r = data.draw(testing.scales(flake := ms.Snowflake(space, exponent)))
    assert plain.counts(flake, r) == plain.brute_counts(flake, r)


@plain.fewer
@given(BASIC, st.sampled_from([Fraction(1, 2), Fraction(2, 3), Fraction(1, 3)]))
def test_dimensions_of_a_snowflake_are_divided_by_its_exponent(space, exponent):
    flake = ms.Snowflake(space, exponent)
    assert three_dimensions(flake) == pytest.approx([d / exponent for d in three_dimensions(space)])
    assert_cov_is_counted(flake)
