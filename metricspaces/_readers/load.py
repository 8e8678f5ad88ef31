"""`load`: from a path to a space."""

from pathlib import Path
from typing import Any

from metricspaces._space import Space


def load(path: str | Path, **options: Any) -> Space:
    """Read a taxonomy of "A > B > C" lines."""
    from metricspaces._trees.taxonomy import Taxonomy

    lines = Path(path).read_text(encoding="utf-8").splitlines()
    names = (line.split(" - ", 1)[-1] for line in lines if line and not line.startswith("#"))
    return Taxonomy.from_paths(tuple(name.split(" > ")) for name in names)
