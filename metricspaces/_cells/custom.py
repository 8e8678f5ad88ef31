"""`Cell`: the little that a user's space must offer to get a Cover oracle and nets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from metricspaces._cells.finite import Points
from metricspaces._cells.region import Disc, Region, Spot
from metricspaces._errors import InputError
from metricspaces._exact.quick import ZERO, Quick, quick, rough
from metricspaces._random import Rng, below
from metricspaces._space import Space, brief

_JITTER_LEVELS = 16


class Cell(Protocol):
    """A piece of a space, all within `radius` of its `point`.

    Without the triangle inequality a radius says nothing, so a cell of a quasi-distance also
    needs ``distance_range(center)``: a lower and an upper bound on the distance to its points.
    """

    @property
    def point(self) -> Any:
        """A point of the space that lies in the cell."""

    @property
    def radius(self) -> Any:
        """No point of the cell is farther than this from `point`. It must tend to 0."""

    def split(self) -> Iterable[Cell]:
        """Return smaller cells that together hold all of this one."""


def region_of(space: Space, sharp: bool) -> Region:
    """Return the region of a non-empty space, from whatever structure it has."""
    if (own := space._region(sharp)) is not None:
        return own
    if (points := space.finite_points()) is not None:
        return Points.of(space, points, getattr(space, "float_distances", None))
    if (cell := space.root_cell()) is not None:
        if not space.is_metric and not hasattr(cell, "distance_range"):
            raise InputError(
                f"{brief(space)} has no triangle inequality, so its cells need distance_range()"
            )
        return _CellRegion(space, cell, sharp)
    raise NoRegionError(
        f"{brief(space)} cannot be searched: a space needs root_cell() or finite_points(), "
        "and a subset must be closed"
    )


class NoRegionError(InputError):
    """The space offers nothing to search by."""


class _CellRegion(Region):
    is_exact = False

    def __init__(self, space: Space, cell: Cell, sharp: bool) -> None:
        self._space, self._cell, self._sharp = space, cell, sharp
        self._radius = quick(cell.radius, "the radius of a cell")
        self._ranges = getattr(cell, "distance_range", None)
        self.size = 2 * rough(self._radius)

    def locate(self, point: Any) -> Spot:
        self._space.distance(point, self._cell.point)  # Refuses a stranger now, and not later.
        return (point,)  # Never None, which a union keeps for its other parts.

    def between(self, spot: Spot, center: Spot) -> Quick:
        return quick(self._space.distance(spot[0], center[0]), "a distance")

    def near(self, center: Spot) -> Quick:
        if self._ranges:
            return quick(self._ranges(center[0])[0])
        return max(ZERO, self.between((self._cell.point,), center) - self._radius)

    def far(self, center: Spot) -> Quick:
        if self._ranges:
            return quick(self._ranges(center[0])[1])
        return self.between((self._cell.point,), center) + self._radius

    def probe(self, discs: Sequence[Disc], rng: Rng) -> Any:
        cell = self._cell
        if self._sharp or any(self.between((cell.point,), c) <= r for c, r in discs):
            return cell.point
        # Closed balls around the cells' own points would often just touch, which never settles.
        for _ in range(_JITTER_LEVELS):
            if quick(cell.radius) == 0 or not (parts := list(cell.split())):
                break
            cell = parts[below(rng, len(parts))]
        return cell.point

    def split(self, discs: Sequence[Disc], blocker: Disc | None) -> Sequence[Region]:
        cells = self._cell.split() if self._radius > 0 else ()
        return [_CellRegion(self._space, cell, self._sharp) for cell in cells]
