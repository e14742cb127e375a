"""An exact simplex whose every answer comes with a verified proof. It knows nothing of absorbing sets."""

from verifier.lp.program import Answer, Constraint, Infeasible, Interval, LinearProgram, Optimal, Unbounded
from verifier.lp.simplex import solve

__all__ = ["Answer", "Constraint", "Infeasible", "Interval", "LinearProgram", "Optimal", "Unbounded", "solve"]
