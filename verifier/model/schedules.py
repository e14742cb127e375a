"""The order in which one iteration updates the messages (paper, section V)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from verifier.errors import InputError
from verifier.model.sets import AbsorbingSet


@dataclass(frozen=True)
class Schedule:
    """Groups of messages, updated one group after another and each group at once. Every message is in one group."""

    groups: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "groups", tuple(map(tuple, self.groups)))
        if sorted(j for group in self.groups for j in group) != list(range(self.message_count)):
            raise InputError("schedule: expected each of the message numbers 0, 1, 2, ... exactly once")

    @classmethod
    def parallel(cls, absorbing_set: AbsorbingSet) -> Self:
        """Flooding: all messages at once."""
        return cls((tuple(range(absorbing_set.message_count)),))

    @classmethod
    def sequential(cls, absorbing_set: AbsorbingSet) -> Self:
        """Layered: check by check in the order of the edges, both messages of a check at once."""
        return cls(tuple((j, j + 1) for j in range(0, absorbing_set.message_count, 2)))

    @classmethod
    def in_order(cls, messages: Iterable[int]) -> Self:
        """One message at a time."""
        return cls(tuple((j,) for j in messages))

    @property
    def message_count(self) -> int:
        return sum(map(len, self.groups))

    def require_fit(self, absorbing_set: AbsorbingSet) -> Self:
        """This schedule, if it has the set's number of messages."""
        if self.message_count != absorbing_set.message_count:
            raise InputError(f"schedule: expected {absorbing_set.message_count} messages, got {self.message_count}")
        return self
