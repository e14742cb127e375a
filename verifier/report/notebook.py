"""What values show in a notebook: SVG text, or None when there is no picture worth the wait and the repr will do."""

from verifier.errors import Unsupported
from verifier.model import AbsorbingSet, Trajectory
from verifier.report.drawing import tanner_svg
from verifier.report.layout import can_lay_out
from verifier.solvers import ThresholdResult

_MOST_POINTS = 100_000


def set_svg(absorbing_set: AbsorbingSet) -> str | None:
    """The set's Tanner graph. It needs no matplotlib, which is why the other two import that only when called."""
    return tanner_svg(absorbing_set) if can_lay_out(absorbing_set) else None


def threshold_svg(result: ThresholdResult) -> str | None:
    """The picture of `threshold --plot`."""
    from verifier.report.figures import figure_svg
    from verifier.report.plots import threshold_figure

    try:
        return figure_svg(threshold_figure(result)) if can_lay_out(result.absorbing_set) else None
    except Unsupported:
        return None


def trajectory_svg(trajectory: Trajectory) -> str | None:
    """The picture of `trace --plot`."""
    from verifier.report.figures import figure_svg
    from verifier.report.plots import trajectory_figure

    points = len(trajectory.states) * trajectory.dynamics.absorbing_set.message_count
    return figure_svg(trajectory_figure(trajectory)) if points <= _MOST_POINTS else None
