"""The update rule, in exact arithmetic (paper, equation 2 and section III). For a message j that leaves node v:

    drive    u[j] = α · (sum of x[i] over in(j) + e[v] + λ[v])
    update   x[j] ← clamp(sign(u[j]) · max(|u[j]| − β, 0), −1, +1)
    belief   APP[v] = sum of x[i] over all messages into v + e[v] + λ[v]

The update is monotone in x and in λ.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self, TypeAlias

from verifier.common.arguments import as_instance, require_ordered
from verifier.common.rationals import RationalLike, as_rational
from verifier.errors import InputError
from verifier.model.decoders import MIN_SUM, Decoder
from verifier.model.schedules import Schedule, as_schedule
from verifier.model.sets import AbsorbingSet

ASSUMPTION = "This assumes that the rest of the graph has converged."
"""What the model takes for granted. Every verdict shown to a user says so."""

State: TypeAlias = tuple[Fraction, ...]
"""One value for each message."""

Values: TypeAlias = RationalLike | Iterable[RationalLike]
"""One value for all, or one for each."""


@dataclass(frozen=True)
class Dynamics:
    """A set under a decoder and fixed channel LLRs. Build it with `of` or `generalized`.

    >>> triangle = AbsorbingSet.from_edges([(0, 1), (1, 2), (0, 2)])
    >>> dynamics = Dynamics.of(triangle, llr="-1/2")
    >>> dynamics.step(dynamics.state(-1)) == dynamics.state("-1/2")
    True
    """

    absorbing_set: AbsorbingSet
    decoder: Decoder
    message_llrs: tuple[Fraction, ...]
    node_llrs: tuple[Fraction, ...] | None

    def __post_init__(self) -> None:
        as_instance(self.decoder, Decoder, "decoder")

    @classmethod
    def of(cls, absorbing_set: AbsorbingSet, llr: Values, decoder: Decoder = MIN_SUM) -> Self:
        """With one LLR for all nodes, one for each node, or (if that is another number) one for each message."""
        llrs = _as_values(llr, "llr")
        nodes, messages = as_instance(absorbing_set, AbsorbingSet, "absorbing_set").a, absorbing_set.message_count
        if len(llrs) in (1, nodes):
            llrs *= nodes // len(llrs)
            return cls(absorbing_set, decoder, tuple(llrs[v] for v in absorbing_set.sources), llrs)
        if len(llrs) != messages:
            raise InputError(
                f"llr: expected 1 value, {nodes} (one a node) or {messages} (one a message), got {len(llrs)}"
            )
        return cls.generalized(absorbing_set, llrs, decoder)

    @classmethod
    def generalized(cls, absorbing_set: AbsorbingSet, llr: Values, decoder: Decoder = MIN_SUM) -> Self:
        """With one LLR for each message (Definition IV.1). Nodes then have no beliefs."""
        return cls(absorbing_set, decoder, _per_message(absorbing_set, llr, "llr"), None)

    def state(self, values: Values) -> State:
        """A state from one value for all messages, or one for each."""
        state = _per_message(self.absorbing_set, values, "start")
        if any(abs(value) > 1 for value in state):
            raise InputError("start: expected messages between -1 and 1")
        return state

    def drive(self, state: Sequence[Fraction], message: int) -> Fraction:
        """u[j]."""
        graph = self.absorbing_set
        outside = graph.unsatisfied_checks[graph.sources[message]] + self.message_llrs[message]
        return self.decoder.scale * sum((state[i] for i in graph.inputs[message]), outside)

    def step(self, state: Sequence[Fraction], schedule: Schedule | str | None = None) -> State:
        """The state after one iteration, in parallel unless a schedule is given."""
        current = list(state)
        for group in as_schedule(schedule, self.absorbing_set).groups:
            updated = [self.decoder.respond(self.drive(current, j)) for j in group]
            for j, value in zip(group, updated, strict=True):
                current[j] = value
        return tuple(current)

    def is_equilibrium(self, state: Sequence[Fraction]) -> bool:
        """Definition III.1. It does not depend on the schedule."""
        return self.step(state) == tuple(state)

    def beliefs(self, state: Sequence[Fraction]) -> tuple[Fraction, ...]:
        """APP[v] for each node. A bit is decided correctly when its belief is above 0."""
        if self.node_llrs is None:
            raise InputError("beliefs need one LLR for each node, not for each message")
        graph = self.absorbing_set
        return tuple(
            sum((state[i] for i in arriving), outside + llr)
            for arriving, outside, llr in zip(graph.incoming, graph.unsatisfied_checks, self.node_llrs, strict=True)
        )


def _as_values(values: Values, where: str) -> tuple[Fraction, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        return (as_rational(values, where),)
    require_ordered(values, where)
    return tuple(as_rational(value, where) for value in values)


def _per_message(absorbing_set: AbsorbingSet, values: Values, where: str) -> State:
    given, count = _as_values(values, where), as_instance(absorbing_set, AbsorbingSet, "absorbing_set").message_count
    if len(given) not in (1, count):
        raise InputError(f"{where}: expected 1 value or {count} (one a message), got {len(given)}")
    return given * (count // len(given))
