"""`Space`: four members that every space has, and hooks for what it can prove.

The public functions check their arguments and call one hook. A hook gets exact numbers, and
returns None when it has nothing to say; the caller then falls back on general bounds.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from metricspaces._bounds import Bounds, dimension
from metricspaces._errors import InputError
from metricspaces._exact import INFINITY, Real, exact, tidy, to_float
from metricspaces._random import Rng

if TYPE_CHECKING:
    from metricspaces._cells.custom import Cell
    from metricspaces._cells.region import Region
    from metricspaces._fatness import Layers

Point: TypeAlias = Any


@dataclass(frozen=True)
class Dimensions:
    """The three covering dimensions of a space, each as `Bounds`.

    Attributes
    ----------
    cov
        COV: the least d with N(r) = O(r**-d), the upper box dimension.
    min_cov
        MinCOV: the infimum of COV over non-empty open sets.
    max_min_cov
        MaxMinCOV: the supremum of MinCOV over non-empty subsets.
    regular
        Whether log N(r) / log(1/r) converges on small neighbourhoods, for covers and packings
        alike, and the Hausdorff dimension is MaxMinCOV. Dimensions add over such factors.
    metric
        Whether the triangle inequality holds, which the regret exponent needs.
    """

    cov: Bounds
    min_cov: Bounds
    max_min_cov: Bounds
    regular: bool = False
    metric: bool = True

    def __post_init__(self) -> None:
        for name in ("cov", "min_cov", "max_min_cov"):
            if not isinstance(value := getattr(self, name), Bounds):
                declared = dimension(exact(value, name, infinite=True), reason="declared")
                object.__setattr__(self, name, declared)

    @cached_property
    def regret_exponent(self) -> Bounds:
        """The best exponent of worst-case regret: (d + 1) / (d + 2) for d = MaxMinCOV."""
        if not self.metric:
            return dimension(
                0,
                _exponent(self.cov.upper),
                reason="without the triangle inequality only zooming's bound, "
                "(COV + 1)/(COV + 2), is proved",
                given=[("COV", self.cov)],
            )
        d = self.max_min_cov
        reason = "(d + 1)/(d + 2) for d = MaxMinCOV (Kleinberg, Slivkins and Upfal)"
        if d.lower == 0:
            reason += (
                "; at d = 0 their theorem is only an upper bound, and a fixed payoff can cost less"
            )
        return dimension(
            _exponent(d.lower), _exponent(d.upper), reason=reason, given=[("MaxMinCOV", d)]
        )

    def named(self) -> dict[str, Bounds]:
        """Return the three dimensions under the names that the paper gives them."""
        return {"COV": self.cov, "MinCOV": self.min_cov, "MaxMinCOV": self.max_min_cov}

    def explain(self) -> str:
        """Return the derivation of each dimension."""
        return "\n".join(f"{name}: {value.explain()}" for name, value in self.named().items())

    def __repr__(self) -> str:
        return f"<{', '.join(f'{name} {value}' for name, value in self.named().items())}>"


def _exponent(d: Real) -> Real:
    return 1 if d is INFINITY else tidy((d + 1) / (d + 2))


def homogeneous(value: Bounds, *, regular: bool = True) -> Dimensions:
    """Return the dimensions of a space whose open sets all have this COV."""
    return Dimensions(value, value, value, regular)


class Space(ABC):
    """A compact set of points with a distance. Spaces are immutable values.

    To define one, write `distance`, `diameter`, `__contains__` and `sample`. Then override
    the flags and `derive_` hooks that you can vouch for: the library takes them as proved,
    and `metricspaces.testing.check_space` tests them.
    """

    # ----- What every space has

    @abstractmethod
    def distance(self, u: Point, v: Point) -> Real:
        """Return the distance. Built-in spaces give an int, a Fraction or a SymPy value."""

    @property
    @abstractmethod
    def diameter(self) -> Real:
        """The largest distance."""

    @abstractmethod
    def __contains__(self, point: object) -> bool: ...

    @abstractmethod
    def sample(self, rng: Rng) -> Point:
        """Draw a point."""

    # ----- What a space claims

    @property
    def is_metric(self) -> bool:
        """Whether the triangle inequality holds. If not, this is a quasi-distance."""
        return True

    @property
    def is_ultrametric(self) -> bool:
        """Whether d(u, w) <= max(d(u, v), d(v, w)) is known to hold."""
        return False

    @property
    def is_empty(self) -> bool:
        """Whether there is no point. Only subsets, such as the fat points, can be empty."""
        return False

    def finite_points(self) -> Collection[Point] | None:
        """Return all the points if they are known to be finitely many, else None."""
        return None

    # ----- What a space can prove

    def derive_covering_number(self, r: Real, time_limit: float) -> Bounds | int | None:
        """The fewest sets of diameter <= r, for 0 < r < diameter. The witness is the sets."""
        return None

    def derive_ball_covering_number(self, r: Real, time_limit: float) -> Bounds | int | None:
        """The fewest closed r-balls centred in the space. The witness is the centres."""
        return None

    def derive_packing_number(self, r: Real, time_limit: float) -> Bounds | int | None:
        """The most points pairwise more than r apart. The witness is the points."""
        return None

    def derive_net(self, r: Real) -> Collection[Point] | None:
        """Points more than r apart, with every point at most r from one of them."""
        return None

    def derive_dimensions(self) -> Dimensions | None:
        """COV, MinCOV and MaxMinCOV."""
        return None

    def derive_local_dimension(self, point: Point) -> Bounds | None:
        """The least COV of a neighbourhood. Not needed where MinCOV equals COV."""
        return None

    def derive_fat_points(self, d: Real) -> Space | None:
        """The points of local dimension above d, for MinCOV <= d < COV."""
        return None

    def root_cell(self) -> Cell | None:
        """One `Cell` that holds the whole space. It brings a Cover oracle and nets with it."""
        return None

    # ----- Finer structure, which the built-in spaces share among themselves

    _counts_are_final = False  # Whether general laws can add nothing to the three numbers.

    @property
    def _extent(self) -> Real:
        """An upper bound on the diameter, for the spaces whose diameter may be undecided."""
        return exact(self.diameter, "the diameter")

    @property
    def _is_perfect(self) -> bool:
        """Whether covers, by sets or by balls, always have a packing that proves them least."""
        return self.is_ultrametric

    @property
    def _constituents(self) -> Sequence[Space]:
        """The spaces that this one is built from."""
        return ()

    @property
    def _listed_in(self) -> Space | None:
        """The ambient space, if this one is just a list of its points."""
        return None

    @property
    def _is_compact(self) -> bool:
        return all(part._is_compact for part in self._constituents)

    def _read_radius(self, r: Any) -> Any:
        """A scale as this space reads it: a float may stand for one of a file's long decimals."""
        for part in self._constituents:
            r = part._read_radius(r)
        return r

    def _float_distance(self, u: Point, v: Point) -> float:
        """The distance up to rounding, quickly."""
        distance = self.distance(u, v)
        return distance if isinstance(distance, float) else to_float(exact(distance))

    def _embedding(self) -> tuple[Callable[[Point], tuple[float, ...]], float] | None:
        """An isometry into real coordinates, and the p of the norm there."""
        return None

    def _region(self, sharp: bool) -> Region | None:
        """The space as a region to search. A sharp one is told the radii of the balls."""
        return None

    def _local_dimensions(self, limit: Real) -> Iterable[Real] | None:
        """Every value up to `limit` that the local dimension takes, and perhaps others."""
        return None

    def _layers(self, d: Real) -> Layers | None:
        """A d-fat decomposition, where taking fat points over and over would not reach it."""
        return None

    def _closed_parts(self) -> Sequence[Space]:
        """Closed subsets that make up the space, where it is put together from some."""
        return [self]

    def _without(self, closed: Space) -> Space | None:
        """The rest of the space, where that is a space of the same kind."""
        return None

    def _includes(self, other: Space) -> bool | None:
        """Whether `other`, a subset of the same ambient space, lies within this one."""
        return None

    def _nearest(self, point: Point) -> Sequence[Point] | None:
        """Points nearest to `point` of the ambient space, one for each way of approach."""
        return None

    def _extremes(self) -> Collection[Point] | None:
        """Points among which lies a farthest one from any point of the ambient space."""
        return self.finite_points()

    def _approaches(self, point: Point, center: Point) -> bool | None:
        """Whether `point` is a limit of points that are strictly nearer to `center`."""
        return False if self.is_ultrametric or self.finite_points() is not None else None

    def _doubling(self, factor: Real) -> Bounds | None:
        """The most sets of diameter factor * r that a set of diameter r can need."""
        return None

    def _jumps(self) -> Iterator[Real] | None:
        """Falling scales, between two of which N(r) keeps its value at the lower one."""
        return None

    def _envelope(self, below: Real) -> tuple[Real, Real] | None:
        """A pair (C, D) with N(r) <= C * r**-D for every r < below."""
        return None


