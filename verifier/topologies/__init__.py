"""Sets up to isomorphism: canonical forms, every set up to a size, and random sets.

igraph is imported by the first call that needs it, not by importing this package.
"""

from verifier.topologies.canonical import canonical_form, message_orbits
from verifier.topologies.families import PAPER_FAMILY, Family
from verifier.topologies.generation import Branch, branches, generate, generator_version
from verifier.topologies.sampling import random_set, relabelled
from verifier.topologies.structure import is_connected, tanner_girth

__all__ = [
    "PAPER_FAMILY",
    "Branch",
    "Family",
    "branches",
    "canonical_form",
    "generate",
    "generator_version",
    "is_connected",
    "message_orbits",
    "random_set",
    "relabelled",
    "tanner_girth",
]
