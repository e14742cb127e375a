"""The whole `verifier analyze` command, once compiled: published codes against their targets, and growth with length.

Reading alone is in reading.py.
"""

import json
import tempfile
from pathlib import Path

import numpy as np
from harness import VERIFIER, corpus, duration, measured, print_markdown

from verifier.codes import ParityCheckMatrix

# The file, the range, the target in seconds, and a count that is known from elsewhere.
PUBLISHED = (
    ("tanner.qc", 8, 4, 3, {(8, 2): 465, (8, 4): 5_115}),
    ("tanner.qc", 12, 4, 20, {(12, 2): 930, (12, 4): 180_885}),
    ("MACKAY_4000_8000.alist", 8, 4, 20, {(6, 4): 236, (7, 3): 3}),
    ("Margulis2640.1320.3.alist", 12, 4, None, {(4, 4): 1_320}),
    ("H2048_8023an.mat", 8, 8, None, {(8, 8): 14_272}),
)
LENGTHS = (1_000, 10_000, 100_000)
GROWTH_RANGE = (6, 4)


def analyzed(path, max_a, max_b):
    widths = ("--channel-bits", 4, "--message-bits", 6)
    process = measured(*VERIFIER, "analyze", path, "--max-a", max_a, "--max-b", max_b, *widths, "--json")
    result = json.loads(process.out)
    assert result["complete"]
    sets = sum(each["count"] for each in result["classes"])
    cells = (f"({max_a},{max_b})", f"{result['search']['orbits']:,}", f"{sets:,}", len(result["classes"]))
    return process, result["classes"], (*cells, duration(process.seconds), f"{process.mebibytes:.0f} MiB")


def published_rows():
    for name, max_a, max_b, target, known in PUBLISHED:
        process, classes, cells = analyzed(corpus() / "codes" / name, max_a, max_b)
        for size, count in known.items():
            assert sum(each["count"] for each in classes if (each["a"], each["b"]) == size) == count, (name, size)
        yield name, *cells, f"{target} s: {'met' if process.seconds <= target else 'MISSED'}" if target else "none"


def random_code(length):
    """Column weight 3 and row weight 6: three layers of checks, each a random partition of the columns."""
    rng, layer = np.random.default_rng(length), -(-length // 6)
    rows = np.concatenate([k * layer + rng.permutation(length) // 6 for k in range(3)])
    return ParityCheckMatrix.from_ones(3 * layer, length, rows, np.tile(np.arange(length), 3))


def growth_rows(folder):
    previous = None
    for length in LENGTHS:
        path = folder / f"{length}.alist"
        path.write_text(random_code(length).to_alist())
        process, _, cells = analyzed(path, *GROWTH_RANGE)
        yield f"{length:,}", *cells, f"{process.seconds / previous:.1f}" if previous else ""
        previous = process.seconds


def main():
    analyzed(corpus() / "codes" / "tanner.qc", 4, 4)  # compiles the search, if that is still to do
    columns = ("range", "orbits", "sets", "classes", "time", "memory of one process")
    print_markdown(("code", *columns, "target"), published_rows())
    with tempfile.TemporaryDirectory() as folder:
        print_markdown(("random (3,6) code of length", *columns, "time over the row above"), growth_rows(Path(folder)))


if __name__ == "__main__":
    main()
