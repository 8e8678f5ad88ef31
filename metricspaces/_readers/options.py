"""The choices that settle how a file is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

KINDS = ("taxonomy", "matrix", "points", "graph", "newick")


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `load`. None leaves the choice to the file."""

    kind: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    columns: Sequence[str | int] | None = None
    metric: Any = None
    weight: str | None = None
    tree: int | None = None
    ratio: Any = None
    triangle: str = "check"
    largest_component: bool = False
