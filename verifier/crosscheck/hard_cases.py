"""Sets known to trip solvers, in the numberings in which they do."""

from verifier.model import BUILT_IN, AbsorbingSet
from verifier.model.notations import parse_inline

_EDGES_OR_GRAPH6 = (
    # Theorem VIII.3 fails as stated: an "unsaturated" message may equal 1.
    "0-1,1-2,0-2",
    # A message leaves out its returning edge, not its returning neighbour: the threshold is 0, not -3/5.
    "0-1,0-1,0-2,1-2",
    # The pattern in the proof of Theorem VIII.2 is infeasible.
    "C^",
    # The one (6,4) set whose threshold is not -1/2.
    "EEho",
    # The smallest sets on which the root LP (-1/3) falls short of the threshold (-1/5).
    "FEhe_",
    "FQhV?",
    # Test 2 rules out one pattern; dropping its subtree too gives -1/3 instead of 1/4.
    "0-3,0-6,1-4,1-5,1-6,2-4,2-5,2-7,3-6,4-7,5-7",
    # The paper's own. Under scale 1/2 the two claims part on K2,3, at 0 and -6/11.
    *BUILT_IN.values(),
)

HARD_SETS: tuple[AbsorbingSet, ...] = tuple(map(parse_inline, _EDGES_OR_GRAPH6))
