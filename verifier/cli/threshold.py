"""`verifier threshold`: the exact threshold of one set, and what it means for a decoder."""

from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import click

from verifier.cli import options
from verifier.cli.command import Command
from verifier.cli.output import print_json, print_written, progress_bar
from verifier.cli.set_options import SET_HELP, NamedSet, set_options
from verifier.common.progress import Progress
from verifier.common.rationals import approximately, format_rational
from verifier.common.text import counted
from verifier.model import Claim, Decoder, FixedPointDecoder
from verifier.model.fixed_point import caveats, fewest_message_bits, least_message_max
from verifier.solvers import METHODS, Method, Pruning, Search, ThresholdResult, threshold

if TYPE_CHECKING:
    from verifier.symbolic import Derivation

_GUARANTEES = {"saturation": "all its messages reach +1", "decision": "all its bits are decided correctly"}
_USUAL_CHANNEL_MAX = 7

_pruning_options = options.bundled(
    click.option("--no-test-1", is_flag=True, help="Tree: switch off the paper's Test 1."),
    click.option("--no-test-2", is_flag=True, help="Tree: switch off the paper's Test 2."),
    click.option("--no-subtree-bound", is_flag=True, help="Tree: switch off the subtree bound, as published."),
    click.option("--lambda-max", type=options.RATIONAL, default="1", help="Tree: look no higher.  [default: 1]"),
    pruning=lambda no_test_1, no_test_2, no_subtree_bound, lambda_max: Pruning(
        not no_test_1, not no_test_2, not no_subtree_bound, lambda_max
    ),
)


@click.command(
    "threshold",
    cls=Command,
    help=f"Compute and certify the exact threshold of one set.\n\n{SET_HELP}",
    epilog="Example: verifier threshold paper-5-3 --scale 3/4 --certificate proof.json",
)
@options.channel_options
@options.message_options
@options.decoder_options
@options.offset_steps_option
@options.claim_option
@click.option("--certificate", type=options.OUTPUT_FILE, help="Write the proof, for `verifier check`.")
@click.option("--explain", is_flag=True, help="Derive the threshold, and give it as a function of the scale.")
@click.option("--latex", is_flag=True, help="Print that derivation alone, as LaTeX.")
@click.option("--plot", type=options.PLOT_FILE, help="Draw the set and its least equilibrium (.png, .svg, .pdf).")
@options.json_option
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="sweep",
    show_default=True,
    help="The solver. `all` runs each that applies, and fails if they differ.",
)
@_pruning_options
@set_options
def command(
    named: NamedSet,
    decoder: Decoder,
    claim: Claim,
    channel_max: int | None,
    message_max: int | None,
    certificate: Path | None,
    explain: bool,
    latex: bool,
    plot: Path | None,
    as_json: bool,
    method: Method,
    pruning: Pruning,
) -> None:
    if message_max and not channel_max:
        raise click.UsageError("a message width needs --channel-max or --channel-bits beside it")
    if pruning.lambda_max < 1 and (certificate or explain or latex or plot or channel_max):
        raise click.UsageError("--lambda-max may hide the threshold, so it gives no proof, plot or verdict")
    widths = FixedPointDecoder(channel_max, message_max, decoder) if channel_max and message_max else None
    with progress_bar(method) as progress:
        result = threshold(named.absorbing_set, decoder, claim, method=method, pruning=pruning, progress=progress)
        both = _both_claims(result)
        derivation = _derive(result, progress) if explain or latex else None
    if plot:
        from verifier.report.figures import save_figure
        from verifier.report.plots import threshold_figure

        save_figure(threshold_figure(result), plot)
    if certificate:
        result.certificate.write(certificate)
    if as_json:
        content = result.to_dict() | named.to_dict() | {f"{name}_threshold": value for name, value in both.items()}
        if channel_max:
            content |= {"channel_max": channel_max, "message_max": message_max}
            content["fewest_message_bits"] = fewest_message_bits(result.value, channel_max)
            content["fixed_offset_bits"] = _fixed_offset_bits(result, widths) if widths and decoder.offset else None
            content["active"] = not widths.deactivates(result.value) if widths else None
        if derivation:
            content["derivation"] = derivation.to_dict() | ({"latex": derivation.latex()} if latex else {})
        print_json(content | {"caveats": list(caveats(decoder, message_max))})
    elif derivation and latex:
        print(derivation.latex())
    else:
        named.describe()
        _print_threshold(result, both)
        if not result.capped:
            _print_meaning(result, channel_max or _USUAL_CHANNEL_MAX, widths)
        _print_methods(result)
        if derivation:
            print(f"\n{derivation.text()}")
        print_written(Certificate=certificate, Plot=plot)


