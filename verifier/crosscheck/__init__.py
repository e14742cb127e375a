"""Compare another implementation with certified thresholds, and find the smallest set on which it is wrong."""

from verifier.crosscheck.answers import Rule
from verifier.crosscheck.cases import Case
from verifier.crosscheck.program import Program
from verifier.crosscheck.reports import Comparison, Failure, Report
from verifier.crosscheck.runs import crosscheck, crosscheck_cases, crosscheck_table
from verifier.crosscheck.scope import Scope
from verifier.crosscheck.tables import read_table
from verifier.crosscheck.wording import describe

__all__ = [
    "Case",
    "Comparison",
    "Failure",
    "Program",
    "Report",
    "Rule",
    "Scope",
    "crosscheck",
    "crosscheck_cases",
    "crosscheck_table",
    "describe",
    "read_table",
]
