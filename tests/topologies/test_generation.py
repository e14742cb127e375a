import csv
import pickle
import subprocess
from collections import Counter

import pytest

from tests.topologies.by_definition import labelled_sets, least_image
from verifier.errors import InputError, LimitExceeded
from verifier.model import AbsorbingSet, parse_set
from verifier.topologies import Family, branches, canonical_form, generate, generation, tanner_girth


@pytest.fixture(scope="module")
def up_to_11():
    return list(generate(11))


def test_the_counts_are_the_known_ones_and_sizes_never_fall(up_to_11):
    counts = [1, 3, 4, 11, 21, 60, 148, 458, 1353]
    assert [found.a for found in up_to_11] == [a for a, count in enumerate(counts, start=3) for _ in range(count)]


def test_the_sets_are_distinct_canonical_and_of_the_family(up_to_11):
    assert len(set(up_to_11)) == len(up_to_11)
    assert all(canonical_form(found) == found and Family().objection(found) is None for found in up_to_11)


def test_the_a4_topologies_by_girth_are_the_known_ones():
    girths = Counter((found.a, tanner_girth(found)) for found in generate(12, Family(min_b=4, max_b=4), min_a=6))
    table = {
        a: [sum(count for (size, girth), count in girths.items() if size == a and girth >= g) for g in (6, 8, 10, 12)]
        for a in (6, 8, 10, 12)
    }
    assert table == {6: [4, 2, 0, 0], 8: [25, 10, 1, 0], 10: [198, 63, 6, 0], 12: [1892, 539, 52, 1]}


@pytest.mark.parametrize(
    "family",
    [Family(girth=8), Family(girth=10), Family(max_b=1), Family(min_b=6), Family(girth=8, min_b=2, max_b=4)],
    ids=str,
)
def test_pruning_loses_nothing_that_filtering_keeps(up_to_11, family):
    kept = [found for found in up_to_11 if found.a <= 9 and family.objection(found) is None]
    assert Counter(generate(9, family)) == Counter(kept) != Counter()


def test_filters_prune_the_search(monkeypatch):
    def shapes_visited(family):
        visited = []
        with monkeypatch.context() as patch:
            patch.setattr(generation, "_children", lambda *given: visited.append(given) or children(*given))
            list(generate(9, family, min_a=9))
        return len(visited)

    children = generation._children
    unfiltered = shapes_visited(Family())
    assert all(shapes_visited(family) < 0.8 * unfiltered for family in (Family(girth=8), Family(max_b=1)))


@pytest.mark.parametrize(
    "a, family",
    [
        (2, Family((1, 2, 3, 4, 5), 4)),
        (3, Family((1, 2, 3, 4, 5), 4)),
        (4, Family((1, 2, 3, 4), 4)),
        (4, Family((2, 5), 4, min_b=2, max_b=3)),
        (5, Family(3, 4)),
        (5, Family((1, 2, 4), 6)),
        (5, Family((1, 3), 8)),
        (5, Family(2, 4)),
    ],
    ids=str,
)
def test_generation_finds_what_the_definition_does(a, family):
    candidates = labelled_sets(a, family.weights, most_parallel=5 if family.girth == 4 else 1)
    expected = {least_image(found) for found in candidates if family.objection(found) is None}
    assert sorted(map(least_image, generate(a, family, min_a=a))) == sorted(expected) != []


@pytest.mark.parametrize(
    "a, family, flags",
    [
        (10, Family(), "-d2 -D3"),
        (11, Family(girth=10), "-d2 -D3 -tf"),
        (8, Family(4), "-d3 -D4"),
        (7, Family(5), "-d3 -D5"),
    ],
    ids=str,
)
def test_generation_finds_what_geng_does(require_tool, a, family, flags):
    lines = subprocess.check_output([require_tool("nauty-geng"), "-cq", *flags.split(), str(a)], text=True).split()
    expected = Counter(canonical_form(AbsorbingSet.from_graph6(line, family.weights[0])) for line in lines)
    assert Counter(generate(a, family, min_a=a)) == expected != Counter()


@pytest.mark.parametrize("a, weight", [(7, 3), (6, 4), (5, 5)])
def test_generation_counts_the_multigraphs_that_multig_does(require_tool, a, weight):
    simple = subprocess.check_output([require_tool("nauty-geng"), "-cq", f"-D{weight}", str(a)])
    lines = subprocess.check_output([require_tool("nauty-multig"), "-q", "-T", f"-D{weight}"], input=simple)
    absorbing = 0
    for line in lines.splitlines():
        numbers = list(map(int, line.split()))[2:]
        edges = [numbers[i : i + 2] for i in range(0, len(numbers), 3) for _ in range(numbers[i + 2])]
        absorbing += AbsorbingSet.from_edges(edges, weight, trapping_set=True).is_absorbing
    assert len(list(generate(a, Family(weight, 4), min_a=a))) == absorbing > 0


def test_branches_survive_pickling_and_share_out_the_sets(up_to_11):
    shares = [list(pickle.loads(pickle.dumps(branch)).sets()) for branch in branches(9)]
    assert Counter(found for share in shares for found in share) == Counter(s for s in up_to_11 if s.a == 9)
    assert sum(map(bool, shares)) > 5


@pytest.mark.parametrize(
    "edges, degrees, objection",
    [
        ("0-1,1-2,2-3,0-3", 3, "b out of range"),
        ("0-1,1-2,0-2", 2, "another column weight"),
        ("0-1,1-2,0-2", 3, "girth too small"),
        ("0-1", 3, "not absorbing"),
        ("0-1,0-1,0-1,2-3,2-3,2-3", 3, "not connected"),
        ("paper-5-3", 3, None),
    ],
)
def test_a_family_says_why_a_set_is_not_of_it(edges, degrees, objection):
    assert Family(girth=8, max_b=3).objection(parse_set(edges, degrees, trapping_set=True)) == objection


@pytest.mark.parametrize(
    "arguments",
    [{"weights": ()}, {"weights": 0}, {"weights": "3"}, {"girth": 7}, {"girth": 2}, {"min_b": 3, "max_b": 2}],
)
def test_a_senseless_family_is_refused(arguments):
    with pytest.raises(InputError):
        Family(**arguments)


def test_a_size_past_the_limit_is_refused_at_the_call():
    with pytest.raises(LimitExceeded):
        generate(10**9)


def test_the_corpus_lists_the_same_sets(corpus, up_to_11):
    with (corpus / "thresholds" / "degree3.tsv").open() as table:
        listed = [canonical_form(parse_set(row["graph6"])) for row in csv.DictReader(table, delimiter="\t")]
    assert Counter(listed) == Counter(found for found in up_to_11 if found.a <= 10)
