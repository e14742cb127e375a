"""Random sets and random relabellings. The same `random.Random` state gives the same result, whatever igraph does."""

import heapq
from collections.abc import Iterable, Sequence
from random import Random

from verifier.common import limits
from verifier.common.rationals import as_integer
from verifier.errors import InputError
from verifier.model import AbsorbingSet, Edge
from verifier.topologies.families import Family
from verifier.topologies.structure import adjacency, components, distances, tanner_girth

_DRAWS = 200
_SWITCHES_PER_EDGE = 10
_SWITCHES_TO_MEND_GIRTH = 100_000


def relabelled(absorbing_set: AbsorbingSet, rng: Random) -> AbsorbingSet:
    """An isomorphic set, with the numbers of the nodes, the order of the edges and their directions all random."""
    order = rng.sample(range(absorbing_set.a), absorbing_set.a)
    number = {node: place for place, node in enumerate(order)}
    edges = [_either_way((number[u], number[v]), rng) for u, v in absorbing_set.edges]
    rng.shuffle(edges)
    return AbsorbingSet(tuple(edges), tuple(absorbing_set.degrees[node] for node in order), trapping_set=True)


def random_set(
    rng: Random, a: int, b: int | None = None, *, weights: int | Iterable[int] = 3, girth: int = 6
) -> AbsorbingSet:
    """A connected absorbing set of `a` nodes, each with one of the column `weights`, of Tanner girth at least `girth`.

    Each node's number of edges is drawn first. A graph with those numbers is built, shuffled by switching the ends of
    pairs of edges, and joined up; so nothing is rejected but impossible numbers. The distribution is not uniform.
    Raises InputError if there is no such set, or if none turned up, which can happen when few exist.

    >>> found = random_set(Random(1), 100, 20, girth=8)
    >>> found.a, found.b, tanner_girth(found) >= 8
    (100, 20, True)
    """
    family = Family(weights, girth)
    a = limits.NODES.check(as_integer(a, "a", least=2))
    b = None if b is None else as_integer(b, "b")
    limits.MESSAGES.check(a * (family.weights[0] // 2 + 1))
    switches_left = _SWITCHES_TO_MEND_GIRTH
    for _ in range(_DRAWS):
        degrees = _draw_weights(rng, a, b, family)
        counts = _draw_edge_counts(rng, degrees, b, family)
        edges = _realise(counts, family) if counts else None
        if edges is None:
            continue
        for _ in range(1 + 4 * (girth > 6)):
            _shuffle(rng, a, edges, girth)
            switches_left -= _SWITCHES_PER_EDGE * len(edges)
            found = AbsorbingSet(tuple(edges), tuple(degrees))
            if (tanner_girth(found) or girth) >= girth:
                return relabelled(AbsorbingSet(_joined(a, edges), found.degrees), rng)
        if switches_left < 0:
            break
    size = f"{a} nodes" if b is None else f"size ({a},{b})"
    raise InputError(f"found no connected absorbing set of {size} with {family}")


def _either_way(edge: Edge, rng: Random) -> Edge:
    return edge if rng.random() < 0.5 else (edge[1], edge[0])


def _draw_weights(rng: Random, a: int, b: int | None, family: Family) -> list[int]:
    """Random column weights, some made the heaviest if there are too few edges to connect or no room for b."""
    usable = [weight for weight in family.weights if family.girth == 4 or weight // 2 < a - 1] or family.weights
    degrees = rng.choices(usable, k=a)
    room, total = sum((degree - 1) // 2 for degree in degrees), sum(degrees)
    for node in rng.sample(range(a), a):
        if room >= (b or 0) and total - (b or 0) >= 2 * (a - 1):
            break
        room += (usable[-1] - 1) // 2 - (degrees[node] - 1) // 2
        total += usable[-1] - degrees[node]
        degrees[node] = usable[-1]
    return degrees


def _draw_edge_counts(rng: Random, degrees: Sequence[int], b: int | None, family: Family) -> list[int] | None:
    """How many edges each node has: over half its weight, with an even total that is enough to connect the nodes."""
    a = len(degrees)
    counts = [degree if family.girth == 4 else min(degree, a - 1) for degree in degrees]
    if any(2 * count <= degree for count, degree in zip(counts, degrees, strict=True)):
        return None
    dispensable = [node for node in range(a) for _ in range(counts[node] - degrees[node] // 2 - 1)]
    total = sum(counts)
    drops = range(total % 2, min(len(dispensable), total - 2 * (a - 1)) + 1, 2)
    if not drops:
        return None
    dropped = rng.choice(drops) if b is None else b - (sum(degrees) - total)
    if dropped not in drops:
        return None
    limits.MESSAGES.check(total - dropped)
    for node in rng.sample(dispensable, dropped):
        counts[node] -= 1
    return counts


def _realise(counts: Sequence[int], family: Family) -> list[Edge] | None:
    """A graph with these numbers of edges, if there is one: the node that lacks most joins those that lack most.

    It joins them all at once for a simple graph (Havel and Hakimi), and one at a time if edges may be parallel.
    """
    lacking = [(-count, node) for node, count in enumerate(counts)]
    heapq.heapify(lacking)
    edges = []
    while lacking:
        key, node = heapq.heappop(lacking)
        taken = 1 if family.girth == 4 else -key
        if taken > len(lacking):
            return None
        partners = [heapq.heappop(lacking) for _ in range(taken)]
        edges += [(node, partner) for _, partner in partners]
        for entry in [(key + taken, node), *((other + 1, partner) for other, partner in partners)]:
            if entry[0]:
                heapq.heappush(lacking, entry)
    return edges


def _shuffle(rng: Random, a: int, edges: list[Edge], girth: int) -> None:
    """Switch u-v, x-y to u-x, v-y at random, wherever that closes no short cycle. Short cycles only become fewer."""
    neighbours = adjacency(a, edges)

    def replace(index: int, edge: Edge) -> None:
        edges[index] = u, v = edge
        neighbours[u].append(v)
        neighbours[v].append(u)

    def lift(index: int) -> None:
        u, v = edges[index]
        neighbours[u].remove(v)
        neighbours[v].remove(u)

    for _ in range(_SWITCHES_PER_EDGE * len(edges) if len(edges) > 1 else 0):
        first, second = rng.sample(range(len(edges)), 2)
        (u, v), (x, y) = edges[first], _either_way(edges[second], rng)
        lift(first)
        lift(second)
        allowed = x not in distances(neighbours, u, girth // 2 - 2)
        replace(first, (u, x))
        allowed = allowed and y not in distances(neighbours, v, girth // 2 - 2)
        if not allowed:
            lift(first)
            replace(first, (u, v))
        replace(second, (v, y) if allowed else (x, y))


def _joined(a: int, edges: list[Edge]) -> tuple[Edge, ...]:
    """Join the components by switching an edge of a cycle with an edge elsewhere, which closes no shorter cycle.

    There are at least a − 1 edges, so some cycle is left for as long as there are two components.
    """
    while len(parts := components(a, edges)) > 1:
        first = _edge_on_a_cycle(a, edges)
        home = next(set(part) for part in parts if edges[first][0] in part)
        second = next(index for index, edge in enumerate(edges) if edge[0] not in home)
        (u, v), (x, y) = edges[first], edges[second]
        edges[first], edges[second] = (u, x), (v, y)
    return tuple(edges)


def _edge_on_a_cycle(a: int, edges: Sequence[Edge]) -> int:
    """The index of the first edge whose ends the earlier edges connect."""
    leader = list(range(a))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = node = leader[leader[node]]
        return node

    def closes_cycle(u: int, v: int) -> bool:
        u, v = find(u), find(v)
        leader[u] = v
        return u == v

    return next(index for index, edge in enumerate(edges) if closes_cycle(*edge))
