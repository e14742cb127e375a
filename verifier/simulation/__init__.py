"""A bit-exact decoder for a whole code, and the error floor that one set causes in it (paper, section VII).

Importing this package loads numba.
"""

from verifier.simulation.decoder import Decoded, Decoding, decode
from verifier.simulation.experiment import Experiment, Target
from verifier.simulation.planting import plant
from verifier.simulation.results import Point, Simulation
from verifier.simulation.run import simulate

__all__ = ["Decoded", "Decoding", "Experiment", "Point", "Simulation", "Target", "decode", "plant", "simulate"]
