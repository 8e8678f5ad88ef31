import operator

import pytest
import sympy

import metricspaces as ms

COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]


@pytest.mark.parametrize("holds", COMPARISONS)
@pytest.mark.parametrize("number", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("ends", [(3, 3), (3, 5)])
def test_a_comparison_answers_only_if_every_allowed_value_agrees(ends, holds, number):
    outcomes = {holds(x, number) for x in range(ends[0], ends[1] + 1)}
    bounds = ms.Bounds(*ends, reason="time ran out")
    if len(outcomes) == 1:
        assert holds(bounds, number) is holds(bounds, ms.Bounds(number)) is outcomes.pop()
    else:
        with pytest.raises(ms.UndecidedError, match="time ran out"):
            holds(bounds, number)


@pytest.mark.parametrize("convert", [float, int, lambda bounds: bounds.value])
def test_open_bounds_never_pass_for_a_value(convert):
    assert convert(ms.Bounds(3)) == 3
    with pytest.raises(ms.UndecidedError, match="between 3 and 5: why"):
        convert(ms.Bounds(3, 5, reason="why"))


def test_a_tie_that_sympy_misses_is_exact():
    two = ms.Bounds(sympy.log(4) / sympy.log(2), 2)
    assert two.exact
    assert two == 2.0
    assert sympy.Integer(2) == two


def test_an_unproved_tie_stays_open():
    assert not ms.Bounds(1, sympy.sin(1) ** 2 + sympy.cos(1) ** 2).exact


def test_crossed_ends_are_refused():
    with pytest.raises(ms.InputError, match="above"):
        ms.Bounds(2, 1)


def test_bounds_hash_as_their_value_and_know_zero():
    assert {ms.Bounds(3), 3} == {3}
    assert (bool(ms.Bounds(0)), bool(ms.Bounds(1, 2)), ms.Bounds(1) == "1") == (False, True, False)


def test_bounds_show_their_grade_and_derivation():
    bounds = ms.Bounds(1, 2, reason="outer", given=[("part", ms.Bounds(0.5, reason="inner"))])
    assert bounds.explain() == "between 1 and 2 (bounded): outer\n  part: 1/2 (exact): inner"
    assert (repr(bounds), bounds._repr_latex_()) == ("Bounds(1, 2)", r"$\left[1,\ 2\right]$")
    assert ms.Bounds(0.5)._repr_latex_() == r"$\frac{1}{2}$"
