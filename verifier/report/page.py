"""The analysis of a code as one HTML file, which holds no script and asks for nothing from outside."""

import base64
import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import jinja2

from verifier.codes.held_offset import widest_bits
from verifier.codes.results import Analysis, SetClass
from verifier.common.rationals import approximately, format_rational
from verifier.common.reading import PathLike
from verifier.common.text import counted, printable
from verifier.common.writing import write_atomically
from verifier.errors import Unsupported
from verifier.report import palette
from verifier.report.analysis_plots import active_sets_by_width, as_example, chart, draw_thresholds, draw_widths
from verifier.report.drawing import tanner_svg
from verifier.report.figures import figure_svg

MOST_NODES_DRAWN = 30_000
"""Classes are drawn, worst first, until they hold this many nodes: 2,500 classes with a = 12."""

_OPEN_CLASSES = 24
_FOLDED_CLASSES = 120


@dataclass(frozen=True)
class _Size:
    """The classes of one (a,b), worst first. `number` is the place of the first among all classes."""

    number: int
    classes: Sequence[SetClass]


def write_page(analysis: Analysis, path: PathLike) -> None:
    """Write the page whole or not at all."""
    write_atomically(path, page_html(analysis))


def page_html(analysis: Analysis) -> str:
    """The page. Equal analyses give equal text."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("verifier.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"printable": printable, "exact": _exact, "rounded": _rounded, "grouped": "{:,}".format}
    nodes = itertools.accumulate(each.a for each in analysis.classes)
    drawn = list(enumerate(analysis.classes[: sum(total <= MOST_NODES_DRAWN for total in nodes)], start=1))
    return environment.get_template("page.html").render(
        analysis=analysis,
        palette=palette,
        counted=counted,
        widest_bits=widest_bits,
        drawing=lambda each: tanner_svg(as_example(analysis, each)),
        charts=_charts(analysis),
        sizes=_sizes(analysis),
        drawn=len(drawn),
        first=drawn[:_OPEN_CLASSES],
        folds=[drawn[start : start + _FOLDED_CLASSES] for start in range(_OPEN_CLASSES, len(drawn), _FOLDED_CLASSES)],
    )


def _charts(analysis: Analysis) -> list[tuple[str, str | None]]:
    """Each chart's description, and its SVG in base64: as an image, it keeps its ids and styles to itself."""
    if not analysis.classes:
        return []
    active = "; ".join(f"{count:,} at ±{width}" for width, count in active_sets_by_width(analysis).items())
    charts: list[tuple[str, str | None]] = []
    for description, draw in (
        ("The thresholds of the classes, by size", draw_thresholds),
        (f"Active sets by message width: {active}", draw_widths),
    ):
        try:
            charts.append((description, base64.b64encode(figure_svg(chart(draw, analysis)).encode()).decode()))
        except Unsupported as reason:
            charts.append((f"{description}: {reason}.", None))
    return charts


def _sizes(analysis: Analysis) -> list[_Size]:
    numbered: dict[tuple[int, int], list[tuple[int, SetClass]]] = defaultdict(list)
    for number, each in enumerate(analysis.classes, start=1):
        numbered[each.a, each.b].append((number, each))
    return [_Size(group[0][0], [each for _, each in group]) for _, group in sorted(numbered.items())]


def _exact(value: Fraction) -> str:
    return format_rational(value).replace("-", "−")


def _rounded(value: Fraction) -> str:
    return approximately(value).replace("-", "−")
