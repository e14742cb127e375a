"""The two-phase primal simplex with bounded variables (Chvátal, Linear Programming, chapter 8).

Each constraint's value is a variable too, so the system is homogeneous: basic = tableau · nonbasic. A nonbasic variable
sits at a bound, or at 0 if it has none. Phase one minimises the total by which basic variables miss their bounds.
The steepest reduced cost enters, except after a step of length 0: then Bland's rule holds until the point moves again,
which rules out cycling.
"""

from fractions import Fraction

from flint import fmpq, fmpq_mat

from verifier.errors import SelfCheckFailed
from verifier.lp.numbers import to_fmpq, to_fraction
from verifier.lp.program import Answer, Infeasible, LinearProgram, Optimal, Unbounded, Vector

_ZERO = fmpq(0)


def solve(program: LinearProgram) -> Answer:
    """The optimum, a Farkas vector or a ray, verified against the program before it is returned.

    >>> from verifier.lp import Constraint, Interval
    >>> solve(LinearProgram([-1], [Interval()], [Constraint({0: 3}, Interval(upper=1))])).value
    Fraction(-1, 3)
    """
    answer = _Simplex(program).run()
    if not answer.proves(program):
        raise SelfCheckFailed(f"the simplex's answer, {type(answer).__name__.lower()}, failed its proof")
    return answer


class _Simplex:
    def __init__(self, program: LinearProgram) -> None:
        self.program = program
        self.width, self.height = len(program.costs), len(program.constraints)
        intervals = program.intervals
        self.lower = [None if interval.lower is None else to_fmpq(interval.lower) for interval in intervals]
        self.upper = [None if interval.upper is None else to_fmpq(interval.upper) for interval in intervals]
        self.nonbasic = list(range(self.width))
        self.basic = list(range(self.width, self.width + self.height))
        self.tableau = fmpq_mat(self.height, self.width)
        for row, constraint in enumerate(program.constraints):
            for column, coefficient in constraint.coefficients.items():
                self.tableau[row, column] = to_fmpq(coefficient)
        start = [next(end for end in (self.lower[j], self.upper[j], _ZERO) if end is not None) for j in self.nonbasic]
        self.values: list[fmpq] = start + (self.tableau * fmpq_mat(self.width, 1, start)).entries()

    def run(self) -> Answer:
        objective = {j: to_fmpq(cost) for j, cost in enumerate(self.program.costs) if cost}
        stalled = False
        while True:
            misses = self.misses()
            costs = misses or objective
            reduced = self.reduced_costs(costs)
            column = self.entering(reduced, stalled)
            if column is None:
                multipliers = self.multipliers(costs, reduced)
                if misses:
                    return Infeasible(multipliers)
                point = self.point()
                return Optimal(Fraction(self.program.cost(point)), point, multipliers)
            rates = self.rates(column, -1 if reduced[column] > 0 else 1)
            stops = [(distance, j) for j, rate in rates.items() if (distance := self.room(j, rate)) is not None]
            if not stops:
                return Unbounded(self.point(), tuple(to_fraction(rates.get(j, _ZERO)) for j in range(self.width)))
            distance, leaving = min(stops)
            stalled = not distance
            for j, rate in rates.items():
                self.values[j] += distance * rate
            if leaving != self.nonbasic[column]:
                self.pivot(self.basic.index(leaving), column)

    def misses(self) -> dict[int, fmpq]:
        """Phase one's costs: +1 for a variable above its bounds, −1 for one below."""
        return {j: fmpq(side) for j in self.basic if (side := self.side(j))}

    def side(self, j: int) -> int:
        lower, upper, value = self.lower[j], self.upper[j], self.values[j]
        return -1 if lower is not None and value < lower else int(upper is not None and value > upper)

    def reduced_costs(self, costs: dict[int, fmpq]) -> list[fmpq]:
        of_basic = fmpq_mat(1, self.height, [costs.get(j, _ZERO) for j in self.basic])
        of_nonbasic = fmpq_mat(1, self.width, [costs.get(j, _ZERO) for j in self.nonbasic])
        reduced: list[fmpq] = (of_basic * self.tableau + of_nonbasic).entries()
        return reduced

    def entering(self, reduced: list[fmpq], stalled: bool) -> int | None:
        """The column of a variable that can move against its reduced cost, if there is one."""
        columns = []
        for column, (j, cost) in enumerate(zip(self.nonbasic, reduced, strict=True)):
            if cost and ((end := self.lower[j] if cost > 0 else self.upper[j]) is None or self.values[j] != end):
                columns.append(column)
        if stalled:
            return min(columns, key=self.nonbasic.__getitem__, default=None)
        return max(columns, key=lambda column: abs(reduced[column]), default=None)

    def rates(self, column: int, direction: int) -> dict[int, fmpq]:
        """How each variable moves as the one of this column does."""
        rates = {j: entry * direction for row, j in enumerate(self.basic) if (entry := self.tableau[row, column])}
        return rates | {self.nonbasic[column]: fmpq(direction)}

    def room(self, j: int, rate: fmpq) -> fmpq | None:
        """The step at which variable j meets a bound: from outside its interval, that is the nearer one."""
        side, rising = self.side(j), rate > 0
        if side and (side > 0) == rising:
            return None
        end = self.upper[j] if rising != bool(side) else self.lower[j]
        return None if end is None else (end - self.values[j]) / rate

    def pivot(self, row: int, column: int) -> None:
        """Exchange two variables by one rank-one product, far faster in FLINT than entry by entry."""
        pivot = self.tableau[row, column]
        down = [self.tableau[i, column] for i in range(self.height)]
        across = [self.tableau[row, j] for j in range(self.width)]
        down[row], across[column] = pivot + 1, pivot - 1
        self.tableau -= fmpq_mat(self.height, 1, down) * (fmpq_mat(1, self.width, across) / pivot)
        self.basic[row], self.nonbasic[column] = self.nonbasic[column], self.basic[row]

    def point(self) -> Vector:
        return tuple(map(to_fraction, self.values[: self.width]))

    def multipliers(self, costs: dict[int, fmpq], reduced: list[fmpq]) -> Vector:
        """A constraint's multiplier is the reduced cost of its variable, less that variable's own cost."""
        left = dict(zip(self.nonbasic, reduced, strict=True))
        rows = range(self.width, self.width + self.height)
        return tuple(to_fraction(left.get(j, _ZERO) - costs.get(j, _ZERO)) for j in rows)
