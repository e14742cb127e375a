"""Real codes: their parity-check matrices, their files, and the absorbing sets in them."""

import importlib
from typing import TYPE_CHECKING, Any

from verifier.codes.formats import read_code
from verifier.codes.matrix import ParityCheckMatrix
from verifier.codes.set_lists import SetList, read_set_list

if TYPE_CHECKING:
    from verifier.codes.analysis import analyze, analyze_sets
    from verifier.codes.results import Analysis, SetClass

__all__ = [
    "Analysis",
    "ParityCheckMatrix",
    "SetClass",
    "SetList",
    "analyze",
    "analyze_sets",
    "read_code",
    "read_set_list",
]

# Reading a file should not pay for the libraries of the analysis.
_LAZY = {"Analysis": "results", "SetClass": "results", "analyze": "analysis", "analyze_sets": "analysis"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_LAZY[name]}"), name)
