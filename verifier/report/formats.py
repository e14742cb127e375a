"""Which files a figure can be saved as. This is decided without matplotlib, so before any long work."""

from pathlib import Path

from verifier.common.reading import PathLike
from verifier.common.text import printable
from verifier.common.writing import require_writable
from verifier.errors import InputError

FIGURE_FORMATS = ("png", "svg", "pdf")


def figure_format(path: PathLike, where: str = "path") -> str:
    """The format that a file's suffix names. `where` names the path's origin in an error.

    >>> figure_format("floor.PNG")
    'png'
    """
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in FIGURE_FORMATS:
        raise InputError(f"{where}: expected a file name that ends in .png, .svg or .pdf, got '{printable(path)}'")
    return suffix


def figure_path(text: str, where: str) -> Path:
    """A path that a figure can be saved to: its suffix is known and it is writable."""
    figure_format(text, where)
    require_writable(text)
    return Path(text)
