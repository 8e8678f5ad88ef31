import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import metricspaces as ms
from tests.estimate import forests


def values(found):
    return [estimate.value for estimate in found.named().values()]


@pytest.mark.parametrize("name", forests.TREES)
def test_the_papers_trees_from_children_alone(name):
    root, children, dimensions = forests.TREES[name]
    found = ms.estimate_dimensions(ms.LazyTree(root, children), budget=100_000)
    assert values(found) == pytest.approx(dimensions, abs=0.1)
    for dimension, estimate in zip(dimensions, found.named().values(), strict=True):
        assert estimate.reliable and dimension in estimate


@pytest.mark.parametrize("tree", [ms.fat_leaf(), ms.fat_subtree(d=2)], ids=str)
def test_the_fat_nodes_are_those_of_the_fat_type(tree):
    found = ms.estimate_dimensions(tree, budget=100_000)
    assert len(found.points) > 100
    assert list(found.ranks) == [node.label == "fat" for node in found.points]
    expected = np.where(found.fat, found.cov.value, found.min_cov.value)
    assert found.local_dimensions == pytest.approx(expected, abs=0.25)


def test_below_max_min_cov_some_nodes_stay_fat():
    found = ms.estimate_dimensions(ms.two_branch_tree(2, 3), d=1.2, budget=30_000)
    expected = [0 if node.path[:1] == (0,) else math.inf for node in found.points]
    assert list(found.ranks) == expected


def test_merging_look_alikes_keeps_the_counts_exact():
    tree = ms.TypedTree({"a": {"a": 1, "b": 1}, "b": {"a": 1}}, root="a")
    found = ms.estimate_dimensions(tree, budget=20_000)
    fibonacci = [1, 2]
    while len(fibonacci) < len(found.counts):
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    assert found.counts[-1] > 10**12
    assert found.counts == pytest.approx(fibonacci, rel=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_random_typed_trees_against_spectral_radii(seed):
    rules = forests.random_rules(np.random.default_rng(seed), growing=False)
    found = ms.estimate_dimensions(ms.LazyTree((0, 0), forests.children_of(rules)), budget=20_000)
    for dimension, estimate in zip(
        forests.dimensions_of(rules), found.named().values(), strict=True
    ):
        assert round(dimension, 9) in estimate


def test_weights_that_differ_within_a_level():
    def children(weight):
        return [weight / 2, weight / 4]

    tree = ms.LazyTree(Fraction(1), children, weight=lambda weight: weight)
    golden = math.log2((1 + 5**0.5) / 2)
    found = ms.estimate_dimensions(tree, budget=10_000)
    assert values(found) == pytest.approx([golden] * 3, abs=0.02)


def test_a_tree_with_random_branching():
    def children(key):
        return [hash((key, i)) for i in range(1 + hash((key, -5)) // 7 % 3)]

    cov = ms.estimate_dimensions(ms.LazyTree(1, children), budget=50_000).cov
    assert cov.value == pytest.approx(1, abs=0.1)


def test_an_endless_generator_stops_at_the_budget():
    counter = itertools.count()
    found = ms.estimate_dimensions(ms.LazyTree(-1, lambda node: counter), budget=5000)
    assert next(counter) <= 2 * 5000
    assert not found.cov.reliable and "too few scales" in found.cov.reason


def test_a_burst_of_children_past_the_last_whole_level_is_admitted():
    def children(level):
        return itertools.repeat(level + 1, 2 if level < 7 else 10**9)

    cov = ms.estimate_dimensions(ms.LazyTree(0, children), budget=20_000).cov
    assert not cov.reliable and cov.high == math.inf


def test_a_single_path_has_dimension_zero():
    found = ms.estimate_dimensions(ms.LazyTree(0, lambda level: [level + 1]))
    assert values(found) == [0, 0, 0] and found.cov.reliable


def test_a_deep_taxonomy_is_read_as_the_tree_that_it_outlines():
    found = ms.estimate_dimensions(ms.Taxonomy.from_paths(itertools.product("abc", repeat=7)))
    assert values(found) == pytest.approx([math.log2(3)] * 3, abs=0.01)
    assert found.cov.reliable


@pytest.mark.parametrize("paths", [["a"], ["a", "b"], ["ab", "ac", "d", "efg", "efh"]])
def test_a_shallow_taxonomy_has_too_few_scales(paths):
    found = ms.estimate_dimensions(ms.Taxonomy.from_paths(map(tuple, paths)))
    assert all("too few scales" in e.reason and not e.reliable for e in found.named().values())


def test_the_counts_of_a_real_taxonomy_are_its_covering_numbers(real_data):
    taxonomy = ms.load(real_data / "taxonomy" / "taxonomy-with-ids.en-US.txt")
    found = ms.estimate_dimensions(taxonomy)
    assert list(found.counts) == [ms.covering_number(taxonomy, r).value for r in found.scales]
    assert found.counts[1] == 21 and not found.cov.reliable
