"""CSV that a program reads back exactly and that a spreadsheet cannot be made to run.

No spelling of a fraction suits both: a spreadsheet may show `1/4` as a date and work `-1/3` out. So a fraction is
written as it is, for programs, and a decimal column beside it serves the spreadsheet.
"""

import csv
import io
import re
from collections.abc import Collection, Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction

from verifier.common.rationals import format_rational
from verifier.common.reading import PathLike
from verifier.common.text import printable
from verifier.common.writing import write_atomically

_NUMBER = re.compile(r"[+-]?\d+(?:/\d+|(?:\.\d+)?(?:[eE][+-]?\d+)?)", re.ASCII)
# Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
_FORMULA_START = re.compile(r'(^|;)(?=[\s"]*[=+\-@＝＋－＠])')
_SPREADSHEET_DIGITS = Context(prec=15)


def write_csv(
    path: PathLike, header: Sequence[str], rows: Iterable[Sequence[object]], *, decimals: Collection[str] = ()
) -> None:
    """Write a table whole or not at all. Each column NAME in `decimals` is followed by a rounded NAME_decimal.

    Fractions are exact, None is empty, and booleans are `true` and `false`. Text that a spreadsheet would take for a
    formula gets a leading apostrophe, and control characters are spelled out.
    """
    doubled = {header.index(name) for name in decimals}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_cell(name + suffix) for i, name in enumerate(header) for suffix in _suffixes(i in doubled))
    for row in rows:
        cells = []
        for column, (_, value) in enumerate(zip(header, row, strict=True)):
            cells.append(_cell(value))
            if column in doubled:
                cells.append(_decimal(value))
        writer.writerow(cells)
    write_atomically(path, text.getvalue())


def _suffixes(doubled: bool) -> tuple[str, ...]:
    return ("", "_decimal") if doubled else ("",)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Fraction | int):
        return format_rational(value)
    text = printable(value)
    return text if _NUMBER.fullmatch(text) else _FORMULA_START.sub(r"\1'", text)


def _decimal(value: object) -> str:
    if not isinstance(value, Fraction | int):
        return ""
    return str(_SPREADSHEET_DIGITS.divide(Decimal(value.numerator), Decimal(value.denominator)))
