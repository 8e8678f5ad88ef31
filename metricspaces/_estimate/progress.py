"""How the estimators tell a caller that they are at work."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TypeAlias

Advance: TypeAlias = Callable[[int], object]
Progress: TypeAlias = Callable[[str, int], AbstractContextManager[Advance]]


@contextmanager
def silent(task: str, total: int) -> Iterator[Advance]:
    """Show nothing."""
    yield lambda done: None


@contextmanager
def bar(task: str, total: int) -> Iterator[Advance]:
    """Show a bar on standard error, if that is a terminal."""
    from tqdm import tqdm

    with tqdm(desc=task, total=total, unit="", unit_scale=True, leave=False, disable=None) as shown:
        yield shown.update
