"""Isomorphism and enumeration straight from the definitions, for tiny sets. Nothing here uses igraph."""

import itertools

from verifier.model import AbsorbingSet


def image(absorbing_set, numbers):
    degrees = tuple(degree for _, degree in sorted(zip(numbers, absorbing_set.degrees, strict=True)))
    return degrees, tuple(sorted(tuple(sorted((numbers[u], numbers[v]))) for u, v in absorbing_set.edges))


def least_image(absorbing_set):
    """Equal exactly for isomorphic sets."""
    return min(image(absorbing_set, numbers) for numbers in itertools.permutations(range(absorbing_set.a)))


def labelled_sets(a, weights, most_parallel):
    """Every absorbing set on the nodes 0 to a − 1 whose weights do not fall, connected or not."""
    pairs = list(itertools.combinations(range(a), 2))

    def edge_lists(index, room):
        if index == len(pairs):
            yield (), room
            return
        u, v = pairs[index]
        for size in range(min(room[u], room[v], most_parallel) + 1):
            left = [spare - size * (node in (u, v)) for node, spare in enumerate(room)]
            yield from ((((u, v),) * size + rest, spare) for rest, spare in edge_lists(index + 1, left))

    for degrees in itertools.combinations_with_replacement(weights, a):
        for edges, spare in edge_lists(0, degrees):
            if all(2 * e < d for e, d in zip(spare, degrees, strict=True)):
                yield AbsorbingSet(edges, degrees)
