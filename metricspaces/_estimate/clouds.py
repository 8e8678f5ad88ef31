"""Finite sets of distinct points that answer questions about nearest neighbours."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from metricspaces._estimate.fit import Floats

Indexes: TypeAlias = NDArray[np.intp]

_CHUNK = 2**14


class Cloud(Protocol):
    """Distinct points, numbered from 0.

    Attributes
    ----------
    places
        For each point that was given, its number here. Duplicates share one.
    resolution
        The distance below which rounding has spoiled the data.
    plane
        The points' own coordinates, if they have at most two.
    """

    size: int
    places: Indexes
    resolution: float
    plane: Floats | None

    def row(self, index: int) -> Floats:
        """Return the distances from one point to all."""

    def nearest(self, k: int, arrivals: Sequence[Indexes]) -> Iterator[tuple[Indexes, Floats]]:
        """Yield blocks of points, each with a table of distances that has a row a point.

        A row holds the distances to the k - 1 nearest other points, rising. Then, for each
        order of arrival, it holds the distance to the k-th nearest point that came earlier.
        Where there is no such point the distance is infinite.
        """


class Coordinates:
    """Points of R^n under a p-norm, searched with k-d trees."""

    def __init__(self, coordinates: Floats, p: float) -> None:
        # A power of two as the unit keeps squares in range, and rounds nothing.
        self._unit = 2.0 ** (np.frexp(np.abs(coordinates).max())[1] - 1)
        scaled = coordinates / self._unit
        grain = 2.0**-46
        _, kept, places = np.unique(
            np.round(scaled / grain) + 0.0, axis=0, return_index=True, return_inverse=True
        )
        self._points = scaled[kept]
        self._p = p
        self.places: Indexes = places.ravel()
        self.size = len(kept)
        self.resolution = float(16 * grain * self._unit)
        spare = 2 - coordinates.shape[1]
        self.plane = np.pad(coordinates[kept], ((0, 0), (0, spare))) if spare >= 0 else None

    def row(self, index: int) -> Floats:
        from scipy.spatial.distance import cdist

        row = cdist(self._points[[index]], self._points, "minkowski", p=self._p)[0]
        return np.asarray(row * self._unit, float)

    def nearest(self, k: int, arrivals: Sequence[Indexes]) -> Iterator[tuple[Indexes, Floats]]:
        from scipy.spatial import KDTree

        tree = KDTree(self._points)
        earlier = [self._earlier(k, arrival, tree.indices) for arrival in arrivals]
        for block in _chunks(tree.indices):
            near = np.asarray(tree.query(self._points[block], k, p=self._p)[0])[:, 1:]
            yield block, np.column_stack([near, *(e[block] for e in earlier)]) * self._unit

    def _earlier(self, k: int, arrival: Indexes, route: Indexes) -> Floats:
        """Search ever shorter prefixes. Following `route` keeps neighbours close in memory."""
        from scipy.spatial import KDTree

        found = np.full(self.size, np.inf)
        end = self.size
        while end > k:
            route = route[arrival[route] < end]
            points, times = self._points[route], np.append(arrival[route], end)
            tree = KDTree(points, balanced_tree=False, compact_nodes=False)
            end = max(k, end * 5 // 6)
            for block in _chunks(np.flatnonzero(times[:-1] >= end)):
                wanted = k * 5 // 4
                while len(block):
                    distances, others = map(
                        np.asarray, tree.query(points[block], wanted, p=self._p)
                    )
                    enough = np.cumsum(times[others] < times[block, None], axis=1) >= k
                    done = enough[:, -1]
                    found[route[block[done]]] = distances[done, enough[done].argmax(axis=1)]
                    block, wanted = block[~done], 2 * wanted
        return found


class Rows:
    """Points whose distances come one row at a time, in time n**2 and memory n."""

    resolution = 0.0
    plane: Floats | None = None

    def __init__(self, size: int, row: Callable[[int], Floats]) -> None:
        self._row = row
        self.places: Indexes = np.full(size, -1)
        kept: list[int] = []
        for index in range(size):
            if self.places[index] < 0:
                self.places[(row(index) == 0) & (self.places < 0)] = self.places[index] = len(kept)
                kept.append(index)
        self._kept = np.array(kept)
        self.size = len(kept)

    def row(self, index: int) -> Floats:
        return np.asarray(self._row(int(self._kept[index]))[self._kept], float)

    def nearest(self, k: int, arrivals: Sequence[Indexes]) -> Iterator[tuple[Indexes, Floats]]:
        orders = [np.argsort(arrival) for arrival in arrivals]
        for block in _chunks(np.arange(self.size), 256):
            table = np.full((len(block), k - 1 + len(arrivals)), np.inf)
            for line, index in zip(table, block, strict=True):
                row = self.row(index)
                near = np.sort(np.partition(row, min(k, self.size) - 1)[:k])[1:]
                line[: len(near)] = near
                for column, (arrival, order) in enumerate(zip(arrivals, orders, strict=True)):
                    if arrival[index] >= k:
                        before = row[order[: arrival[index]]]
                        line[k - 1 + column] = np.partition(before, k - 1)[k - 1]
            yield block, table


def flatten(cloud: Cloud) -> Floats:
    """Place the points in the plane, for a picture: project them on two long chords (FastMap)."""
    if cloud.plane is not None:
        return cloud.plane
    unit = float(cloud.row(0).max()) or 1.0
    axes = np.zeros((cloud.size, 2))

    def unexplained(index: int) -> Floats:
        return np.asarray((cloud.row(index) / unit) ** 2 - ((axes - axes[index]) ** 2).sum(axis=1))

    for axis in axes.T:
        from_one = unexplained(int(unexplained(0).argmax()))
        if (chord := from_one.max()) > 1e-9:
            axis[:] = (from_one + chord - unexplained(int(from_one.argmax()))) / (2 * chord**0.5)
    return axes * unit


def _chunks(indexes: Indexes, length: int = _CHUNK) -> Iterator[Indexes]:
    return (indexes[start : start + length] for start in range(0, len(indexes), length))
