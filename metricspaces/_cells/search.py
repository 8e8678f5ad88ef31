"""Branch and bound for a point outside a changing family of balls.

The search keeps a tree of regions between questions. Each leaf is either *held* by a ball that
contains it, or *pending*. A ball that shrinks releases only the leaves that it no longer
contains, and only pending leaves are examined. A new ball is posted at the root, and is handed
down when a pending leaf next needs its neighbours, so no update visits all the balls.
"""

from __future__ import annotations

import heapq
import operator
import random
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from metricspaces._cells.region import Region, Spot
from metricspaces._errors import BudgetError
from metricspaces._exact.quick import ZERO, Quick, float_range, quick, rough

_CROWD = 16  # A pending region that meets more balls is split even after it gave an answer.
_SLACK_SHARE = quick(0.125)


@dataclass(slots=True, eq=False)
class _Ball:
    center: Any
    spot: Spot
    radius: Quick = ZERO
    notice: _Notice | None = None
    held: list[tuple[float, int, _Node]] = field(default_factory=list)  # The farthest first.


@dataclass(slots=True, eq=False)
class _Notice:
    """Says that a ball lies within `reach` of its centre. It lapses when the ball posts another."""

    ball: _Ball
    reach: Quick


@dataclass(slots=True, eq=False)
class _Node:
    region: Region
    parent: _Node | None
    notices: list[_Notice] = field(default_factory=list)
    read: int = 0  # How many of the parent's notices it has seen,
    as_of: int = 0  # and how many the root had by then.


class Search:
    """Finds a point of `region` outside some balls, which are open unless `closed` is set.

    An inexact region counts as covered once it is within `tolerance` of lying in one ball.
    `budget` limits the work of one question.
    """

    def __init__(
        self, region: Region, *, tolerance: Quick, seed: int, budget: int, closed: bool = False
    ) -> None:
        self._region = region
        self._tolerance = None if region.is_exact or tolerance == 0 else tolerance
        self._inside = operator.le if closed else operator.lt
        self._rng = random.Random(seed)
        self._balls: dict[Hashable, _Ball] = {}
        self._tickets = 0
        self._answer: tuple[Any, Spot] | None = None
        self.budget = budget
        self.work = 0
        self._restart()

    def _restart(self) -> None:
        self._root = _Node(self._region, None)
        self._pending = [(0.0, self._ticket(), self._root)]
        for ball in self._balls.values():
            ball.held = []
            self._root.notices += [ball.notice] if ball.notice else []

    def set_ball(self, key: Hashable, center: Any, radius: Quick) -> None:
        """Add a ball, or replace the one with this key."""
        ball = self._balls.get(key)
        if ball is None or not (ball.center is center or _same(ball.center, center)):
            moved = _Ball(center, self._region.locate(center))
            if ball is not None:
                self._resize(ball, ZERO)
            ball = self._balls[key] = moved
        self._resize(ball, radius)
        if len(self._root.notices) > 64 * len(self._balls) + 4096:
            self._restart()  # Lapsed notices would otherwise pile up for ever.

    def _resize(self, ball: _Ball, radius: Quick) -> None:
        grew, ball.radius = radius > ball.radius, radius
        if not grew and ball.notice is not None:
            while ball.held and -ball.held[0][0] >= float_range(radius)[0]:
                self._postpone(heapq.heappop(ball.held)[2])
            return
        if self._answer and self._inside(self._region.between(self._answer[1], ball.spot), radius):
            self._answer = None
        if ball.notice is None or radius > ball.notice.reach:
            self._post(ball)

    def uncovered(self) -> Any:
        """Return a point outside all the balls, or None."""
        limit = self.work + self.budget + 64 * len(self._balls)
        while self._answer is None and self._pending:
            if self.work > limit:
                raise BudgetError(
                    f"the search for an uncovered point used up its budget of {self.budget:,} steps"
                )
            entry = heapq.heappop(self._pending)
            try:
                self._examine(entry[2])
            except BaseException:  # A lost region would later pass for covered.
                heapq.heappush(self._pending, entry)
                raise
        return self._answer[0] if self._answer else None

    def _ticket(self) -> int:
        """Break ties in the heaps by age."""
        self._tickets += 1
        return self._tickets

    def _postpone(self, node: _Node) -> None:
        heapq.heappush(self._pending, (-node.region.size, self._ticket(), node))

    def _examine(self, node: _Node) -> None:
        """Find a ball that holds the region, or a point that none holds, or else split it."""
        region, inside = node.region, self._inside
        balls = self._neighbours(node)
        self.work += 1 + len(balls) // 8
        spans = [(region.far(ball.spot), ball) for ball in balls]
        if self._hold(node, spans):
            return
        discs = [(ball.spot, ball.radius) for ball in balls]
        point = region.probe(discs, self._rng)
        spot = self._region.locate(point)
        blockers = [disc for disc in discs if inside(region.between(spot, disc[0]), disc[1])]
        if not blockers:
            parts = region.split(discs, None) if len(balls) > _CROWD else ()
            self._answer = point, spot
        elif (slack := self._tolerance) is not None and self._hold(
            node, [(far - min(slack, ball.radius * _SLACK_SHARE), ball) for far, ball in spans]
        ):
            return
        elif not (parts := region.split(discs, max(blockers, key=lambda disc: rough(disc[1])))):
            raise BudgetError(
                f"the cell around {point!r} does not split, but is not a single point"
            )
        for part in [_Node(part, node) for part in parts] or [node]:
            self._postpone(part)

    def _hold(self, node: _Node, spans: list[tuple[Quick, _Ball]]) -> bool:
        """Give the node to the ball that can shrink the most before it lets go."""
        holders = [
            (float_range(far)[1], ball) for far, ball in spans if self._inside(far, ball.radius)
        ]
        if holders:
            far, ball = max(holders, key=lambda holder: rough(holder[1].radius) - holder[0])
            heapq.heappush(ball.held, (-far, self._ticket(), node))
        return bool(holders)

    def _neighbours(self, node: _Node) -> list[_Ball]:
        """Hand the new notices down to a leaf, and return the balls that meet it."""
        posted, behind, step = len(self._root.notices), [], node
        while step.parent is not None and step.as_of != posted:
            behind.append((step, step.parent.notices))
            step = step.parent
        for step, above in reversed(behind):
            read, step.as_of = len(above), posted
            step.notices += self._meeting(step.region, above[step.read : read])
            step.read = read
        node.notices = self._meeting(node.region, node.notices[:])
        return [notice.ball for notice in node.notices]

    def _meeting(self, region: Region, notices: list[_Notice]) -> list[_Notice]:
        found = []
        for notice in notices:
            if (ball := notice.ball).notice is notice:
                if self._inside(near := region.near(ball.spot), ball.radius):
                    found.append(notice)
                elif self._inside(near, notice.reach):
                    self._post(ball)  # The old reach keeps raising false alarms.
        return found

    def _post(self, ball: _Ball) -> None:
        ball.notice = _Notice(ball, ball.radius)
        self._root.notices.append(ball.notice)


def _same(center: Any, other: Any) -> bool:
    """Whether two centres are surely one point. Equal numbers of two types may be read apart."""
    if type(center) is tuple and type(other) is tuple:
        return len(center) == len(other) and all(map(_same, center, other))
    return type(center) is type(other) and (center == other) is True
