"""Proofs of thresholds: the standalone checker, the files that it reads, and their export to Coq."""

from verifier.certificates.certificate import Certificate, check, read_certificate

__all__ = ["Certificate", "check", "read_certificate"]
