"""`verifier simulate`: a set's share of the error floor, measured on a full integer decoder."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from verifier.cli import options
from verifier.cli.command import Command
from verifier.cli.output import print_json, print_table, print_written, progress_bar
from verifier.cli.simulate_targets import TargetOptions, target_options
from verifier.common.rationals import format_rational
from verifier.common.text import counted, printable
from verifier.common.workers import open_workers
from verifier.model.fixed_point import WIDEST_BITS, largest_magnitude, unit_warnings
from verifier.model.schedules import SCHEDULE_NAMES
from verifier.report import write_csv

if TYPE_CHECKING:
    from verifier.simulation import Point, Simulation


_PAPER_CHANNEL_MAX = 7


def _widths(message_max: tuple[int, ...] | None, message_bits: tuple[int, ...] | None) -> tuple[int, ...] | None:
    if message_bits is None:
        return message_max
    if message_max is not None:
        raise click.UsageError("give --message-max or --message-bits, not both")
    if not all(2 <= bits <= WIDEST_BITS for bits in message_bits):
        raise click.UsageError(f"--message-bits: expected widths from 2 to {WIDEST_BITS}")
    return tuple(map(largest_magnitude, message_bits))


_message_list_options = options.bundled(
    click.option("--message-max", type=options.INTEGERS, help="Messages lie in -M..M.  [default: C,2C+1,4C+3]"),
    click.option("--message-bits", type=options.INTEGERS, help="The same as --message-max 2^(N-1)-1."),
    message_max=_widths,
)


@click.command(
    "simulate",
    cls=Command,
    epilog="Example: verifier simulate --plant paper-5-3 --snr 2.5,3 --channel-max 7 --message-max 7,15,31",
)
@target_options
@click.option("--snr", type=options.RATIONALS, default="2.5", show_default=True, help="Signal-to-noise ratios, in dB.")
@click.option(
    "--snr-kind", type=click.Choice(["es", "eb"]), default="es", show_default=True, help="--snr is Es/N0, or Eb/N0."
)
@options.channel_options
@click.option(
    "--gain", type=options.RATIONAL, help="A channel LLR is round(gain * y), y = ±1 + noise.  [default: (C+1)/2]"
)
@_message_list_options
@options.decoder_options
@options.offset_steps_option
@click.option(
    "--schedule",
    type=click.Choice(list(SCHEDULE_NAMES)),
    default="sequential",
    show_default=True,
    help="Sequential (layered) takes the checks in the order of the rows, and flooding (parallel) all at once.",
)
@click.option(
    "--max-iterations",
    "--iterations",
    "iterations",
    type=options.whole_number(),
    default=20,
    show_default=True,
    metavar="N",
    help="For each frame.",
)
@click.option("--early-stop/--no-early-stop", default=True, help="Stop a frame once all checks hold.  [default: stop]")
@options.claim_option
@click.option(
    "--frames", type=options.whole_number(1), default="10000", show_default=True, help="Frames for each point."
)
@click.option(
    "--bias",
    type=options.RATIONAL,
    help="Lower y on the set by this; 0 is plain Monte Carlo.  [default: by a pilot run]",
)
@click.option(
    "--seed",
    type=options.whole_number(),
    default=0,
    show_default=True,
    metavar="S",
    help="Fixes the random code and the noise.",
)
@options.worker_options
@click.option("--csv", "csv_path", type=options.OUTPUT_FILE, help="Write the points as a table.")
@click.option("--plot", type=options.PLOT_FILE, help="Draw the error rates beside the verdicts (.png, .svg, .pdf).")
@options.json_option
def command(
    wanted: TargetOptions,
    channel_max: int | None,
    jobs: int | None,
    scheduler: str | None,
    csv_path: Path | None,
    plot: Path | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Measure a set's share of the error floor on a bit-exact min-sum decoder, by importance sampling.

    Plant a set in a random code with --plant, or take your own code with --code and either --nodes or --max-a and
    --max-b. The defaults are the paper's: 4-bit channel LLRs (C = 7) and 20 sequential iterations.
    """
    from verifier.simulation import Experiment, simulate

    rate = None if wanted.plant else wanted.rate
    experiment = Experiment(channel_max=channel_max or _PAPER_CHANNEL_MAX, rate=rate, **settings)
    with open_workers(jobs, scheduler) as workers:
        targets, notes = wanted.find(experiment, workers)
        with progress_bar("frames") as progress:
            simulation = simulate(targets, experiment, workers=workers, progress=progress)
    if csv_path:
        _write_table(csv_path, simulation)
    if plot:
        from verifier.report.figures import save_figure
        from verifier.report.simulation_plot import simulation_figure

        save_figure(simulation_figure(simulation), plot)
    if as_json:
        assumptions = list(targets[0].code.assumptions)
        print_json(simulation.to_dict() | {"assumptions": assumptions, "caveats": [*simulation.caveats, *notes]})
        return
    _print_setting(simulation, wanted.code)
    for first in simulation.first_points:
        _print_set(simulation, [point for point in simulation.points if point.number == first.number])
    _print_key(simulation, notes)
    print_written(Table=csv_path, Plot=plot)


