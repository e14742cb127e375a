"""The sweep beside z3's optimiser and a HiGHS MILP, on the same sets in one run, and then on larger sets alone."""

import random
import statistics
import sys
import tempfile
from fractions import Fraction
from functools import partial
from pathlib import Path

import z3
from harness import VERIFIER, corpus_rows, duration, measured, print_markdown, timed

from verifier import threshold
from verifier.model import parse_set
from verifier.topologies import random_set

sys.path.append(str(Path(__file__).parents[1] / "examples"))
from milp_solver import milp_threshold

MILP_MOST_NODES = 24  # at 40, one set takes half a minute


def z3_solve(absorbing_set):
    """z3's best encoding, and the time of its solve alone."""
    llr, x = z3.Real("llr"), [z3.Real(f"x{j}") for j in range(absorbing_set.message_count)]
    optimizer = z3.Optimize()
    for j, source in enumerate(absorbing_set.sources):
        drive = z3.Sum([llr, *(x[i] for i in absorbing_set.inputs[j])]) + absorbing_set.unsatisfied_checks[source]
        optimizer.add(x[j] >= -1, x[j] <= 1, z3.Or(x[j] == 1, x[j] >= drive))
    optimizer.add(z3.Or([value < 1 for value in x]))
    objective = optimizer.maximize(llr)
    _, seconds = timed(optimizer.check)
    return Fraction(str(objective.upper_values()[1])), seconds


def times(edges):
    """Seconds for the sweep, the sweep with its check, z3 and HiGHS, which must all agree."""
    # Each solve gets a set of its own, so that none finds the message tables cached.
    fresh = [parse_set(edges) for _ in range(7)]
    result, unchecked = timed(lambda: threshold(fresh.pop(), check=False), repeats=3)
    _, checked = timed(lambda: threshold(fresh.pop()), repeats=3)
    (absorbing_set,) = fresh
    by_z3, z3_seconds = min(
        (z3_solve(absorbing_set) for _ in range(3 if absorbing_set.a <= 40 else 1)), key=lambda r: r[1]
    )
    assert by_z3 == result.value
    if absorbing_set.a > MILP_MOST_NODES:
        return unchecked, checked, z3_seconds, None
    by_milp, milp_seconds = timed(partial(milp_threshold, absorbing_set.edges, absorbing_set.degrees))
    assert abs(by_milp - result.value) < 1e-4
    return unchecked, checked, z3_seconds, milp_seconds


def comparison():
    classes = {"a <= 10": [row["graph6"] for row in corpus_rows("thresholds/degree3.tsv")]}
    for row in corpus_rows("thresholds/large.tsv"):
        classes.setdefault(f"({row['a']},{row['b']})", []).append(row["edges"])
    for name, members in classes.items():
        columns = zip(*map(times, members), strict=True)
        unchecked, checked, by_z3, by_milp = (column[0] and statistics.mean(column) for column in columns)
        milp = [duration(by_milp), f"{by_milp / unchecked:,.0f}"] if by_milp else ["not run", ""]
        ratios = [f"{by_z3 / unchecked:.1f}", f"{by_z3 / checked:.1f}"]
        yield name, len(members), duration(unchecked), duration(checked), duration(by_z3), *ratios, *milp


def whole_commands():
    runs = [measured(*VERIFIER, "threshold", "paper-5-3") for _ in range(5)]
    yield "`paper-5-3`", "1", duration(min(run.seconds for run in runs)), f"{runs[0].mebibytes:.0f} MiB"
    for a, scale in ((100, "1"), (1000, "1"), (3000, "1"), (100, "3/4"), (1000, "3/4")):
        with tempfile.NamedTemporaryFile("w") as file:
            print(random_set(random.Random(a), a, a // 5).edge_text, file=file, flush=True)
            run = measured(*VERIFIER, "threshold", file.name, "--scale", scale)
        yield f"random ({a},{a // 5})", scale, duration(run.seconds), f"{run.mebibytes:.0f} MiB"


if __name__ == "__main__":
    ratios = ["z3 / sweep", "z3 / checked", "HiGHS", "HiGHS / sweep"]
    print_markdown(["sets", "count", "sweep", "sweep, checked", "z3", *ratios], comparison())
    print_markdown(["`verifier threshold` on", "scale", "time", "peak memory"], whole_commands())
