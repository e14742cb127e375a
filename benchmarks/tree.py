"""The tree search on the (12,4) sets, and what each pruning test saves."""

from fractions import Fraction
from functools import partial

from harness import corpus_rows, duration, print_markdown, timed

from verifier.model import parse_set
from verifier.solvers.tree import Pruning, tree

VARIANTS = {
    "all three tests": Pruning(),
    "no Test 1": Pruning(test_1=False),
    "no Test 2": Pruning(test_2=False),
    "no subtree bound (as published)": Pruning(subtree_bound=False),
}


def solve(row, pruning):
    found, seconds = timed(partial(tree, parse_set(row.get("edges") or row["graph6"]), pruning))
    assert found.value == Fraction(row["threshold"])
    return found.effort.nodes, found.effort.lps_solved, seconds


def savings(name, rows, variants):
    baseline = None
    for variant in variants:
        nodes, programs, seconds = map(sum, zip(*(solve(row, VARIANTS[variant]) for row in rows), strict=True))
        baseline = baseline or seconds
        yield (
            f"{len(rows)} {name}",
            variant,
            f"{nodes:,}",
            f"{programs:,}",
            duration(seconds),
            f"{seconds / baseline:.1f}",
        )


if __name__ == "__main__":
    twelve = [row for row in corpus_rows("thresholds/large.tsv") if row["a"] == "12"]
    seven = [row for row in corpus_rows("thresholds/degree3.tsv") if row["a"] == "7"]
    solved = ((row["threshold"], *solve(row, Pruning())) for row in twelve)
    print_markdown(
        ["(12,4) set with threshold", "nodes", "LPs", "time"], ((*row[:3], duration(row[3])) for row in solved)
    )
    # Without the subtree bound, a (12,4) set takes millions of nodes.
    table = [*savings("(12,4) sets", twelve, list(VARIANTS)[:3]), *savings("sets with a = 7", seven, VARIANTS)]
    print_markdown(["sets", "pruning", "nodes", "LPs", "time", "time / all three"], table)
