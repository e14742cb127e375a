"""Real codes: their parity-check matrices, their files, and the absorbing sets in them."""

from verifier.codes.formats import read_code
from verifier.codes.matrix import ParityCheckMatrix
from verifier.codes.set_lists import SetList, read_set_list

__all__ = ["ParityCheckMatrix", "SetList", "read_code", "read_set_list"]
