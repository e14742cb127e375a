"""Linear programs, and the three answers that one can have, each with the test that proves it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from verifier.errors import InputError

Number: TypeAlias = Fraction | int
Vector: TypeAlias = tuple[Fraction, ...]


@dataclass(frozen=True)
class Interval:
    """lower <= value <= upper, where None is no bound."""

    lower: Number | None = None
    upper: Number | None = None

    def __post_init__(self) -> None:
        _require_exact([bound for bound in (self.lower, self.upper) if bound is not None])
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise InputError(f"the interval from {self.lower} to {self.upper} is empty")

    def __contains__(self, value: Number) -> bool:
        return (self.lower is None or self.lower <= value) and (self.upper is None or value <= self.upper)

    def end(self, direction: Number) -> Number | None:
        """The bound that is met going up (direction > 0) or down."""
        return self.upper if direction > 0 else self.lower


@dataclass(frozen=True)
class Constraint:
    """The sum of coefficients[j] · x[j] lies in `interval`."""

    coefficients: Mapping[int, Number]
    interval: Interval

    def at(self, point: Sequence[Number]) -> Number:
        return sum(coefficient * point[j] for j, coefficient in self.coefficients.items())


@dataclass(frozen=True)
class LinearProgram:
    """Minimise costs · x, with each x[j] in `bounds[j]`, subject to the constraints."""

    costs: Sequence[Number]
    bounds: Sequence[Interval]
    constraints: Sequence[Constraint]

    def __post_init__(self) -> None:
        if len(self.costs) != len(self.bounds):
            raise InputError(f"bounds: expected {len(self.costs)}, one for each cost, got {len(self.bounds)}")
        if not all(0 <= j < len(self.costs) for row in self.constraints for j in row.coefficients):
            raise InputError("a constraint names a variable that has no cost")
        _require_exact([*self.costs, *(value for row in self.constraints for value in row.coefficients.values())])

    @property
    def intervals(self) -> list[Interval]:
        """Of each variable, and then of each constraint."""
        return [*self.bounds, *(row.interval for row in self.constraints)]

    def extended(self, point: Sequence[Number]) -> list[Number]:
        """The point, followed by each constraint's value there."""
        return [*point, *(row.at(point) for row in self.constraints)]

    def cost(self, point: Sequence[Number]) -> Number:
        return sum(cost * value for cost, value in zip(self.costs, point, strict=True) if cost)

    def is_feasible(self, point: Sequence[Number]) -> bool:
        return all(value in interval for value, interval in zip(self.extended(point), self.intervals, strict=True))

    def lower_bound(self, costs: Sequence[Number], multipliers: Vector) -> Number | None:
        """Weak duality: costs · x = (costs − Aᵀy) · x + y · Ax, and no term is less than at an end of its interval."""
        reduced = list(costs)
        for multiplier, row in zip(multipliers, self.constraints, strict=True):
            for j, coefficient in row.coefficients.items() if multiplier else ():
                reduced[j] -= multiplier * coefficient
        total: Number = 0
        for weight, interval in zip([*reduced, *multipliers], self.intervals, strict=True):
            if weight:
                if (end := interval.end(-weight)) is None:
                    return None
                total += weight * end
        return total


@dataclass(frozen=True)
class Optimal:
    """A feasible point, and multipliers of the constraints which show that none costs less."""

    value: Fraction
    point: Vector
    multipliers: Vector

    def proves(self, program: LinearProgram) -> bool:
        bound = program.lower_bound(program.costs, self.multipliers)
        return program.is_feasible(self.point) and program.cost(self.point) == self.value == bound


@dataclass(frozen=True)
class Infeasible:
    """A Farkas vector: multipliers by which any feasible point would make 0 positive."""

    multipliers: Vector

    def proves(self, program: LinearProgram) -> bool:
        bound = program.lower_bound([0] * len(program.costs), self.multipliers)
        return bound is not None and bound > 0


@dataclass(frozen=True)
class Unbounded:
    """A feasible point, and a ray from it that meets no bound and lowers the cost."""

    point: Vector
    ray: Vector

    def proves(self, program: LinearProgram) -> bool:
        rates = zip(program.extended(self.ray), program.intervals, strict=True)
        unblocked = all(not rate or interval.end(rate) is None for rate, interval in rates)
        return program.is_feasible(self.point) and unblocked and program.cost(self.ray) < 0


Answer: TypeAlias = Optimal | Infeasible | Unbounded


def _require_exact(values: list[Number]) -> None:
    if not all(type(value) in (int, Fraction) for value in values):
        raise InputError("a linear program takes only integers and Fractions")