class Value(Space):
    """A built-in space. It equals another that was built from the same arguments."""

    @abstractmethod
    def _key(self) -> tuple[Any, ...]:
        """The arguments that determine the space."""

    @cached_property
    def _hash(self) -> int:
        return hash(self._key())

    def __eq__(self, other: object) -> bool:
        return other is self or (type(other) is type(self) and self._key() == other._key())

    def __hash__(self) -> int:
        return self._hash

    def __getstate__(self) -> dict[str, Any]:
        # Strings hash differently in another process.
        return {name: value for name, value in vars(self).items() if name != "_hash"}

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_") and name in vars(self):
            raise AttributeError(f"spaces are immutable: build a new one to change {name!r}")
        super().__setattr__(name, value)


def as_space(candidate: Any) -> Space:
    """Return a `Space` for any object that has the four members of one."""
    if isinstance(candidate, Space) and isinstance(candidate, Hashable):
        return candidate
    members = ("distance", "diameter", "__contains__", "sample")
    if missing := [name for name in members if not hasattr(candidate, name)]:
        hint = "; use parse() for an expression or load() for a file" * isinstance(candidate, str)
        raise InputError(f"{candidate!r} is not a space: it lacks {', '.join(missing)}{hint}")
    return _Adopted(candidate)


def building_blocks(space: Space) -> Iterator[Space]:
    """Yield a space and everything that it is built from."""
    yield space
    for part in dict.fromkeys(space._constituents):
        yield from building_blocks(part)


