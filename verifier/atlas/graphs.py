"""The sets in a stream of graph6 lines, such as nauty's geng writes."""

import re
from collections import Counter
from collections.abc import Iterator

from verifier.errors import InputError, NotAbsorbing
from verifier.model import AbsorbingSet, Edge, graph6
from verifier.topologies import Family

_LINE = re.compile(r"^.*$", re.MULTILINE)
# Comments, and the lines with which geng opens and closes its standard error.
_REMARKS = ("#", ">A ", ">Z ")


def read_graphs(text: str, name: str) -> Iterator[tuple[int, list[Edge]]]:
    """The number of nodes and the edges of each graph, lazily."""
    for number, match in enumerate(_LINE.finditer(text), start=1):
        line = match[0].strip().removeprefix(graph6.HEADER)
        if line and not line.startswith(_REMARKS):
            try:
                graph = graph6.decode(line)
            except InputError as error:
                raise type(error)(f"{name}, line {number}: {error}") from None
            yield graph


def member(count: int, edges: list[Edge], family: Family) -> AbsorbingSet | str:
    """The graph as a set of a family of one column weight, or the reason why it is none."""
    [weight] = family.weights
    if not edges:
        return "no edge"
    if max(Counter(node for edge in edges for node in edge).values()) > weight:
        return "more edges at a node than its column weight"
    try:
        candidate = AbsorbingSet(tuple(edges), (weight,) * count)
    except NotAbsorbing:
        return "not absorbing"
    return family.objection(candidate) or candidate
