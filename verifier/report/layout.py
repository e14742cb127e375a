"""Where the parts of a set go in a picture. Points are complex numbers, and a typical edge has length 1.

The same set always gets the same layout: igraph's Kamada-Kawai method draws no random number once it has a start.
"""

import cmath
import itertools
import math
import random
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import igraph

from verifier.model import AbsorbingSet, Edge

Segment: TypeAlias = tuple[complex, complex]

NODE_RADIUS = 0.17
CHECK_SIDE = 0.15

_MOST_NODES = 500
_MOST_CHECKS = 2_000
_STUB = 0.48
_MARGIN = 0.24
_STARTS = 6
_RING_HANDICAP = 2
_NUDGES = 12
_CLEARANCE = NODE_RADIUS + 1.3 * CHECK_SIDE
# Avoiding overlaps compares every pair of parts. Past this many checks, a picture shows the shape alone.
_POLISHED_CHECKS = 60
_DIRECTIONS = tuple(cmath.rect(1, math.tau * step / 24) for step in range(24))


@dataclass(frozen=True)
class Layout:
    """A set as a Tanner graph. Each link is (node, satisfied check, node), and each stub (node, unsatisfied check)."""

    nodes: tuple[complex, ...]
    links: tuple[tuple[complex, complex, complex], ...]
    stubs: tuple[Segment, ...]

    @property
    def corners(self) -> Segment:
        """The least and the greatest corner of a box around everything."""
        points = [*self.nodes, *(link[1] for link in self.links), *(stub[1] for stub in self.stubs)]
        xs, ys = [p.real for p in points], [p.imag for p in points]
        return complex(min(xs) - _MARGIN, min(ys) - _MARGIN), complex(max(xs) + _MARGIN, max(ys) + _MARGIN)


def can_lay_out(absorbing_set: AbsorbingSet) -> bool:
    """Whether the set is small enough to draw."""
    return absorbing_set.a <= _MOST_NODES and len(absorbing_set.edges) + absorbing_set.b <= _MOST_CHECKS


def layout(absorbing_set: AbsorbingSet) -> Layout | None:
    """The set's layout, or None if it is too large to draw."""
    if not can_lay_out(absorbing_set):
        return None
    polished = len(absorbing_set.edges) + absorbing_set.b <= _POLISHED_CHECKS
    nodes = _components_in_a_row(absorbing_set, _STARTS if polished else 1)
    bundles: dict[Edge, int] = defaultdict(int)
    for u, v in absorbing_set.edges:
        bundles[min(u, v), max(u, v)] += 1
    obstacles = [(nodes[u], nodes[v]) for u, v in bundles] if polished else []
    links = [
        (nodes[u], check, nodes[v])
        for (u, v), count in bundles.items()
        for check in _checks_between(nodes[u], nodes[v], count, obstacles)
    ]
    return Layout(tuple(nodes), tuple(links), _stubs(nodes, links, absorbing_set.unsatisfied_checks, polished))


def _components_in_a_row(absorbing_set: AbsorbingSet, starts: int) -> list[complex]:
    graph = igraph.Graph(absorbing_set.a, absorbing_set.edges).simplify()
    nodes = [0j] * absorbing_set.a
    left = 0.0
    for members in graph.connected_components():
        points = _clearest(graph.induced_subgraph(members), starts)
        shift = left - min(p.real for p in points)
        for node, point in zip(members, points, strict=True):
            nodes[node] = point + shift
        left = max(p.real for p in points) + shift + 3 * _STUB
    return nodes


def _clearest(graph: igraph.Graph, starts: int) -> list[complex]:
    """The least cluttered of several layouts of a connected simple graph."""
    if graph.vcount() == 1:
        return [0j]
    edges, count, generator = graph.get_edgelist(), graph.vcount(), random.Random(0)

    def relaxed() -> list[complex]:
        start = [[generator.random(), generator.random()] for _ in range(count)]
        return _levelled([complex(x, y) for x, y in graph.layout_kamada_kawai(seed=start)], edges)

    if starts == 1:
        return relaxed()
    # Springs put a node of a dense graph on top of edges. A ring with sides of length 1 keeps them apart.
    ring = [cmath.rect(0.5 / math.sin(math.pi / count), math.tau * node / count) for node in range(count)]
    best, least = ring, _clutter(ring, edges) + _RING_HANDICAP
    for _ in range(starts):
        points = relaxed()
        if (clutter := _clutter(points, edges)) < least:
            best, least = points, clutter
        if not least:
            break
    return _eased(best, edges)


