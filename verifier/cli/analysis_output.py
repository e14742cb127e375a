"""What `verifier analyze` prints and writes. Classes are numbered from 1 in the order of the table, everywhere."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from verifier.cli.output import complain, print_table
from verifier.common.rationals import approximately, format_rational
from verifier.common.text import counted, printable
from verifier.common.writing import require_writable, write_atomically
from verifier.errors import OutputError

if TYPE_CHECKING:
    from verifier.codes.results import Analysis, SetClass

_WIDTH = 110


def certificate_folder(text: str, where: str) -> Path:
    """A folder that can be written in, or made in one that exists. It is made only once there is something to write."""
    folder = Path(text)
    try:
        if folder.exists() and not folder.is_dir():
            raise OutputError(f"{where}: {printable(text)} is a file, and a folder is needed")
        require_writable(folder / "certificate.json" if folder.exists() else folder)
    except OSError as error:
        raise OutputError(f"{where}: cannot use {printable(text)}: {error.strerror}") from error
    return folder


def print_analysis(analysis: Analysis, top: int) -> None:
    """The code, the conclusion, the `top` worst classes, and the limits."""
    print(f"{printable(analysis.name)}: {analysis.code}; {analysis.decoder}")
    _print_sentences(analysis.assumptions)
    print()
    _print_sentences(analysis.conclusion)
    print()
    if shown := analysis.classes[:top]:
        rows = [_cells(analysis, number, each) for number, each in enumerate(shown, start=1)]
        print_table(list(rows[0]), [list(row.values()) for row in rows], ">" * (len(rows[0]) - 1) + "<")
        if more := len(analysis.classes) - len(shown):
            print(f"... and {counted(more, 'class', 'classes')} with no higher threshold: see --top, --csv or --json.")
        print()
        _print_sentences([_legend(analysis)])
    _print_sentences(analysis.caveats)


def print_gate(analysis: Analysis) -> None:
    """The outcome of --require-safe."""
    print()
    _print_sentences(
        ["SAFE, within these limits." if analysis.safe else f"NOT SHOWN SAFE: {'; '.join(analysis.objections)}."]
    )


def _print_sentences(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(textwrap.fill(printable(sentence), _WIDTH, subsequent_indent="  ", break_on_hyphens=False))


def _cells(analysis: Analysis, number: int, each: SetClass) -> dict[str, object]:
    fully = {0: "none", each.count: "all"}.get(each.fully_absorbing, f"{each.fully_absorbing:,}")
    cells: dict[str, object] = {
        "class": number,
        "(a,b)": f"({each.a},{each.b})",
        "sets": f"{'' if analysis.counts_all(each) else '>='}{each.count:,}",
        "fully": fully if analysis.counts_all(each) else f">={each.fully_absorbing:,}",
        "saturation": _readable(each.saturation.value),
        "decision": _readable(each.decision.value),
    }
    if analysis.channel_max is not None:
        cells["bits"] = (each.fixed_offset_bits if analysis.held_offset else each.fewest_message_bits) or "none"
    if run := each.bit_exact:
        cells["exact model"] = "ACTIVE" if each.active else "deactivated"
        some = f" on {run.failing:,}" * (run.failing < each.count)
        failure = "bits right, unsaturated" if run.only_unsaturated else run.outcome.upper()
        cells["bit-exact"] = f"recovers in {run.iterations}" if run.outcome == "recovers" else failure + some
    return cells | {"example": ",".join(str(node + analysis.index_base) for node in sorted(each.example))}


def _readable(threshold: Fraction) -> str:
    return format_rational(threshold) + f" ({approximately(threshold)})" * (threshold.denominator >= 100)


def _legend(analysis: Analysis) -> str:
    from verifier.codes.held_offset import widest_bits

    parts = [
        "a: nodes; b: unsatisfied checks; fully: sets that are fully absorbing",
        "saturation, decision: the channel LLR, in units of the largest message, above which every message "
        "saturates or every bit is right",
    ]
    if held := analysis.held_offset:
        parts.append(
            f"bits: the narrowest messages, up to {widest_bits(held)} bits, at which the integer decoder recovers with "
            f"the offset held at {held.offset_text}"
        )
    elif analysis.channel_max is not None:
        parts.append("bits: the narrowest messages that deactivate the class")
    if analysis.fixed_point:
        parts.append("bit-exact: flooding iterations at worst, rounding towards zero")
    return f"{'; '.join(parts)}; example: columns, counted from {analysis.index_base}."


def write_classes(analysis: Analysis, path: Path) -> None:
    """One CSV row a class. `complete` keeps a table from a stopped run from passing for a whole one."""
    from verifier.report import write_csv

    thresholds = ["saturation_threshold", "decision_threshold"]
    header = ["class", "a", "b", "count", "fully_absorbing", "punctured", *thresholds, "fewest_message_bits"]
    header += ["fixed_offset_bits", "active", "bit_exact", "iterations", "example", "edges", "degrees"]
    header += ["scale", "offset", "claim", "channel_max", "message_max", "complete"]
    rows = (
        [
            *(number, each.a, each.b, each.count, each.fully_absorbing, each.punctured),
            *(
                each.saturation.value,
                each.decision.value,
                each.fewest_message_bits,
                each.fixed_offset_bits,
                each.active,
            ),
            *((each.bit_exact.outcome, each.bit_exact.iterations) if each.bit_exact else (None, None)),
            " ".join(str(node + analysis.index_base) for node in each.example),
            each.absorbing_set.edge_text,
            each.absorbing_set.degree_text,
            *(analysis.decoder.scale, analysis.decoder.offset, analysis.claim),
            *(analysis.channel_max, analysis.message_max, analysis.complete),
        ]
        for number, each in enumerate(analysis.classes, start=1)
    )
    write_csv(path, header, rows, decimals=thresholds)


def write_sets(analysis: Analysis, path: Path) -> None:
    """Every set as `(a, b) v1 v2 ...`, class by class."""
    lines = [f"# columns counted from {analysis.index_base}{'' if analysis.complete else '; INCOMPLETE'}"]
    for number, each in enumerate(analysis.classes, start=1):
        lines.append(f"# class {number}")
        for nodes in each.sets or ():
            lines.append(f"({each.a}, {each.b}) {' '.join(str(node + analysis.index_base) for node in nodes)}")
    write_atomically(path, "\n".join(lines) + "\n")


def write_certificates(analysis: Analysis, folder: Path) -> None:
    """Two files a class, such as `class-1-a8-b2-saturation.json`. Those of other runs are kept, with a warning."""
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise OutputError(f"cannot make {printable(folder)}: {error.strerror}") from error
    others = set(folder.glob("class-*.json"))
    for number, each in enumerate(analysis.classes, start=1):
        for result in (each.saturation, each.decision):
            path = folder / f"class-{number}-a{each.a}-b{each.b}-{result.claim}.json"
            result.certificate.write(path)
            others.discard(path)
    if others:
        complain(
            f"{folder} also holds {counted(len(others), 'certificate')} of another run, such as {min(others).name}"
        )
    elif not analysis.classes:
        complain(f"{folder} got no certificate, since there is no class")
