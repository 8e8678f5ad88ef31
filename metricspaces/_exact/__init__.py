"""Exact real numbers: reading them, comparing them, and writing them down.

A `Real` is an int or a Fraction where it is rational, and a SymPy value otherwise. Never
apply `<`, `==`, `max` or `ceiling` to the SymPy ones: use the functions here, which either
prove their answer or raise `UndecidedError`.
"""

from metricspaces._exact.compare import (
    at_most,
    bracket,
    ceiling,
    compare,
    is_equal,
    is_less,
    less,
    maximum,
    minimum,
    sort_key,
    to_float,
)
from metricspaces._exact.numbers import (
    INFINITY,
    Number,
    Real,
    exact,
    is_rational,
    positive,
    simplest_between,
    symbolic,
    tidy,
    whole,
)
from metricspaces._exact.powers import first_power_at_most, log_ratio, power
from metricspaces._exact.text import literal, show

__all__ = [
    "INFINITY",
    "Number",
    "Real",
    "at_most",
    "bracket",
    "ceiling",
    "compare",
    "exact",
    "first_power_at_most",
    "is_equal",
    "is_less",
    "is_rational",
    "less",
    "literal",
    "log_ratio",
    "maximum",
    "minimum",
    "positive",
    "power",
    "show",
    "simplest_between",
    "sort_key",
    "symbolic",
    "tidy",
    "to_float",
    "whole",
]
