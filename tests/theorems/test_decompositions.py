"""Fat decompositions: their three conditions, and the least d that has one."""

import random
from fractions import Fraction

import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

import metricspaces as ms
import oracles
from metricspaces import testing
from tests.theorems import plain

LAYERED = st.one_of(
    plain.level_trees,
    testing.ordinals(height=1).map(ms.ordinal_tower),
    testing.spaces(max_leaves=2),
    st.sampled_from(
        [ms.Product(ms.fat_subtree(), ms.fat_subtree()), ms.Product(*[ms.PowerSequence(1)] * 2)]
    ),
)


@plain.fewer
@given(testing.decompositions(LAYERED), testing.ordinals(), st.data())
def test_condition_a_the_sets_shrink_from_the_space_to_nothing(layers, ordinal, data):
    space, depth = layers.space, layers.depth
    assert layers[0] == space
    assert layers[depth + 1].is_empty
    later = min(ordinal, depth)
    x = data.draw(testing.points(layers[later]))
    assert all(x in layers[k] for k in (0, 1, 2, 3, ms.omega, later) if k <= later)
    assert later <= layers.rank(x) <= depth
    assert x not in layers[layers.rank(x) + 1]


@given(testing.ordinals(), st.lists(st.integers(0, 1), max_size=5))
@example(ms.omega + 1, [1, 0, 0, 1])
def test_condition_b_a_closed_set_meets_a_last_set(ordinal, path):
    # The closed set is the subtree of a node, whose type is the highest in it.
    layers = ms.fat_decomposition(tower := ms.ordinal_tower(ordinal))
    node = tower.root_node
    for index in path:
        node = next(child for k, child in enumerate(tower.children(node)) if k == index)
    center = tower.point(path)
    assert center in layers[node.label]
    assert not any(tower.point([*path, *tail]) in layers[node.label + 1] for tail in ([], [1]))
    subtree = oracles.Ball(center, node.weight * Fraction(3, 2))
    assert oracles.depth_oracle(layers).depth([subtree]) == node.label


@plain.fewer
@given(testing.decompositions(LAYERED), st.data())
def test_the_sets_are_closed(layers, data):
    x = data.draw(testing.points(layers.space))
    rank, depth = layers.rank(x), oracles.depth_oracle(layers).depth
    reached = [depth([oracles.Ball(x, Fraction(1, 2**k))]) for k in (0, 4, 200)]
    assert reached[0] >= reached[1] >= reached[2] == rank


@given(testing.decompositions(plain.level_trees))
@example(ms.fat_decomposition(ms.fat_subtree()))
def test_condition_c_each_set_is_thin_away_from_the_next(layers):
    # Outside a neighbourhood of the next set lie finitely many subtrees of types that it lacks.
    for k, subset in enumerate(layers):
        kept = {} if layers[k + 1].is_empty else layers[k + 1]._rules
        for name, cov in plain.counted_dimensions(subset).items():
            if name in kept:
                assert cov >= float(layers.d) - 0.01
            else:
                assert cov <= float(layers.d) + plain.COUNTING_ERROR


@plain.fewer
@given(testing.decompositions(LAYERED), st.data())
def test_condition_c_holds_around_each_point_of_nested_spaces(layers, data):
    # By compactness it is enough that each point is thin in the last set that holds it.
    start = min(layers.depth, data.draw(st.integers(0, 2)))
    x = data.draw(testing.points(layers[start]))
    assert ms.local_dimension(layers[layers.rank(x)], x) <= layers.d


@given(LAYERED)
def test_the_least_d_with_a_decomposition_is_max_min_cov(space):
    least = ms.dimensions(space).max_min_cov.value
    layers = ms.fat_decomposition(space, least)
    assert ms.dimensions(layers[layers.depth]).cov <= least
    assume(least != 0)
    with pytest.raises(ms.DecompositionError) as caught:
        ms.fat_decomposition(space, below := least * Fraction(99, 100))
    # A subset whose MinCOV exceeds d would lie in every set, so it proves that there is none.
    stays_fat = caught.value.witness
    assert ms.dimensions(stays_fat).min_cov > below
    assert stays_fat.sample(random.Random(0)) in space


@pytest.mark.parametrize(("tree", "fat"), [(ms.fat_leaf(), 1), (ms.fat_subtree(), 2)], ids=str)
def test_the_fat_trees_are_as_described(tree, fat):
    nodes = [tree.root_node]
    for level in range(5):
        assert len(nodes) == 4**level
        assert sum(tree.child_count(node) > 2 for node in nodes) == fat**level
        nodes = [child for node in nodes for child in tree.children(node)]
    assert plain.three_dimensions(tree) == (1, 1, 2)
    assert ms.dimensions(ms.fat_decomposition(tree, 1)[1]).cov == fat - 1


@pytest.mark.parametrize("tree", [ms.fat_leaf(), ms.fat_subtree()], ids=str)
def test_the_product_of_fat_trees_has_the_stated_decomposition(tree):
    square, fat = ms.Product(tree, tree, norm="sum"), ms.fat_points(tree, 1)
    cross = ms.Subspace(
        square, ms.Product(fat, tree, norm="sum"), ms.Product(tree, fat, norm="sum")
    )
    layers = ms.Decomposition(square, [cross, ms.Product(fat, fat, norm="sum")], d=2)
    on, off = tree.point([]), tree.point([3])
    assert [layers.rank(x) for x in [(off, off), (on, off), (off, on), (on, on)]] == [0, 1, 1, 2]
