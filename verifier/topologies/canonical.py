"""Canonical forms and symmetries, by igraph's BLISS. An isomorphism keeps column weights and edge multiplicities.

BLISS takes simple graphs with coloured vertices. A node's colour is its column weight, and a bundle of parallel edges
becomes one more vertex, between its two ends and coloured by its size.
"""

import functools
import sys
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from verifier.common import limits
from verifier.model import AbsorbingSet, Edge
from verifier.topologies.structure import components


class Shape(NamedTuple):
    """Column weights and edges with nothing validated: a set, or a part of one. Each edge has its lower end first."""

    degrees: tuple[int, ...]
    edges: tuple[Edge, ...]


def canonical_form(absorbing_set: AbsorbingSet) -> AbsorbingSet:
    """The set renumbered so that two results are equal exactly when the sets are isomorphic.

    The numbering may differ between versions of igraph: compare forms within one run, and do not store them as keys.

    >>> path, other = AbsorbingSet(((0, 1), (1, 2)), (1, 3, 1)), AbsorbingSet(((2, 0), (0, 1)), (3, 1, 1))
    >>> canonical_form(path) == canonical_form(other)
    True
    """
    shape = _shape_of(absorbing_set)
    form = renumbered(shape, canonical_numbers(shape))
    return AbsorbingSet(form.edges, form.degrees, trapping_set=True)


def message_orbits(absorbing_set: AbsorbingSet) -> tuple[tuple[int, ...], ...]:
    """The classes of messages that the set's automorphisms exchange, each sorted, in the order of their first messages.

    >>> message_orbits(AbsorbingSet.from_edges([(0, 2), (0, 3), (0, 4), (1, 2), (1, 3), (1, 4)]))
    ((0, 2, 4, 6, 8, 10), (1, 3, 5, 7, 9, 11))
    """
    sources = absorbing_set.sources
    arcs = [(source, sources[message ^ 1]) for message, source in enumerate(sources)]
    carrier = {arc: message for message, arc in enumerate(arcs)}
    graph, colours = _coloured_graph(_shape_of(absorbing_set))
    # The identity links the messages of parallel edges, which have the same arc.
    symmetries = [range(absorbing_set.a), *graph.automorphism_group(color=colours)]
    links = {(message, carrier[image[u], image[v]]) for image in symmetries for message, (u, v) in enumerate(arcs)}
    return tuple(tuple(sorted(orbit)) for orbit in components(len(arcs), links))


def canonical_numbers(shape: Shape) -> list[int]:
    """Each node's number in the canonical form."""
    graph, colours = _coloured_graph(shape)
    permutation: list[int] = graph.canonical_permutation(color=colours)
    places = permutation if _permutations_list_places() else _inverse(permutation)
    count = len(shape.degrees)
    return places if len(places) == count else _inverse(_inverse(places[:count]))


def renumbered(shape: Shape, numbers: Sequence[int]) -> Shape:
    """The shape with node v renamed `numbers[v]`, and its edges sorted."""
    degrees = [0] * len(numbers)
    for number, degree in zip(numbers, shape.degrees, strict=True):
        degrees[number] = degree
    edges = [(x, y) if (x := numbers[u]) < (y := numbers[v]) else (y, x) for u, v in shape.edges]
    return Shape(tuple(degrees), tuple(sorted(edges)))


def labelling_version() -> str:
    """Names the code that decides the canonical numbering. Forms made under different names cannot be compared."""
    return f"igraph {_igraph().__version__} (core {_igraph().__igraph_version__})"


def import_igraph_without_plotting() -> None:
    """Save the import of matplotlib, which is a third of a short run. igraph's own plots then do not work.

    So this is for the command line, which owns its process. A library call must leave igraph whole.
    """
    if "matplotlib" not in sys.modules:
        sys.modules["matplotlib"] = None  # type: ignore[assignment]  # Python's way to make an import fail
        try:
            _igraph()
        finally:
            del sys.modules["matplotlib"]


def _shape_of(absorbing_set: AbsorbingSet) -> Shape:
    return Shape(absorbing_set.degrees, tuple((u, v) if u < v else (v, u) for u, v in absorbing_set.edges))


def _coloured_graph(shape: Shape) -> tuple[Any, Sequence[int]]:
    if len(set(shape.edges)) == len(shape.edges):
        return _igraph().GraphBase(len(shape.degrees), shape.edges), shape.degrees
    colours, links = list(shape.degrees), []
    for (u, v), size in Counter(shape.edges).items():
        if size == 1:
            links.append((u, v))
        else:
            links += [(u, len(colours)), (v, len(colours))]
            colours.append(limits.COLUMN_WEIGHT.most + size)
    return _igraph().GraphBase(len(colours), links), colours


def _inverse(permutation: Sequence[int]) -> list[int]:
    """The indices in the order of their values. Applied twice to any distinct values, it gives their ranks."""
    return sorted(range(len(permutation)), key=permutation.__getitem__)


@functools.cache
def _permutations_list_places() -> bool:
    """Whether igraph writes a permutation as each vertex's new place, or as each place's old vertex.

    Versions differ. All promise that `permute_vertices` makes the canonical form, so that is what is asked.
    """
    return bool(_igraph().GraphBase(3, [(0, 1)]).permute_vertices([1, 2, 0]).get_edgelist() == [(1, 2)])


@functools.cache
def _igraph() -> Any:
    """Imported late, because igraph imports matplotlib and that takes a second."""
    import igraph

    return igraph
