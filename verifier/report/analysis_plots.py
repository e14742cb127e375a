"""The pictures of a code's analysis: thresholds against the channel's saturation, and active sets against width."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from verifier.codes.held_offset import recovers
from verifier.codes.results import Analysis, SetClass
from verifier.common.text import counted, printable
from verifier.model import ASSUMPTION, AbsorbingSet, FixedPointDecoder
from verifier.model.fixed_point import WIDEST_BITS, bits_for, fewest_message_bits, largest_magnitude
from verifier.report import palette
from verifier.report.figures import new_figure, plottable
from verifier.report.labels import decoder_label, equals
from verifier.report.set_plot import draw_set

USUAL_CHANNEL_MAX = 7

_MOST_ROWS = 16
_MOST_WIDTHS = 7
_MOST_VECTOR_MARKS = 3_000
_CLASSES_DRAWN = 4


def analysis_figure(analysis: Analysis) -> Figure:
    """The worst classes, drawn above both charts."""
    with new_figure(10, 6.2) as figure:
        name = f"{printable(analysis.name)[:60]}: " * bool(analysis.name)
        found = (
            f"{counted(analysis.set_count, 'absorbing set')} in {counted(len(analysis.classes), 'class', 'classes')}"
        )
        incomplete = "" if analysis.complete else " (INCOMPLETE)"
        figure.suptitle(f"{name}{found}{incomplete}, {decoder_label(analysis.decoder)}", fontweight="bold")
        figure.supxlabel(f"{analysis.caveats[0].split('. ')[0].rstrip('.')}. {ASSUMPTION}", fontsize=8, wrap=True)
        if analysis.classes:
            grid = figure.add_gridspec(2, 1, height_ratios=(1, 1.45), hspace=0.04)
            worst = analysis.classes[:_CLASSES_DRAWN]
            for axes, each in zip(
                figure.add_subfigure(grid[0]).subplots(1, len(worst), squeeze=False)[0], worst, strict=True
            ):
                draw_set(axes, as_example(analysis, each))
                caption = f"({each.a},{each.b}): {counted(each.count, 'set')}, τ {equals(each.threshold)}"
                axes.set_title(caption, loc="center", fontsize=10, color=_colour(each.active))
            left, right = figure.add_subfigure(grid[1]).subplots(
                1, 2, width_ratios=(1.25, 1), gridspec_kw={"wspace": 0.08}
            )
            draw_thresholds(left, analysis)
            draw_widths(right, analysis)
    return figure


def chart(draw: Callable[[Axes, Analysis], None], analysis: Analysis) -> Figure:
    """`draw_thresholds` or `draw_widths` as a figure of its own."""
    with new_figure(5.8, 3.8) as figure:
        draw(figure.subplots(), analysis)
    return figure


def as_example(analysis: Analysis, each: SetClass) -> AbsorbingSet:
    """The class's set, labelled with the columns of its example."""
    return replace(each.absorbing_set, labels=tuple(node + analysis.index_base for node in each.example))


def draw_thresholds(axes: Axes, analysis: Analysis) -> None:
    """A row for each size and a mark for each threshold in it, with a line at −L if both widths are known."""
    sizes = sorted({(each.a, each.b) for each in analysis.classes})
    sets: Counter[tuple[Fraction, tuple[int, int], bool | None]] = Counter()
    for each in analysis.classes:
        sets[each.threshold, (each.a, each.b), each.active] += each.count
    row = {size: place for place, size in enumerate(sizes)}
    crowding = min(1, _MOST_ROWS / len(sizes))
    axes.scatter(
        [plottable(threshold) for threshold, _, _ in sets],
        [row[size] for _, size, _ in sets],
        s=[crowding * (24 + 22 * math.log10(count)) for count in sets.values()],
        c=[_colour(active) for _, _, active in sets],
        edgecolors="white",
        linewidths=0.5 * crowding,
        zorder=3,
        rasterized=len(sets) > _MOST_VECTOR_MARKS,
    )
    labelled = sizes[:: math.ceil(len(sizes) / _MOST_ROWS)]
    axes.set_yticks([row[size] for size in labelled], [f"({a},{b})" for a, b in labelled])
    axes.set(ylim=(len(sizes) - 0.4, -0.6 - 0.09 * len(sizes)), ylabel="size (a,b)")
    axes.set_xlabel(f"{analysis.claim} threshold τ (larger marks: more sets)")
    axes.update_datalim([(0, 0)])
    axes.set_title("Thresholds")
    if decoder := analysis.fixed_point:
        level = -float(decoder.channel_level)
        axes.update_datalim([(level, 0)])
        axes.margins(x=0.12)
        left, right = axes.get_xlim()
        left = min(left, level - (right - level) / 4)  # room for the word beside the line
        axes.axvline(level, color=palette.INK, linewidth=1, linestyle="--")
        axes.axvspan(level, right, color=palette.UNSAFE, alpha=0.08, linewidth=0)
        axes.set_xlim(left, right)
        for words, x, side, active in (("deactivated", 0.015, "left", False), ("active", 0.985, "right", True)):
            axes.text(x, 0.98, words, color=_colour(active), ha=side, va="top", transform=axes.transAxes)
        axes.set_title(f"Thresholds against −L = −{decoder.channel_max}/{decoder.message_max}")


