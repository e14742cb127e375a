"""Exact, certified thresholds of absorbing sets in LDPC codes."""

from verifier.errors import CertificateError, InputError, VerifierError
from verifier.model import AbsorbingSet, Decoder

__version__ = "0.1.0"

__all__ = ["AbsorbingSet", "CertificateError", "Decoder", "InputError", "VerifierError"]
