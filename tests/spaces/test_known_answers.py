import pickle
from fractions import Fraction

import pytest
from sympy import Expr, GoldenRatio, log, oo

import metricspaces as ms
from metricspaces import omega
from tests.spaces.reference import samples

LOG2_10 = log(10) / log(2)
KNOWN = {
    "Cube(1)": (1, 1, 1, 0),
    "Cube(5, 'euclidean')": (5, 5, 5, 0),
    "Snowflake(Interval(), 1/3)": (3, 3, 3, 0),
    "Snowflake(Cube(2), 4)": (0.5, 0.5, 0.5, 0),
    "CantorSet()": (*[log(2) / log(3)] * 3, 0),
    "Scaled(CantorSet(1/4), 7)": (0.5, 0.5, 0.5, 0),
    "PowerSequence(2)": (Fraction(1, 3), 0, 0, 1),
    "uniform_tree(3)": (*[log(3) / log(2)] * 3, 0),
    "TypedTree({'a': {'a': 1, 'b': 1}, 'b': {'a': 1}}, 'a')": (*[log(GoldenRatio) / log(2)] * 3, 0),
    "two_branch_tree(2, 10)": (LOG2_10, 1, LOG2_10, 0),
    "fat_leaf()": (2, 1, 1, 1),
    "fat_leaf(3/2)": (3, 1.5, 1.5, 1),
    "fat_subtree(3)": (6, 3, 3, 1),
    "fat_subtree(sqrt(4/9))": (Fraction(4, 3), Fraction(2, 3), Fraction(2, 3), 1),
    "Product(fat_subtree(), fat_subtree())": (4, 2, 2, 2),
    "Product(fat_leaf(), fat_leaf())": (4, 2, 2, 1),
    "Product(fat_subtree(), fat_subtree(), fat_subtree(), norm='sum')": (6, 3, 3, 3),
    "Product(PowerSequence(1), Interval())": (1.5, 1, 1, 1),
    "Union(Interval(), Cube(2))": (2, 1, 2, 0),
    "Union(fat_leaf(), PowerSequence(1))": (2, 0, 1, 1),
    "ordinal_tower(0)": (1, 1, 1, 0),
    "ordinal_tower(3)": (6, 1, 1, 3),
    "ordinal_tower(omega + 1)": (oo, 1, 1, omega + 1),
    "ordinal_tower(omega**omega)": (oo, 1, 1, omega**omega),
    "Snowflake(ordinal_tower(omega * 2), 2)": (oo, 0.5, 0.5, omega * 2),
    "Union(ordinal_tower(omega), fat_leaf())": (oo, 1, 1, omega),
    "Product(ordinal_tower(omega + 1), ordinal_tower(omega))": (oo, 2, 2, omega * 2 + 1),
    "Shaped(fat_leaf(), lambda x: 1/2 + x**2 + x**3)": (1, 0.5, 0.5, 1),
    "sierpinski_triangle()": (*[log(3) / log(2)] * 3, 0),
    "sierpinski_carpet()": (*[log(8) / log(3)] * 3, 0),
    "koch_curve()": (*[log(4) / log(3)] * 3, 0),
    "Taxonomy.from_paths(['a > b', 'a > c'])": (0, 0, 0, 0),
    "FiniteSpace.from_points([0, 1, 3])": (0, 0, 0, 0),
}


@pytest.mark.parametrize("text", KNOWN)
def test_known_dimensions_and_depths(text):
    space = ms.parse(text)
    found = ms.dimensions(space)
    assert (*found.named().values(), ms.fat_decomposition(space).depth) == KNOWN[text]
    assert all(isinstance(x.value, Expr) and not x.value.is_Float for x in found.named().values())


@pytest.mark.parametrize("text", KNOWN)
def test_a_space_and_its_last_fat_set_are_values(text):
    whole = ms.parse(text)
    decomposition = ms.fat_decomposition(whole)
    assert pickle.loads(pickle.dumps(decomposition)) == decomposition
    for space in (whole, decomposition[decomposition.depth]):
        assert ms.parse(repr(space)) == pickle.loads(pickle.dumps(space)) == space
        assert all(x in space and x in whole for x in samples(space, 5))
    assert ms.dimensions(space).cov <= ms.dimensions(whole).max_min_cov
    assert decomposition[decomposition.depth + 1].is_empty


def test_spaces_are_immutable():
    with pytest.raises(AttributeError, match="immutable"):
        ms.Interval().high = 2


def test_the_regret_exponent_needs_the_triangle_inequality():
    assert ms.dimensions(ms.fat_subtree()).regret_exponent == Fraction(2, 3)
    quasi = ms.dimensions(ms.Snowflake(ms.Interval(), 2)).regret_exponent
    assert (quasi.lower, quasi.upper) == (0, Fraction(3, 5))


def test_a_derivation_names_what_it_stands_on():
    text = ms.dimensions(ms.Product(ms.fat_leaf(), ms.Interval())).cov.explain()
    assert "dimensions add" in text
    assert "{'fat'}, with spectral radius 1 and exits that grow as 4**level" in text
