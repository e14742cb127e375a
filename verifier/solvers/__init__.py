"""Thresholds: by the sweep, and by the paper's search over saturation patterns (section VIII)."""

from verifier.solvers.methods import ThresholdResult, threshold

__all__ = ["ThresholdResult", "threshold"]
