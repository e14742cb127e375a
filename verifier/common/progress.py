"""How long work reports on itself without printing."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[int, int | None], None]
"""Called with the work done so far and the total, or None if the total is unknown."""


def silent(done: int, total: int | None) -> None:
    """The Progress that shows nothing."""
