"""The threshold as one mixed-integer program on HiGHS, and a model of a candidate that reads JSON:

    pip install highspy
    verifier crosscheck -- python milp_solver.py

It covers any column weights, scale, offset and claim, and uses nothing from `verifier`.
"""

import json
import sys
from fractions import Fraction

import highspy


def milp_threshold(edges, degrees, scale=1, offset=0, claim="saturation"):
    """The largest λ at which some bad state x satisfies x >= update(x), as a float.

    The update is monotone, so a bad equilibrium lies under any such state. Binaries choose each message's piece of
    the update, and each `reach * binary` term is just large enough to switch its constraint off.
    """
    scale, offset = float(Fraction(scale)), float(Fraction(offset))
    sources = [node for edge in edges for node in edge]  # message 2k leaves the first node of edge k
    arriving = [[j ^ 1 for j, source in enumerate(sources) if source == node] for node in range(len(degrees))]
    outside = [degree - len(messages) for degree, messages in zip(degrees, arriving, strict=True)]
    # Above `highest` every drive saturates and every belief is positive; at `lowest` all -1 is a bad equilibrium.
    margins = [len(messages) - e for messages, e in zip(arriving, outside, strict=True)]
    highest = max(margins) + max(0, (1 + offset) / scale - 1)
    lowest = min(margins) - 1 - (1 + offset) / scale

    model = highspy.Highs()
    model.silent()
    for option, value in {"mip_rel_gap": 0.0, "mip_abs_gap": 1e-9, "mip_feasibility_tolerance": 1e-8}.items():
        model.setOptionValue(option, value)
    llr = model.addVariable(lowest, highest)
    x = [model.addVariable(-1, 1) for _ in sources]
    saturated = [model.addBinary() for _ in sources]
    for j, node in enumerate(sources):
        drive = scale * (llr + outside[node] + sum(x[i] for i in arriving[node] if i != j ^ 1))
        reach = scale * (highest + degrees[node] - 1) + offset
        model.addConstr(x[j] >= 2 * saturated[j] - 1)
        model.addConstr(x[j] >= drive - offset - max(0, reach - 1) * saturated[j])
        if offset:
            not_negative = model.addBinary()
            model.addConstr(x[j] >= not_negative - 1)
            model.addConstr(x[j] >= drive + offset - max(0, reach) * not_negative)

    if claim == "saturation":
        model.addConstr(sum(saturated) <= len(sources) - 1)
    else:
        correct = [model.addBinary() for _ in degrees]
        model.addConstr(sum(correct) <= len(degrees) - 1)
        for node, degree in enumerate(degrees):
            belief = llr + outside[node] + sum(x[i] for i in arriving[node])
            model.addConstr(belief <= (highest + degree) * correct[node])

    model.maximize(llr)
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with {model.modelStatusToString(model.getModelStatus())}")
    return model.val(llr)


if __name__ == "__main__":
    for line in sys.stdin:
        print(milp_threshold(**json.loads(line)), flush=True)
