"""The incremental form of any oracle, its own or through an adapter."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from metricspaces import InputError, Ordinal
from oracles._protocols import Ball, CoverOracle, CoverTracker, DCoverOracle, Point


def tracker(
    oracle: CoverOracle | DCoverOracle, ordinal: int | Ordinal | None = None
) -> CoverTracker:
    """Return a fresh tracker for a Cover oracle, or for one set of a D-Cover oracle.

    An oracle with nothing but `uncovered` gets an adapter, which passes it all the balls, in
    the order in which they were first set, at every question.
    """
    if not callable(getattr(oracle, "uncovered", None)):
        raise InputError(
            f"{type(oracle).__name__} is not an oracle: it has no uncovered() method. "
            "For a space, pass oracles.cover_oracle(space)"
        )
    leading = () if ordinal is None else (ordinal,)
    own: Callable[..., CoverTracker] | None = getattr(oracle, "tracker", None)
    return own(*leading) if own else _Adapter(partial(oracle.uncovered, *leading))


class _Adapter:
    history_free = True

    def __init__(self, ask: Callable[[list[Ball]], Point | None]) -> None:
        self._ask = ask
        self._balls: dict[Hashable, Ball] = {}

    def set_ball(self, key: Hashable, center: Point, radius: Any, /) -> None:
        self._balls[key] = Ball(center, radius)

    def uncovered(self) -> Point | None:
        return self._ask(list(self._balls.values()))
