"""`Region`: what the search needs to know about one piece of a space."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, TypeAlias

from metricspaces._exact.quick import Quick
from metricspaces._random import Rng

Spot: TypeAlias = Any  # A point, in the form that `locate` gives it.
Disc: TypeAlias = tuple[Spot, Quick]  # A centre and a radius.


class Region(ABC):
    """A non-empty part of a space. Centres may lie anywhere in the ambient space.

    Attributes
    ----------
    size
        About the diameter. Larger regions are searched first.
    is_exact
        Whether probing and splitting settle every question in finitely many steps. If not,
        the search stops at a tolerance.
    """

    size: float
    is_exact: bool

    @abstractmethod
    def locate(self, point: Any) -> Spot:
        """Prepare a point for the other methods, or raise an `InputError`."""

    @abstractmethod
    def between(self, spot: Spot, center: Spot) -> Quick:
        """The distance from a point of this region to a centre."""

    @abstractmethod
    def near(self, center: Spot) -> Quick:
        """A lower bound on the distance from `center` to the points of this region."""

    @abstractmethod
    def far(self, center: Spot) -> Quick:
        """An upper bound on the same."""

    @abstractmethod
    def probe(self, discs: Sequence[Disc], rng: Rng) -> Any:
        """A point of this region that is as likely as any to lie outside the discs."""

    @abstractmethod
    def split(self, discs: Sequence[Disc], blocker: Disc | None) -> Sequence[Region]:
        """Smaller regions that make up this one, or none if that would gain nothing.

        A `blocker` holds the probe but not the whole region, which can then always be split.
        """
