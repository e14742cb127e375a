"""Real codes: their parity-check matrices, their files, and the absorbing sets in them."""

from verifier.codes.formats import read_code
from verifier.codes.matrix import ParityCheckMatrix

__all__ = ["ParityCheckMatrix", "read_code"]
