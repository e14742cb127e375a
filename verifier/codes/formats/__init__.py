"""One reader for each format of a code's file, and `read_code`, which picks one by content."""

from verifier.codes.formats import alist, shifts
from verifier.codes.formats.hints import Hints, Orientation
from verifier.codes.formats.table import read_table
from verifier.codes.matrix import ParityCheckMatrix
from verifier.common.reading import PathLike, read_text
from verifier.common.text import printable

__all__ = ["read_code"]


def read_code(
    path: PathLike,
    *,
    format: str | None = None,
    lifting: int | None = None,
    orientation: Orientation | None = None,
    index_base: int | None = None,
    variable: str | None = None,
) -> ParityCheckMatrix:
    """The parity-check matrix in an alist or .qc file."""
    table = read_table(read_text(path), printable(path))
    read = shifts.read_qc if format == "qc" or shifts.resembles_qc(table) else alist.read
    return read(table, Hints(lifting, orientation, index_base, variable))
