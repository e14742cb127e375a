"""The order in which one iteration updates the messages (paper, section V)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from verifier.common.arguments import as_instance
from verifier.common.text import quoted
from verifier.errors import InputError
from verifier.model.sets import AbsorbingSet

SCHEDULE_NAMES = {"sequential": "sequential", "layered": "sequential", "flooding": "flooding", "parallel": "flooding"}
"""The paper and the hardware literature name the two usual schedules differently. Either name is taken everywhere."""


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
        return cls((tuple(range(_message_count(absorbing_set))),))

    @classmethod
    def sequential(cls, absorbing_set: AbsorbingSet) -> Self:
        """Layered: check by check in the order of the edges, both messages of a check at once."""
        return cls(tuple((j, j + 1) for j in range(0, _message_count(absorbing_set), 2)))

    @classmethod
    def in_order(cls, messages: Iterable[int]) -> Self:
        """One message at a time."""
        return cls(tuple((j,) for j in messages))

    @property
    def message_count(self) -> int:
        return sum(map(len, self.groups))


def as_schedule(schedule: Schedule | str | None, absorbing_set: AbsorbingSet) -> Schedule:
    """An argument as a schedule of this set's messages. None is the parallel one."""
    if isinstance(schedule, Schedule):
        if schedule.message_count != _message_count(absorbing_set):
            raise InputError(f"schedule: expected {absorbing_set.message_count} messages, got {schedule.message_count}")
        return schedule
    name = "flooding" if schedule is None else SCHEDULE_NAMES.get(str(schedule))
    if name is None:
        raise InputError(f"schedule: expected 'parallel', 'sequential' or a Schedule, got {quoted(schedule)}")
    return (Schedule.parallel if name == "flooding" else Schedule.sequential)(absorbing_set)


def _message_count(absorbing_set: AbsorbingSet) -> int:
    return as_instance(absorbing_set, AbsorbingSet, "absorbing_set").message_count
