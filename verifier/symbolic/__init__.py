"""A threshold's derivation: the equations that fix it, and its closed form in the scale with a proved interval."""

from verifier.symbolic.closed_form import ClosedForm, End
from verifier.symbolic.derivation import Derivation, explain
from verifier.symbolic.expressions import ALPHA, as_expression, as_number

__all__ = ["ALPHA", "ClosedForm", "Derivation", "End", "as_expression", "as_number", "explain"]
