"""The paper's matrices: routing A and repetition R (section II), and the augmented A″ (section V)."""

from collections.abc import Sequence
from typing import TypeAlias

from verifier.common.arguments import as_instance
from verifier.common.rationals import as_integer
from verifier.model.schedules import Schedule, as_schedule
from verifier.model.sets import AbsorbingSet

Matrix: TypeAlias = list[list[int]]


def paper_order(absorbing_set: AbsorbingSet) -> list[int]:
    """The messages sorted by source, as the paper numbers them, and then by target."""
    sources = as_instance(absorbing_set, AbsorbingSet, "absorbing_set").sources
    return sorted(range(absorbing_set.message_count), key=lambda j: (sources[j], sources[j ^ 1]))


def routing_matrix(absorbing_set: AbsorbingSet, order: Sequence[int] | None = None) -> Matrix:
    """A, with A[j][i] = 1 when message i feeds message j. `order` lists the messages of its rows and columns."""
    messages = _listed(absorbing_set, order)
    return [[int(i in absorbing_set.inputs[j]) for i in messages] for j in messages]


def repetition_matrix(absorbing_set: AbsorbingSet, order: Sequence[int] | None = None) -> Matrix:
    """R, with R[j][v] = 1 when message j leaves node v."""
    return [[int(absorbing_set.sources[j] == v) for v in range(absorbing_set.a)] for j in _listed(absorbing_set, order)]


def augmented_matrix(absorbing_set: AbsorbingSet, period: int, schedule: Schedule | str | None = None) -> Matrix:
    """A″, whose equilibria are the limit cycles of this period with their states stacked.

    In each stripe, a message reads those updated before it from the same state, and the rest from the state before.
    """
    groups = as_schedule(schedule, absorbing_set).groups
    turn = {j: position for position, group in enumerate(groups) for j in group}
    count = absorbing_set.message_count
    size = count * as_integer(period, "period", least=1)
    matrix = [[0] * size for _ in range(size)]
    for phase in range(period):
        for j, inputs in enumerate(absorbing_set.inputs):
            for i in inputs:
                read_from = phase if turn[i] < turn[j] else (phase - 1) % period
                matrix[phase * count + j][read_from * count + i] = 1
    return matrix


def _listed(absorbing_set: AbsorbingSet, order: Sequence[int] | None) -> Sequence[int]:
    schedule = as_schedule(None if order is None else Schedule.in_order(order), absorbing_set)
    return [message for group in schedule.groups for message in group]
