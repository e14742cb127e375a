"""A simulation's error rates, each beside its certified verdict.

A point with no hits has no place on a logarithmic axis, and is never drawn as a rate: it goes in a strip underneath.
"""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from verifier.common.rationals import approximately, format_rational
from verifier.model import ASSUMPTION
from verifier.report import palette
from verifier.report.figures import new_figure
from verifier.simulation import Point, Simulation
from verifier.simulation.estimates import CONFIDENCE
from verifier.simulation.experiment import SNR_NAMES

MOST_PANELS = 12

_PANELS_ACROSS = 2
_MARKERS = "osD^vP"
_KEY = f"Bars: {CONFIDENCE:.0%} intervals. Hollow: too few weights. Verdicts are certified. {ASSUMPTION}"


def simulation_figure(simulation: Simulation) -> Figure:
    """`floor_figure` for several sets at one SNR, and `snr_figure` otherwise."""
    several_sets = len(simulation.first_points) > 1
    return (floor_figure if several_sets and len(simulation.experiment.snr) == 1 else snr_figure)(simulation)


def snr_figure(simulation: Simulation) -> Figure:
    """Frame error rate against SNR: a panel for each of the first `MOST_PANELS` sets, and a curve for each width."""
    sets = simulation.first_points
    shown = sets[:MOST_PANELS]
    across = min(len(shown), _PANELS_ACROSS)
    down = -(-len(shown) // across)
    with new_figure(max(8.0, 5.2 * across), 5.2 * down) as figure:
        panels = figure.add_gridspec(down, across)
        for place, first in enumerate(shown):
            axes, strip = _axes_over_strip(figure, panels[place])
            curves = _by_width([point for point in simulation.points if point.number == first.number])
            for index, curve in enumerate(curves):
                _draw(axes, strip, index, [(point.snr, point) for point in curve], "error_rate", joined=True)
            graph = first.target.absorbing_set
            axes.set_title(f"Set {first.number}: ({graph.a},{graph.b}), threshold τ = {_short(first.threshold)}")
            axes.set_ylabel("Frame error rate due to the set")
            strip.set_xlabel(f"{SNR_NAMES[simulation.experiment.snr_kind]} (dB)")
            _finish(axes, strip, [f"{_level(c[0])}: {'active' if c[0].active else 'deactivated'}" for c in curves])
        left_out = f"The first {len(shown)} of {len(sets):,} sets. " if len(sets) > len(shown) else ""
        figure.supxlabel(left_out + _KEY, fontsize=8, color=palette.MUTED)
    return figure


def floor_figure(simulation: Simulation) -> Figure:
    """Bit error rate against threshold, at the first SNR. Sets left of a width's line, τ < −L, are deactivated."""
    experiment = simulation.experiment
    curves = _by_width([point for point in simulation.points if point.snr == experiment.snr[0]])
    with new_figure(9.0, 6.0) as figure:
        axes, strip = _axes_over_strip(figure, figure.add_gridspec(1, 1)[0])
        labels = []
        for index, curve in enumerate(curves):
            _draw(axes, strip, index, [(float(p.threshold), p) for p in curve], "bit_error_rate", joined=False)
            deactivated = sum(not point.active for point in curve)
            labels.append(f"{_level(curve[0])}: {deactivated:,} of {len(curve):,} sets deactivated")
            if deactivated:
                labels[-1] += " (left of the line)"
                for each in (axes, strip):
                    level = curve[0].setup.decoding.arithmetic.channel_level
                    each.axvline(-float(level), color=_style(index)["color"], linestyle="--", linewidth=1)
        axes.set_title(f"Error floor against threshold, at {SNR_NAMES[experiment.snr_kind]} = {experiment.snr[0]:g} dB")
        axes.set_ylabel("Bit error rate due to one set")
        strip.set_xlabel("Threshold τ")
        _finish(axes, strip, labels)
        figure.supxlabel(_KEY, fontsize=8, color=palette.MUTED)
    return figure


def _by_width(points: Sequence[Point]) -> list[list[Point]]:
    ordered = sorted(points, key=lambda point: (point.message_max, point.snr))
    return [list(curve) for _, curve in itertools.groupby(ordered, lambda point: point.message_max)]


def _axes_over_strip(figure: Figure, place: Any) -> tuple[Axes, Axes]:
    upper, lower = place.subgridspec(2, 1, height_ratios=(8, 1), hspace=0)
    axes = figure.add_subplot(upper, yscale="log")
    axes.tick_params(labelbottom=False)
    return axes, figure.add_subplot(lower, sharex=axes)


def _draw(axes: Axes, strip: Axes, index: int, placed: list[tuple[float, Point]], rate: str, *, joined: bool) -> None:
    style = _style(index)
    if joined:
        heights = [getattr(point, rate) or float("nan") for _, point in placed]
        axes.plot([x for x, _ in placed], heights, color=style["color"], linewidth=1.2)
    for x, point in placed:
        if not (point.tally.interval and point.error_rate):
            strip.plot([x], [-index], **style)
            continue
        height = getattr(point, rate)
        low, high = (end / point.error_rate * height for end in point.tally.interval)
        axes.plot([x, x], [low, high], color=style["color"], linewidth=0.8)
        axes.plot([x], [height], markerfacecolor="white" if point.few_weights else None, **style)


def _finish(axes: Axes, strip: Axes, labels: list[str]) -> None:
    if all(line.get_marker() == "None" for line in axes.lines):
        axes.set(yscale="linear", yticks=[])
        axes.text(0.5, 0.5, "No frame locked", transform=axes.transAxes, ha="center", color=palette.MUTED)
    strip.set(ylim=(0.3 - len(labels), 0.7), yticks=[(1 - len(labels)) / 2], yticklabels=["no hits"])
    strip.grid(False, axis="y")
    axes.legend([Line2D([], [], **_style(index)) for index in range(len(labels))], labels)


def _style(index: int) -> dict[str, Any]:
    color, marker = palette.SERIES[index % len(palette.SERIES)], _MARKERS[index % len(_MARKERS)]
    return {"color": color, "marker": marker, "markersize": 5, "linestyle": "none"}


def _level(point: Point) -> str:
    return f"L = {point.setup.channel.channel_max}/{point.message_max}"


def _short(value: Fraction) -> str:
    return text if len(text := format_rational(value)) <= 16 else f"about {approximately(value)}"
