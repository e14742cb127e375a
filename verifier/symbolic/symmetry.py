"""A set's messages, grouped into classes that the dynamics cannot tell apart.

The classes are the coarsest in which all members have the same e[v] and the same number of inputs from each class.
So a state that is constant on classes stays so, and the least equilibrium, which is reached from all −1, is one.
Messages that an automorphism exchanges share a class, and others may too: every codeword of one weight has one class.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from verifier.common.limits import Limit
from verifier.model import AbsorbingSet
from verifier.symbolic.functions import Function

EXPLAINED_MESSAGES = Limit("the messages of a set to explain", 4_000)
EXPLAINED_CLASSES = Limit("the classes of messages, after symmetry, of a set to explain", 300)


@dataclass(frozen=True)
class Total:
    """A sum at a node: λ, `outside` times +1, and for each (class, count) in `terms` that many messages of the class.

    `members` are the messages whose drive is α times this sum, or the nodes whose belief it is.
    """

    members: tuple[int, ...]
    outside: int
    terms: tuple[tuple[int, int], ...]

    def value(self, state: Sequence[Function], llr: Function) -> Function:
        total = llr + Function.constant(self.outside) if self.outside else llr
        for index, count in self.terms:
            total += state[index] if count == 1 else Function.constant(count) * state[index]
        return total


@dataclass(frozen=True)
class ReducedSet:
    """One Total for each class of messages, and one for each distinct belief."""

    classes: tuple[Total, ...]
    beliefs: tuple[Total, ...]


def reduce_by_symmetry(absorbing_set: AbsorbingSet) -> ReducedSet:
    """Colour refinement: split classes until all members of each have the same Total.

    >>> reduce_by_symmetry(AbsorbingSet.from_edges([(0, 1), (1, 2), (0, 2)])).classes
    (Total(members=(0, 1, 2, 3, 4, 5), outside=1, terms=((0, 1),)),)
    """
    colours = [0] * EXPLAINED_MESSAGES.check(absorbing_set.message_count)
    outside = absorbing_set.unsatisfied_checks
    count = 0
    while True:
        arriving = [Counter(colours[i] for i in messages) for messages in absorbing_set.incoming]
        classes = _grouped(
            (outside[v], _terms(arriving[v], colours[j ^ 1])) for j, v in enumerate(absorbing_set.sources)
        )
        # Each round refines the last and numbers classes by first member, so an equal count means equal colours.
        if len(classes) == count:
            return ReducedSet(classes, _grouped((e, _terms(each)) for e, each in zip(outside, arriving, strict=True)))
        count = EXPLAINED_CLASSES.check(len(classes))
        for colour, total in enumerate(classes):
            for message in total.members:
                colours[message] = colour


def _terms(arriving: Counter[int], without: int | None = None) -> tuple[tuple[int, int], ...]:
    return tuple((colour, left) for colour, count in sorted(arriving.items()) if (left := count - (colour == without)))


def _grouped(sums: Iterable[tuple[int, tuple[tuple[int, int], ...]]]) -> tuple[Total, ...]:
    members: dict[tuple[int, tuple[tuple[int, int], ...]], list[int]] = {}
    for member, key in enumerate(sums):
        members.setdefault(key, []).append(member)
    return tuple(Total(tuple(group), *key) for key, group in members.items())
