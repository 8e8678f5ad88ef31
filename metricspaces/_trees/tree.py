"""What all trees share: nodes, paths as points, and the ultrametric between them.

Two paths that part at a node are its weight apart, and weights never rise on the way down. So
"at most r apart" is an equivalence, whose classes are the highest nodes of weight <= r and the
leaves above them. Covering, ball covering and packing numbers all count those classes.
"""

from __future__ import annotations

import functools
import itertools
import time
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import networkx as nx

from metricspaces._bounds import Bounds
from metricspaces._cells.tree import Branches, Spans, random_index
from metricspaces._errors import BudgetError, InputError
from metricspaces._exact import Number, Real, at_most, less, positive, show, whole
from metricspaces._lazy import Lazy, lazy_map
from metricspaces._random import Rng
from metricspaces._space import Point, Value, brief

NODE_BUDGET = 10**6


class Node(NamedTuple):
    """A node: its child indexes from the root, its type or name, and its weight."""

    path: tuple[int, ...]
    label: Any
    weight: Real

    @property
    def level(self) -> int:
        """The number of edges from the root."""
        return len(self.path)


class Tree(Value):
    """The base of `TypedTree`, `LazyTree`, `Taxonomy` and the ordinal towers.

    A subset that prunes a tree keeps its child indexes, so its points are points of the whole.
    """

    _counts_are_final = True

    @property
    @abstractmethod
    def root_node(self) -> Node:
        """The root, at level 0."""

    @abstractmethod
    def _spans(self, node: Node) -> Spans:
        """The indexes of the children that this tree keeps."""

    @abstractmethod
    def _child(self, node: Node, index: int) -> Node | None:
        """A child in the unpruned tree, or None if it has no such child."""

    @abstractmethod
    def _address(self, point: Point) -> Callable[[int], tuple[int, ...]]:
        """A function that gives the first n child indexes of a point, with zeros past a leaf."""

    @abstractmethod
    def _parting(self, u: Point, v: Point) -> tuple[int, ...] | None:
        """The path of the node at which two points part, or None if they are equal."""

    @abstractmethod
    def _first_point(self, node: Node) -> Point:
        """The point that keeps to the first child below this node."""

    @abstractmethod
    def _count(self, r: Real, deadline: float) -> Bounds:
        """The number of classes at scale r."""

    # ----- Nodes

    def children(self, node: Node) -> Iterator[Node]:
        """Yield the children of a node, one at a time."""
        return (self._step(node, i) for span in self._spans(node) for i in range(*span))

    def child_count(self, node: Node) -> int:
        """Return the number of children, without listing them where rules give it."""
        return sum(stop - start for start, stop in self._spans(node))

    def edges(self, depth: int | None = None) -> Iterator[tuple[Node, Node]]:
        """Yield (parent, child) level by level, down to `depth` or for ever."""

        def edges_into(level: int) -> Iterator[tuple[Node, Node]]:
            for parent in self._frontier(lambda node: node.level == level - 1):
                if parent.level == level - 1:
                    yield from ((parent, child) for child in self.children(parent))

        for level in itertools.count(1) if depth is None else range(1, whole(depth, "depth") + 1):
            edges = edges_into(level)
            if (first := next(edges, None)) is None:
                return
            yield first
            yield from edges

    def to_networkx(self, depth: int, *, budget: int = 200_000) -> nx.DiGraph[Any]:
        """Return the levels 0 to `depth` as a directed graph of at most `budget` nodes.

        Its nodes are paths of child indexes, with the attributes `label`, `level` and `weight`.
        """
        graph: nx.DiGraph[Any] = nx.DiGraph()
        nodes, depth = [self.root_node], whole(depth, "depth")
        while nodes:
            graph.add_nodes_from(
                (n.path, {"label": n.label, "level": n.level, "weight": n.weight}) for n in nodes
            )
            graph.add_edges_from((n.path[:-1], n.path) for n in nodes if n.path)
            level = nodes[0].level
            if level == depth:
                break
            if (total := len(graph) + sum(map(self.child_count, nodes))) > budget:
                raise BudgetError(
                    f"the levels down to {level + 1} hold {show(total)} nodes, over the budget of "
                    f"{budget:,}: lower the depth, raise the budget, or walk edges() instead"
                )
            nodes = [child for node in nodes for child in self.children(node)]
        return graph

    def _step(self, node: Node, index: int) -> Node:
        if (child := self._child(node, index)) is None:
            raise InputError(f"the node {brief(list(node.path))} has no child {index}")
        return child

    def _keeps(self, node: Node, index: int) -> bool:
        return any(start <= index < stop for start, stop in self._spans(node))

    def _walk(self, path: Iterable[int]) -> Node:
        """Follow kept children. Zeros past a leaf stay at the leaf."""
        node = self.root_node
        for index in path:
            if self._keeps(node, index):
                node = self._step(node, index)
            elif index or self._spans(node):
                raise InputError(
                    f"the node {brief(list(node.path))} at level {node.level} has no child "
                    f"{index}: it has {show(self.child_count(node))} children"
                )
        return node

    def _node_at(self, path: tuple[int, ...]) -> Node:
        """Follow children in the unpruned tree."""
        return functools.reduce(self._step, path, self.root_node)

    def _weight_at(self, path: tuple[int, ...]) -> Real:
        return self._node_at(path).weight

    def _frontier(self, is_last: Callable[[Node], bool]) -> Iterator[Node]:
        """Yield the highest nodes that are last or are leaves, from left to right."""
        stack = [iter([self.root_node])]
        while stack:
            if (node := next(stack[-1], None)) is None:
                stack.pop()
            elif is_last(node) or not self._spans(node):
                yield node
            else:
                stack.append(self.children(node))

    def _is_single(self, label: Any) -> bool:
        """Whether it is known that only one path runs through a node with this label."""
        return False

    # ----- Points

    def point(self, path: Iterable[int] = ()) -> Point:
        """Return the point that takes these child indexes, and then the first child for ever."""
        if not isinstance(path, Iterable):
            raise InputError(f"a path is a list of child indexes, not {path!r}")
        return self._first_point(self._walk(whole(i, "a child index") for i in path))

    def distance(self, u: Point, v: Point) -> Real:
        return 0 if (path := self._parting(u, v)) is None else self._weight_at(path)

    @property
    def is_ultrametric(self) -> bool:
        return True

    @property
    def diameter(self) -> Real:
        return 0 if (fork := self._fork()) is None else fork.weight

    def _fork(self) -> Node | None:
        """The highest node with several children."""
        node = self.root_node
        while not self._is_single(node.label) and (count := self.child_count(node)):
            if count > 1:
                return node
            node = next(self.children(node))
        return None

    def _descend(self, node: Node, rng: Rng, level: float) -> Node:
        """Take uniformly random children down to `level` or to a leaf."""
        while node.level < level and (spans := self._spans(node)):
            node = self._step(node, random_index(spans, rng))
        return node

    def _some_point(self, node: Node, rng: Rng) -> Point:
        """A point below this node, for an oracle to return."""
        return self._first_point(node)

    def _extremes(self) -> Collection[Point]:
        fork = self._fork()
        nodes = [self.root_node] if fork is None else itertools.islice(self.children(fork), 2)
        return [self._first_point(node) for node in nodes]

    def _nearest(self, point: Point) -> Sequence[Point]:
        if point in self:
            return [point]
        node, address = self.root_node, self._address(point)
        while self._keeps(node, index := address(node.level + 1)[-1]):
            node = self._step(node, index)
        return [self._first_point(node)]

    def _region(self, sharp: bool) -> Branches:
        return Branches.below(self, self.root_node)

    # ----- Covers

    def derive_covering_number(self, r: Real, time_limit: float) -> Bounds:
        return self._classes(r, time_limit, lambda node: Subtree(self, node))

    def derive_packing_number(self, r: Real, time_limit: float) -> Bounds:
        return self._classes(r, time_limit, self._first_point)

    derive_ball_covering_number = derive_packing_number

    def _classes(self, r: Real, time_limit: float, present: Callable[[Node], Any]) -> Bounds:
        count = self._count(r, time.monotonic() + time_limit)
        if not count.exact:
            return count

        def is_class(node: Node) -> bool:
            return at_most(node.weight, r) or self._is_single(node.label)

        nodes = Lazy(count.lower, lambda: self._frontier(is_class))
        return Bounds(count.lower, reason=count.reason, witness=lazy_map(present, nodes))


@dataclass(frozen=True, repr=False)
class Subtree:
    """The points below one node: a set of a cover."""

    tree: Tree
    node: Node

    def __contains__(self, point: object) -> bool:
        return point in self.tree and self.tree._address(point)(self.node.level) == self.node.path

    def __repr__(self) -> str:
        return f"<points below {self.node.label!r} at {list(self.node.path)}>"


def read_ratio(ratio: Number, name: str = "the ratio") -> Real:
    """Read a number strictly between 0 and 1."""
    value = positive(ratio, name)
    if not less(value, 1):
        raise InputError(f"{name} must be below 1, not {ratio}")
    return value
