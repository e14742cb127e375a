"""Exact, certified thresholds of absorbing sets in LDPC codes."""

from verifier.certificates import Certificate, check
from verifier.errors import CertificateError, InputError, VerifierError
from verifier.model import AbsorbingSet, Decoder
from verifier.solvers import ThresholdResult, threshold

__version__ = "0.1.0"

__all__ = [
    "AbsorbingSet",
    "Certificate",
    "CertificateError",
    "Decoder",
    "InputError",
    "ThresholdResult",
    "VerifierError",
    "check",
    "threshold",
]