def _both_claims(result: ThresholdResult) -> dict[str, Fraction | None]:
    """Both thresholds, each certified, or neither if the search was capped."""
    if result.capped:
        return dict.fromkeys(_GUARANTEES)
    other: Claim = "decision" if result.claim == "saturation" else "saturation"
    return {result.claim: result.value, other: threshold(result.absorbing_set, result.decoder, other).value}


def _derive(result: ThresholdResult, progress: Progress) -> "Derivation":
    from verifier.symbolic import explain

    return explain(result.absorbing_set, result.decoder, result.claim, progress=progress)


def _exact_and_rounded(value: Fraction) -> str:
    return format_rational(value) + (f" (about {approximately(value)})" if value.denominator > 1 else "")


def _print_threshold(result: ThresholdResult, both: dict[str, Fraction | None]) -> None:
    print(f"Decoder: {result.decoder}, with values in units of the largest message")
    if result.capped:
        print(f"Threshold: at least {format_rational(result.value)}. The search stopped there, at --lambda-max.")
        return
    name = "Threshold" if result.claim == "saturation" else "Decision threshold"
    print(f"{name}: {_exact_and_rounded(result.value)}, exact, certificate checked")
    if not result.attained:
        print(
            "This supremum is not attained: every lower LLR has a bad equilibrium, and the threshold itself has none."
        )
    for claim, value in both.items():
        if value is not None and value != result.value:
            print(f"{claim.capitalize()} threshold: {_exact_and_rounded(value)}; above that, {_GUARANTEES[claim]}")


def _print_meaning(result: ThresholdResult, channel_max: int, widths: FixedPointDecoder | None) -> None:
    tau = result.value
    print(f"If every channel LLR on the set is above {format_rational(tau)}, {_GUARANTEES[result.claim]}.")
    if (least := least_message_max(tau, channel_max)) is None:
        print("No channel saturation deactivates the set, since its threshold is not negative.")
    else:
        print(f"Saturating the channel below {format_rational(-tau)} of the largest message deactivates the set.")
        needed = f"±{format_rational(least)} ({fewest_message_bits(tau, channel_max)} bits)"
        if not result.decoder.offset:
            print(f"With channel values in ±{channel_max}, that takes messages in {needed}.")
        elif not widths:
            print(f"With channel values in ±{channel_max}, that takes messages in {needed}, if the offset grows too.")
    if widths:
        verdict = "is DEACTIVATED" if widths.deactivates(tau) else "stays ACTIVE"
        print(f"With channel values in ±{widths.channel_max} and messages in ±{widths.message_max}, it {verdict}.")
        if result.decoder.offset:
            print(widths.describe_offset())
    print(*caveats(result.decoder, widths.message_max if widths else None), sep="\n")
    if widths and result.decoder.offset:
        _print_held_offset(result, widths)


def _fixed_offset_bits(result: ThresholdResult, widths: FixedPointDecoder) -> int | None:
    from verifier.codes.held_offset import recovering_widths

    return min(recovering_widths(result.absorbing_set, widths, result.claim), default=None)


def _print_held_offset(result: ThresholdResult, widths: FixedPointDecoder) -> None:
    from verifier.codes.held_offset import widest_bits

    opening = f"With its rounding, and the offset held at {widths.offset_text}, the integer decoder"
    if bits := _fixed_offset_bits(result, widths):
        print(f"{opening} needs messages of {bits} bits to recover.")
    else:
        print(f"{opening} was not seen to recover at any width up to {widest_bits(widths)} bits.")


def _print_methods(result: ThresholdResult) -> None:
    for name, search in result.searches.items():
        print()
        _print_search(name, search, result)
    if result.method == "all":
        ran = ["sweep", *result.searches]
        print(f"\nSolvers that agree: {', '.join(ran)}" if result.searches else "\nOnly the sweep applies.")
        for reason in result.skipped.values():
            print(f"Left out: {reason.partition(';')[0]}")


def _print_search(name: str, search: Search, result: ThresholdResult) -> None:
    effort, winner = search.effort, search.winner
    print(f"{name}: {counted(effort.nodes, 'node')} visited, {counted(effort.lps_solved, 'LP')} solved")
    if name == "tree":
        print(
            f"  pruned: {effort.pruned_by_test_1:,} by Test 1, {effort.pruned_by_test_2:,} by Test 2, "
            f"{effort.pruned_by_subtree_bound:,} by the subtree bound"
        )
    names = [result.absorbing_set.message_name(j) for j in range(len(winner.messages))]
    saturated = [message for j, message in enumerate(names) if j not in winner.unsaturated]
    values = (f"{names[j]}={winner.messages[j]}" for j in sorted(winner.unsaturated))
    print(f"  winning pattern saturates: {' '.join(saturated) or 'no message'}")
    print(f"  its LP solution: LLR={winner.llr} {' '.join(values)}")