def _write_table(path: Path, simulation: Simulation) -> None:
    """Each row stands alone: it has the point, its set, and the settings."""
    rows = []
    for point in simulation.points:
        graph = point.target.absorbing_set
        row = point.to_dict() | {"threshold": point.threshold, "warnings": " ".join(point.warnings)}
        row |= {"edges": graph.edge_text, "degrees": graph.degree_text, "count": point.target.count}
        rows.append(row | {"nodes": " ".join(map(str, graph.labels))} | simulation.experiment.to_dict())
    write_csv(path, list(rows[0]), [list(row.values()) for row in rows], decimals=["threshold"])


def _print_setting(simulation: Simulation, path: str | None) -> None:
    experiment, first = simulation.experiment, simulation.points[0]
    decoding = first.setup.decoding
    if path:
        print(printable(f"Code {path}: {first.target.code}"))
        for assumption in first.target.code.assumptions:
            print(printable(assumption))
    stop = "up to " if decoding.early_stop else ""
    print(f"Decoder: {experiment.decoder}, {stop}{counted(decoding.iterations, f'{decoding.schedule} iteration')}")
    if experiment.decoder.offset:
        steps = (each.arithmetic.describe_offset() for each in experiment.decodings)
        print(*steps, *unit_warnings(experiment.decoder), sep="\n")
    print(f"Channel: y = ±1 + Gaussian noise, quantised as round({experiment.gain:g}·y) in ±{experiment.channel_max}")
    print(f"Sampling: {counted(experiment.frames, 'frame')} a point, seed {experiment.seed}")


def _print_set(simulation: Simulation, points: Sequence[Point]) -> None:
    from verifier.simulation.experiment import SNR_NAMES

    first, snr_name = points[0], SNR_NAMES[simulation.experiment.snr_kind]
    graph, count = first.target.absorbing_set, first.target.count
    print(f"\nSet {f'{first.number} ' if len(simulation.first_points) > 1 else ''}{graph}")
    print(f"At columns {','.join(map(str, graph.labels))} of a code with {first.target.code}{_rate_text(first.rate)}")
    name = "Threshold" if simulation.experiment.claim == "saturation" else "Decision threshold"
    in_class = f"; its class has {count:,} sets" if count > 1 else ""
    print(f"{name}: {format_rational(first.threshold)}, exact, certificate checked{in_class}")
    header = [
        "messages",
        "verdict",
        f"{snr_name} dB",
        "bias",
        "locked",
        "elsewhere",
        "FER",
        "95% interval",
        "BER",
        "ESS",
    ]
    shown = len(header) + (count > 1)
    print_table([*header, "class FER"][:shown], [_row(point)[:shown] for point in points], "<<")
    places: dict[str, list[str]] = {}
    for point in points:
        for warning in point.warnings:
            places.setdefault(warning, []).append(f"±{point.message_max} at {point.snr:g} dB")
    for warning, where in places.items():
        print(f"Warning ({'every row' if len(where) == len(points) > 1 else ', '.join(where)}): {warning}")


def _rate_text(rate: Fraction | None) -> str:
    return f", rate {format_rational(rate)}" if rate else ""


def _row(point: Point) -> list[str]:
    tally, record = point.tally, point.to_dict()
    cells = [f"±{point.message_max}", "active" if point.active else "deactivated", f"{point.snr:g}", f"{point.bias:g}"]
    cells += [f"{tally.locked:,}", f"{tally.elsewhere:,}"]
    if not tally.interval:
        return [*cells, "no hits", *"----"]
    rates = (point.error_rate, *tally.interval, point.bit_error_rate, record["class_error_rate"])
    rate, low, high, bits, in_class = (f"{value:.1e}" for value in rates)
    return [*cells, rate, f"{low} to {high}", bits, f"{tally.effective_samples:,.0f}", in_class]


def _print_key(simulation: Simulation, notes: Sequence[str]) -> None:
    print("\nbias: how far y was lowered on the set. locked, elsewhere: biased frames that end with wrong bits only in")
    print("the set, and outside it. FER, BER: the set's share of the frame and bit error rates, with the bias undone.")
    print("ESS: effective sample size. verdict: deactivated if the threshold is below -(channel max)/(message max).")
    for caveat in (*simulation.caveats, *notes):
        print(printable(caveat))
