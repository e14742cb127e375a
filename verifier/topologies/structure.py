"""Connectivity and girth of multigraphs."""

from collections.abc import Iterable, Sequence

from verifier.model import AbsorbingSet, Edge


def is_connected(absorbing_set: AbsorbingSet) -> bool:
    """Whether the edges join all the nodes."""
    return len(components(absorbing_set.a, absorbing_set.edges)) == 1


def tanner_girth(absorbing_set: AbsorbingSet) -> int | None:
    """The length of the shortest cycle in the set's Tanner graph, or None if it has no cycle.

    Each edge stands for a check, so parallel edges make a cycle of length 4 and a triangle one of length 6.

    >>> tanner_girth(AbsorbingSet.from_edges([(0, 1), (1, 2), (2, 3), (0, 3)]))
    8
    """
    neighbours = adjacency(absorbing_set.a, absorbing_set.edges)
    shortest = absorbing_set.a + 1
    for u, v in absorbing_set.edges:
        # An edge is dropped once the cycles through it have been measured.
        neighbours[u].remove(v)
        neighbours[v].remove(u)
        if (detour := distances(neighbours, u, shortest - 2).get(v)) is not None:
            shortest = detour + 1
    return 2 * shortest if shortest <= absorbing_set.a else None


def adjacency(count: int, edges: Iterable[Edge]) -> list[list[int]]:
    """Each node's neighbours, once for each edge."""
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    return neighbours


def distances(neighbours: Sequence[Sequence[int]], start: int, radius: int) -> dict[int, int]:
    """The nodes at most `radius` edges from `start`, nearest first, with their distances."""
    found = {start: 0}
    queue = [start]
    for node in queue:
        if (further := found[node] + 1) > radius:
            break
        for neighbour in neighbours[node]:
            if neighbour not in found:
                found[neighbour] = further
                queue.append(neighbour)
    return found


def components(count: int, edges: Iterable[Edge]) -> list[list[int]]:
    """The nodes of each connected component, in the order of their lowest nodes."""
    neighbours = adjacency(count, edges)
    seen: set[int] = set()
    found = []
    for node in range(count):
        if node not in seen:
            found.append(list(distances(neighbours, node, count)))
            seen.update(found[-1])
    return found
