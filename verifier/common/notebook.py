"""Lets a value draw itself in a notebook."""

import importlib
from collections.abc import Callable
from typing import Any


def drawn_by(function: str) -> Callable[[Any], str | None]:
    """A `_repr_svg_` method that calls this function of `verifier.report.notebook`.

    It is found by name and on use, since drawing lies above the values drawn, and matplotlib is slow to import.
    """

    def draw(value: Any) -> str | None:
        svg: str | None = getattr(importlib.import_module("verifier.report.notebook"), function)(value)
        return svg

    return draw