def active_sets_by_width(analysis: Analysis) -> dict[int, int]:
    """For some largest messages M, the sets that stay active: from the channel's width to the one that clears most.

    An offset whose steps are known keeps them, and the counts are then the integer decoder's.
    """
    channel_max, classes = analysis.channel_max or USUAL_CHANNEL_MAX, analysis.classes
    if held := analysis.held_offset:
        return {
            width: sum(each.count for each in classes if not recovers(each.absorbing_set, held, each.claim, width))
            for width in _widths_shown(analysis, [analysis.fixed_offset_clearing_bits])
        }
    widths = _widths_shown(analysis, (fewest_message_bits(each.threshold, channel_max) for each in classes))
    decoders = (FixedPointDecoder(channel_max, width) for width in widths)
    return {
        decoder.message_max: sum(each.count for each in classes if not decoder.deactivates(each.threshold))
        for decoder in decoders
    }


def _widths_shown(analysis: Analysis, needed_bits: Iterable[int | None]) -> list[int]:
    first = min(bits_for(analysis.channel_max or USUAL_CHANNEL_MAX), WIDEST_BITS)
    last = min(max([first + 2, *filter(None, needed_bits)]), WIDEST_BITS)
    bits = [*range(first, last)[: _MOST_WIDTHS - 1], last]
    return sorted({*map(largest_magnitude, bits), *filter(None, [analysis.message_max])})


def draw_widths(axes: Axes, analysis: Analysis) -> None:
    """A bar for each message width. The width that was asked about is in bold."""
    active = active_sets_by_width(analysis)
    at_least = "" if analysis.complete else "≥"
    bars = axes.bar(range(len(active)), list(active.values()), width=0.62, color=palette.UNSAFE)
    labels = axes.bar_label(bars, [f"{at_least}{count:,}" for count in active.values()], padding=2)
    axes.set_xticks(range(len(active)), [_width_label(width) for width in active], fontsize=9 if len(active) < 7 else 8)
    for width, label, tick in zip(active, labels, axes.get_xticklabels(), strict=True):
        label.set_color(_colour(bool(active[width])))
        if width == analysis.message_max:
            label.set_fontweight("bold")
            tick.set(fontweight="bold", color=palette.INK)
    axes.set(ylim=(0, 1.14 * max(1, *active.values())), yticks=[], xlabel="message width")
    axes.spines["left"].set_visible(False)
    axes.grid(visible=False)
    if held := analysis.held_offset:
        axes.set_xlabel(f"message width (bit-exact, offset held at {held.offset_text})")
    elif analysis.decoder.offset:
        axes.set_xlabel("message width (the offset grows with it)")
    if analysis.channel_max is None:
        axes.set_title(f"Active sets, if channel values were in ±{USUAL_CHANNEL_MAX}")
    else:
        axes.set_title(f"Active sets, with channel values in ±{analysis.channel_max}")


def _width_label(message_max: int) -> str:
    return f"{bits_for(message_max)} bits" + (f"\n±{message_max}" if message_max < 10**5 else "")


def _colour(active: bool | None) -> str:
    return palette.INK if active is None else palette.UNSAFE if active else palette.SAFE
