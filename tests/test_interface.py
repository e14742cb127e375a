"""The compatibility promise: interface.txt lists every public name, signature, flag and JSON key.

A line that is gone breaks somebody's program. A new one is a new promise: add it to the file on purpose.
"""

import importlib
import inspect
import sys
from pathlib import Path

from verifier.cli.main import COMMANDS, group

SNAPSHOT = Path(__file__).with_name("interface.txt")
TANNER = Path(__file__).parents[1] / "examples" / "tanner.qc"
PACKAGES = "model certificates certificates.coq lp solvers symbolic topologies atlas crosscheck codes simulation"
MODULES = ["verifier", *(f"verifier.{name}" for name in f"errors strategies testing {PACKAGES}".split())]
WIDTHS = ("--channel-max", 7, "--message-max", 15)
ALWAYS_ZERO = "import sys\nfor line in sys.stdin: print(0, flush=True)"
RUNS = [
    ("threshold", "Bw", "--method", "all", "--latex", "--certificate", "proof.json", *WIDTHS),
    ("trace", "Bw", "--llr", 0),
    ("atlas", "--max-a", 4, "--store", "atlas.db", "--jobs", 1),
    ("check", "proof.json", "atlas.db", "sets.txt", "--jobs", 1),
    ("crosscheck", "--max-a", 3, "--", sys.executable, "-c", ALWAYS_ZERO),
    ("crosscheck", "--max-a", 3, "--", sys.executable, "-c", "pass"),
    ("analyze", TANNER, "--max-a", 4, "--max-b", 4, "--jobs", 1, *WIDTHS),
    ("analyze", TANNER, "--sets", "sets.txt", "--jobs", 1),
    ("simulate", "--code", TANNER, "--nodes", "0,2,77,139", "--frames", 8, "--bias", 1, "--jobs", 1),
]


def signature(function):
    parameters = [
        parameter.replace(annotation=parameter.empty, default=parameter.empty if required else ...)
        for parameter in inspect.signature(function).parameters.values()
        for required in [parameter.default is parameter.empty]
        if parameter.name != "self" and not parameter.name.startswith("_")
    ]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def is_ours(value):
    return getattr(value, "__module__", "").startswith("verifier")


def describe(path, value):
    if inspect.isclass(value) and issubclass(value, BaseException):
        yield f"{path} < {' '.join(base.__name__ for base in value.__bases__)}"
    elif inspect.isclass(value):
        yield path + signature(value)
        members = {name for base in value.__mro__ if is_ours(base) for name in vars(base)}
        for name in members.union(getattr(value, "__dataclass_fields__", ())):
            if not name.startswith("_"):
                member = getattr(value, name, None)
                method = inspect.isroutine(member) and callable(member) and name in members
                yield f"{path}.{name}{signature(member) if method else ''}"
    else:
        yield path + (signature(value) if inspect.isfunction(value) else "")


def python_lines():
    described = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            path, value = f"{module.__name__}.{name}", getattr(module, name)
            first = described.setdefault(id(value), path)
            yield from describe(path, value) if first == path else [f"{path} = {first}"]


def flag_lines():
    for name in COMMANDS:
        for option in group.get_command(None, name).params:
            for flag in (*option.opts, *option.secondary_opts):
                if flag.startswith("-"):
                    yield f"{name} {flag}"
                    yield from (f"{name} {flag} {choice}" for choice in getattr(option.type, "choices", ()))


def key_lines(path, content):
    if isinstance(content, list):
        for item in content:
            yield from key_lines(f"{path}[]", item)
    elif isinstance(content, dict):
        for key, value in content.items():
            yield f"{path}.{key}"
            yield from key_lines(f"{path}.{key}", value)


def test_the_interface_is_the_one_that_was_promised(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sets.txt").write_text("0 2 77 139\n")
    lines = {*python_lines(), *flag_lines()}
    for name, *arguments in RUNS:
        lines.update(key_lines(f"{name} JSON", cli(name, "--json", *arguments).json))
    Path("interface.txt").write_text("".join(f"{line}\n" for line in sorted(lines)))
    promised = set(SNAPSHOT.read_text().splitlines())
    assert sorted(promised - lines) == [], "gone or changed; a signature may only gain optional parameters"
    assert sorted(lines - promised) == [], f"new; if that is meant, copy {tmp_path / 'interface.txt'} to tests/"
