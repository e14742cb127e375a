"""Second opinions that share nothing with the solvers: the definition of a threshold, handed to z3."""

from fractions import Fraction

import z3

from verifier.model import MIN_SUM


def z3_threshold(absorbing_set, decoder=MIN_SUM, claim="saturation"):
    """The supremum of the λ that have a bad equilibrium. The model is rebuilt from edges and degrees alone."""
    llr = z3.Real("llr")
    directed = [pair for u, v in absorbing_set.edges for pair in ((u, v), (v, u))]
    x = [z3.Real(f"x{j}") for j in range(len(directed))]
    scale, offset = z3.RealVal(str(decoder.scale)), z3.RealVal(str(decoder.offset))
    beliefs = []
    for node, degree in enumerate(absorbing_set.degrees):
        arriving = [x[j] for j, (_, target) in enumerate(directed) if target == node]
        beliefs.append(z3.Sum([llr, *arriving]) + (degree - len(arriving)))
    optimizer = z3.Optimize()
    # By Tarski's theorem, a bad equilibrium exists exactly when some bad x lies above its own update.
    for j, (source, _) in enumerate(directed):
        drive = scale * (beliefs[source] - x[j ^ 1])
        below_zero = z3.And(x[j] >= drive + offset) if decoder.offset else False
        from_zero = z3.And(x[j] >= drive - offset, x[j] >= 0) if decoder.offset else x[j] >= drive
        optimizer.add(x[j] >= -1, x[j] <= 1, z3.Or(x[j] == 1, below_zero, from_zero))
    optimizer.add(z3.Or([value < 1 for value in x] if claim == "saturation" else [value <= 0 for value in beliefs]))
    objective = optimizer.maximize(llr)
    assert optimizer.check() == z3.sat
    infinite, supremum, _epsilon = objective.upper_values()
    assert str(infinite) == "0"
    return Fraction(str(supremum))
