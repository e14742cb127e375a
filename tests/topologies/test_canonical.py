import itertools
import subprocess
import sys
from random import Random

import pytest

from tests.topologies.by_definition import image, labelled_sets, least_image
from verifier.model import AbsorbingSet, parse_set
from verifier.topologies import canonical_form, is_connected, message_orbits, random_set, relabelled, tanner_girth

TINY = [found for a in (2, 3, 4) for found in labelled_sets(a, (1, 2, 3, 4), most_parallel=4)]


def test_forms_are_equal_exactly_for_isomorphic_sets():
    rng = Random(0)
    pairs = {(canonical_form(relabelled(found, rng)), least_image(found)) for found in TINY}
    assert len(pairs) == len({form for form, _ in pairs}) == len({least for _, least in pairs}) > 200
    assert all(least_image(form) == least for form, least in pairs)


@pytest.mark.parametrize("weights, girth", [(3, 6), (3, 10), ((2, 3, 5), 4), ((1, 4), 4)])
def test_relabelling_a_large_set_keeps_its_form(weights, girth):
    rng = Random(1)
    found = random_set(rng, 60, weights=weights, girth=girth)
    assert {canonical_form(relabelled(found, rng)) for _ in range(10)} == {canonical_form(found)}


def test_a_set_that_is_not_absorbing_has_a_form():
    star, other = (parse_set(edges, trapping_set=True) for edges in ("0-1,0-2,0-3", "0-3,3-1,2-3"))
    assert canonical_form(star) == canonical_form(other)


def test_orbits_are_those_of_all_the_automorphisms():
    rng = Random(2)
    for found in [relabelled(tiny, rng) for tiny in TINY[::3]] + [parse_set("EEho"), parse_set("paper-7-3")]:
        arcs = [(found.sources[j], found.sources[j ^ 1]) for j in range(found.message_count)]
        itself = image(found, range(found.a))
        group = [p for p in itertools.permutations(range(found.a)) if image(found, p) == itself]
        images = [{(p[u], p[v]) for p in group} for u, v in arcs]
        expected = {tuple(j for j, arc in enumerate(arcs) if arc in reached) for reached in images}
        assert message_orbits(found) == tuple(sorted(expected))


@pytest.mark.parametrize(
    "edges, girth",
    [
        ("0-1", None),
        ("0-1,1-2,1-3", None),
        ("0-1,1-0", 4),
        ("0-1,1-2,2-0", 6),
        ("0-1,1-2,2-3,3-4,4-0,4-0", 4),
        ("0-1,1-2,2-3,3-4,4-0,5-6,6-7,7-8,8-5", 8),
        ("IheA@GUAo", 10),
    ],
)
def test_tanner_girth_is_twice_the_shortest_cycle(edges, girth):
    assert tanner_girth(parse_set(edges, trapping_set=True)) == girth


def test_tanner_girth_agrees_with_igraph():
    import igraph

    rng = Random(3)
    for found in (random_set(rng, rng.randint(5, 30)) for _ in range(60)):
        assert tanner_girth(found) == 2 * igraph.Graph(found.edges).girth()


def test_an_isolated_node_or_a_second_component_disconnects():
    assert is_connected(parse_set("0-1,1-2,0-2"))
    assert not is_connected(parse_set("0-1,1-2,0-2,3-4,4-5,3-5"))
    assert not is_connected(AbsorbingSet(((0, 1),), (1, 1, 1), trapping_set=True))


def test_importing_the_package_does_not_import_igraph():
    script = "import sys, verifier.topologies; sys.exit('igraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
