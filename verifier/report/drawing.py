"""A set as its Tanner graph: circles are nodes, hollow squares satisfied checks, filled squares unsatisfied ones.

The SVG is written directly, since a page holds thousands of them and a notebook should not wait for matplotlib.
"""

from collections.abc import Iterable
from html import escape

from verifier.common.text import printable
from verifier.model import AbsorbingSet
from verifier.report import palette
from verifier.report.layout import CHECK_SIDE, NODE_RADIUS, layout

_UNIT = 100
_PIXELS_PER_EDGE = 80
_MOST_PIXELS = 640
_LABEL_LENGTH = 6


def tanner_svg(absorbing_set: AbsorbingSet) -> str:
    """One `<svg>` element. For a set too large to draw, it says so."""
    placed = layout(absorbing_set)
    if placed is None:
        words = f'<text x="10" y="45" font-size="24" text-anchor="start">{too_large(absorbing_set)}</text>'
        return _svg(absorbing_set, 0j, 6 + 0.7j, words)
    lines = "".join(f"M{'L'.join(map(_point, line))}" for line in (*placed.links, *placed.stubs))
    circles = "".join(f'<circle {_at(node, "cx", "cy")} r="{_length(NODE_RADIUS)}"/>' for node in placed.nodes)
    labels = "".join(
        f'<text {_at(node, "x", "y")} dy=".35em" font-size="{_length(label_height(label))}">{escape(label)}</text>'
        for node, label in zip(placed.nodes, node_labels(absorbing_set), strict=True)
    )
    body = (
        f'<g stroke="{palette.MUTED}" stroke-width="2"><path fill="none" d="{lines}"/>'
        f'<path fill="#fff" d="{_squares(link[1] for link in placed.links)}"/></g>'
        f'<path fill="{palette.UNSAFE}" d="{_squares(stub[1] for stub in placed.stubs)}"/>'
        f'<g fill="{palette.INK}">{circles}</g><g fill="#fff">{labels}</g>'
    )
    return _svg(absorbing_set, *placed.corners, body)


def node_labels(absorbing_set: AbsorbingSet) -> list[str]:
    """The user's names for the nodes, or the nodes' own numbers if some name would not fit in a circle."""
    labels = [printable(label) for label in absorbing_set.labels]
    return labels if max(map(len, labels)) <= _LABEL_LENGTH else [str(node) for node in range(absorbing_set.a)]


def label_height(label: str) -> float:
    """The font size at which a label fits in a node, in the layout's units."""
    return NODE_RADIUS * min(1.15, 2.7 / max(1, len(label)))


def too_large(absorbing_set: AbsorbingSet) -> str:
    """What stands in place of a set that has no layout."""
    return f"A ({absorbing_set.a},{absorbing_set.b}) set, too large to draw"


def _svg(absorbing_set: AbsorbingSet, least: complex, greatest: complex, body: str) -> str:
    size = greatest - least
    pixels = size * min(_PIXELS_PER_EDGE, _MOST_PIXELS / max(size.real, size.imag))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escape(str(absorbing_set))}" '
        f'viewBox="{_point(least)} {_point(size)}" width="{pixels.real:.0f}" height="{pixels.imag:.0f}" '
        f'style="background:#fff" font-family="sans-serif" text-anchor="middle">{body}</svg>'
    )


def _squares(centres: Iterable[complex]) -> str:
    side = _length(CHECK_SIDE)
    return "".join(f"M{_point(centre - CHECK_SIDE * (0.5 + 0.5j))}h{side}v{side}h-{side}z" for centre in centres)


def _at(point: complex, x: str, y: str) -> str:
    return f'{x}="{_length(point.real)}" {y}="{_length(point.imag)}"'


def _point(point: complex) -> str:
    return f"{_length(point.real)} {_length(point.imag)}"


def _length(value: float) -> int:
    return round(_UNIT * value)