def _eased(points: list[complex], edges: Sequence[Edge]) -> list[complex]:
    """Nudge nodes away from edges that are not theirs, until there is room for a check between them."""
    points = list(points)
    for _ in range(_NUDGES):
        pushes = [0j] * len(points)
        for (u, v), (node, point) in itertools.product(edges, enumerate(points)):
            if node not in (u, v) and abs(away := _offset(point, (points[u], points[v]))) < _CLEARANCE:
                push = cmath.rect((1.2 * _CLEARANCE - abs(away)) / 4, cmath.phase(away))
                pushes[node] += push
                pushes[u] -= push / 2
                pushes[v] -= push / 2
        if not any(pushes):
            break
        points = [point + push for point, push in zip(points, pushes, strict=True)]
    return points


def _levelled(points: list[complex], edges: Sequence[Edge]) -> list[complex]:
    """Centred, with the long axis horizontal and edges of length about 1."""
    centre = sum(points) / len(points)
    moment = sum((p - centre) ** 2 for p in points)
    # A regular polygon has no long axis, and rests on an edge instead.
    long_axis = (
        cmath.phase(moment) / 2 if abs(moment) > 0.01 else cmath.phase(points[edges[0][0]] - points[edges[0][1]])
    )
    unit = cmath.rect(statistics.fmean(abs(points[u] - points[v]) for u, v in edges), long_axis)
    return [(p - centre) / unit for p in points]


def _clutter(points: Sequence[complex], edges: Sequence[Edge]) -> float:
    """Crossings, and at a higher price nodes that lie on an edge, since those show a different graph."""
    crossings = sum(
        _separates(points[u], points[v], points[s], points[t])
        and _separates(points[s], points[t], points[u], points[v])
        for (u, v), (s, t) in itertools.combinations(edges, 2)
        if len({u, v, s, t}) == 4
    )
    overlaps = sum(
        max(0, 2 * NODE_RADIUS - _distance(point, (points[u], points[v]))) / NODE_RADIUS
        for u, v in edges
        for node, point in enumerate(points)
        if node not in (u, v)
    )
    return crossings + 4 * overlaps


def _checks_between(start: complex, end: complex, count: int, obstacles: Sequence[Segment]) -> list[complex]:
    """Parallel edges fan out. A single edge's check moves off the middle if another edge crosses there."""
    if count > 1:
        sideways = 1j * cmath.rect(min(2.4 * CHECK_SIDE, 0.8 / (count - 1)), cmath.phase(end - start))
        return [(start + end) / 2 + (k - (count - 1) / 2) * sideways for k in range(count)]
    others = [segment for segment in obstacles if segment != (start, end)]
    places = (start + share * (end - start) for share in (0.5, 0.4, 0.6, 0.3, 0.7))
    return [max(places, key=lambda place: min([CHECK_SIDE, *(_distance(place, other) for other in others)]))]


def _stubs(
    nodes: Sequence[complex], links: Sequence[tuple[complex, complex, complex]], counts: Sequence[int], polished: bool
) -> tuple[Segment, ...]:
    """Each unsatisfied check points away from the rest of the picture."""
    taken = [(end, check) for start, check, stop in links for end in (start, stop)]
    stubs = []
    for node, count in zip(nodes, counts, strict=True):
        if not count:
            continue
        near = [segment for segment in taken if segment[0] == node or (polished and _distance(node, segment) < 1)]
        places = [node + _STUB * direction for direction in _DIRECTIONS]
        # Distance alone ties wherever the node itself is nearest, so every neighbouring part repels a little.
        crowding = [sum(_repulsion(place, segment) for segment in near) for place in places]
        for _ in range(count):
            stub = (node, places[crowding.index(min(crowding))])
            crowding = [crowd + _repulsion(place, stub) for crowd, place in zip(crowding, places, strict=True)]
            stubs.append(stub)
            taken.append(stub)
    return tuple(stubs)


def _repulsion(point: complex, segment: Segment) -> float:
    return (_distance(point, segment) + 0.01) ** -2 + (abs(point - segment[1]) + 0.01) ** -2


def _distance(point: complex, segment: Segment) -> float:
    return abs(_offset(point, segment))


def _offset(point: complex, segment: Segment) -> complex:
    """The step to the point from the nearest point of the segment."""
    start, end = segment
    along = ((point - start) / (end - start)).real if end != start else 0
    return point - start - min(max(along, 0), 1) * (end - start)


def _separates(start: complex, end: complex, first: complex, second: complex) -> bool:
    """Whether the line through `start` and `end` has the two points on opposite sides."""
    across = (end - start).conjugate()
    return ((first - start) * across).imag * ((second - start) * across).imag < 0
