"""What the benchmarks share: clocks, whole-process measurements, the corpus, and Markdown tables."""

import csv
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

VERIFIER = (sys.executable, "-m", "verifier")
# A child's peak memory starts at its parent's, so commands are started from a bare interpreter.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print("\\0", os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss)
"""


def corpus():
    """The folder of reference values and published codes."""
    folder = Path(os.environ.get("VERIFIER_CORPUS", ""), "")
    if not (folder / "codes.tsv").is_file():
        sys.exit("this benchmark needs VERIFIER_CORPUS to name the reference corpus")
    return folder


def corpus_rows(name):
    """The rows of one of the corpus's tables, as dicts."""
    with (corpus() / name).open(newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def timed(function, repeats=1):
    """The function's result, and its least wall time in seconds over `repeats` calls."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        best = min(best, time.perf_counter() - start)
    return result, best


@dataclass(frozen=True)
class Process:
    """A finished command: its output, wall time, and the peak memory of its largest process."""

    out: str
    seconds: float
    mebibytes: float


def measured(*command):
    """Run a command that must succeed."""
    run = subprocess.run([sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)], stdout=subprocess.PIPE, text=True)
    out, _, figures = run.stdout.rpartition("\0")
    code, seconds, kibibytes = map(float, figures.split())
    if code:
        sys.exit(f"exit code {code:g} from {command}")
    return Process(out, seconds, kibibytes / 1024)


def duration(seconds):
    """Three significant digits, in ms or s."""
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def print_markdown(header, rows):
    """A table. Rows are printed as they come, so `rows` may be a generator that does the work."""
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
