"""The SET argument, or the code and nodes that stand for it."""

from dataclasses import dataclass

import click

from verifier.cli.code_options import CodeOptions, code_options
from verifier.cli.options import INTEGERS, bundled, degrees_option
from verifier.common.text import printable
from verifier.model import AbsorbingSet, parse_set
from verifier.model.notations import MatrixKind
from verifier.model.sets import Degrees

SET_HELP = (
    "SET is a file (edges, JSON, graph6 or a 0/1 matrix), edges such as 0-1,1-2,0-2, graph6, or one of paper-4-4, "
    "paper-5-3, paper-4-0, paper-7-3. Or cut the set out of a parity-check matrix, with --code and --nodes."
)


@dataclass(frozen=True)
class NamedSet:
    """A set, the code file that it was cut from if any, and what was assumed in reading that file."""

    absorbing_set: AbsorbingSet
    code: str | None = None
    assumptions: tuple[str, ...] = ()

    def describe(self) -> None:
        """Print the set, and how its nodes are numbered if the user's numbers differ."""
        print(f"Set {self.absorbing_set}")
        labels = self.absorbing_set.labels
        if self.code or labels != tuple(range(len(labels))):
            origin = f"columns of {self.code}" if self.code else "nodes given as"
            print(printable(f"Nodes 0 to {len(labels) - 1} are the {origin}: {','.join(map(str, labels))}"))
        for assumption in self.assumptions:
            print(printable(assumption))

    def to_dict(self) -> dict[str, object]:
        return {"nodes": list(self.absorbing_set.labels), "assumptions": list(self.assumptions)}


def _build(
    set_text: str | None,
    code: str | None,
    nodes: tuple[int, ...] | None,
    degrees: Degrees | None,
    trapping_set: bool,
    matrix: MatrixKind | None,
    code_reading: CodeOptions,
) -> NamedSet:
    if set_text is not None and code is None and nodes is None:
        return NamedSet(parse_set(set_text, degrees, trapping_set=trapping_set, matrix=matrix))
    if set_text is not None or code is None or nodes is None:
        raise click.UsageError("give either SET (such as paper-5-3 or 0-1,1-2,0-2), or --code FILE with --nodes")
    if degrees is not None:
        raise click.UsageError("--degrees does not go with --code: the column weights are the matrix's")
    parity_checks = code_reading.read(code)
    absorbing_set = code_reading.cut(parity_checks, nodes, trapping_set)
    punctured = any(parity_checks.punctured[node - code_reading.base] for node in nodes)
    note = "The set has punctured columns. They are treated like the others here, and not held at 0."
    return NamedSet(absorbing_set, code, parity_checks.assumptions + (note,) * punctured)


notation_options = bundled(
    degrees_option,
    click.option("--trapping-set", is_flag=True, help="Admit an elementary set that is not absorbing."),
    click.option(
        "--matrix",
        type=click.Choice(["submatrix", "routing"]),
        help="What a 0/1 matrix in SET is: the set's columns of H, or the paper's A.  [default: by content]",
    ),
)
"""Passes the keywords of `parse_set`."""
cutting_options = bundled(
    click.option("--code", metavar="FILE", help="A parity-check matrix: alist, .qc and others."),
    click.option("--nodes", type=INTEGERS, help="The set's columns in --code, counted from 0."),
)
"""Passes `code` and `nodes`."""
set_options = bundled(
    click.argument("set_text", metavar="[SET]", required=False),
    notation_options,
    cutting_options,
    code_options,
    named=_build,
)
"""Passes `named`, a NamedSet."""