def declarer(space: Space, hook: str) -> str | None:
    """Return the name of the user's class that gives this hook, or None if it is the library's."""
    if str(getattr(getattr(space, hook), "__module__", "")).startswith("metricspaces._"):
        return None
    return type(space._inner if isinstance(space, _Adopted) else space).__name__


def declared(space: Space, hook: str, answer: Any) -> Bounds:
    """Return a hook's answer as `Bounds`, marked as declared unless the library proved it."""
    bounds = answer if isinstance(answer, Bounds) else Bounds(answer)
    if (owner := declarer(space, hook)) is None:
        return bounds
    why = "" if bounds.reason in ("", "declared") else f": {bounds.reason}"
    return Bounds(
        bounds.lower,
        bounds.upper,
        reason=f"declared by {owner}, not checked{why}",
        witness=bounds.witness,
        given=bounds.given,
    )


def require_point(space: Space, point: Point) -> None:
    """Raise an `InputError` unless `point` is in `space`."""
    if point not in space:
        raise InputError(f"{point!r} is not a point of {brief(space)}", witness=point)


def brief(space: object, width: int = 100) -> str:
    """Return a name for a space that fits in a message."""
    text = str(space)
    return text if len(text) <= width else text[: width - 3] + "..."


class _Adopted(Value):
    """A user's object that has the members of a space but is not a hashable `Space`."""

    def __init__(self, inner: Any) -> None:
        self._inner = inner
        for name in vars(Space):
            if name.startswith(("derive_", "root_cell", "finite_points")) and hasattr(inner, name):
                setattr(self, name, getattr(inner, name))

    def _key(self) -> tuple[Any, ...]:
        return (id(self._inner),)

    def distance(self, u: Point, v: Point) -> Real:
        return self._inner.distance(u, v)

    @property
    def diameter(self) -> Real:
        return self._inner.diameter

    def __contains__(self, point: object) -> bool:
        return point in self._inner

    def sample(self, rng: Rng) -> Point:
        return self._inner.sample(rng)

    @property
    def is_metric(self) -> bool:
        return bool(getattr(self._inner, "is_metric", True))

    @property
    def is_ultrametric(self) -> bool:
        return bool(getattr(self._inner, "is_ultrametric", False))

    def __repr__(self) -> str:
        return repr(self._inner)
