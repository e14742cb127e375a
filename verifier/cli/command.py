"""What every command checks before it runs."""

import os
from pathlib import Path
from typing import Any

import click

from verifier.cli.options import nonempty


class Command(click.Command):
    """Refuses an empty value, and an output file that would replace an input or another output.

    Outputs are the values of type Path. Any option or argument that is free text may name an input.
    """

    def invoke(self, ctx: click.Context) -> Any:
        inputs: dict[str, str] = {}
        outputs: list[tuple[str, str]] = []
        for parameter in self.params:
            value = ctx.params.get(parameter.name or "")
            name = _name(parameter)
            if isinstance(value, str):
                nonempty(value, name)
            if isinstance(value, Path):
                outputs.append((os.path.realpath(value), name))
            elif value and parameter.type is click.STRING:
                inputs |= {os.path.realpath(text): name for text in ([value] if isinstance(value, str) else value)}
        taken = {path: name for path, name in inputs.items() if os.path.isfile(path)}  # noqa: PTH113 (never raises)
        for path, name in outputs:
            if taken.setdefault(path, name) != name:
                raise click.UsageError(f"{taken[path]} and {name} name the same file, which would be overwritten")
        return super().invoke(ctx)


def _name(parameter: click.Parameter) -> str:
    """As the help spells it: `--csv`, or `SET`."""
    return parameter.opts[0] if isinstance(parameter, click.Option) else parameter.human_readable_name.strip("[]-. ")
