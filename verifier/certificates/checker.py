"""Checks certificates of absorbing-set thresholds, with the standard library alone: `python checker.py FILE...`

Edge k = (u, v) carries message 2k from u to v, and message 2k + 1 back. Node v has e[v] checks that are no edges.
With scale α, offset β and the claimed threshold τ as every channel value, for a message j that leaves v:

    belief   APP[v] = sum of x[i] over all messages into v + e[v] + τ
    drive    u[j] = α · (APP[v] − x[j xor 1])
    update   x[j] ← clamp(sign(u[j]) · max(|u[j]| − β, 0), −1, +1)

Exit code: 0 if there is a file and all are accepted, 1 if a proof fails, 2 if a file is no certificate.
"""

import json
import re
import sys
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

FORMAT = "absorbing-set-threshold/1"
RATIONAL = re.compile(r"(-?[0-9]{1,100000})(?:/(?=0*[1-9])([0-9]{1,100000}))?")
BAD = {"saturation": "a message below +1", "decision": "a belief of at most 0"}
Vector = tuple[Fraction, ...]


class Malformed(Exception):
    """Not a certificate of this format."""


class Rejected(Exception):
    """A certificate that breaks a rule. The message starts with the rule's name."""


@dataclass(frozen=True)
class Proof:
    edges: tuple[tuple[int, ...], ...]
    degrees: tuple[int, ...]
    scale: Fraction
    offset: Fraction
    claim: str
    threshold: Fraction
    equilibrium: Vector
    ascent: tuple[Vector, ...]


def parse(data: Any) -> Proof:
    """The fields of a parsed JSON object. Types must be exact: no float or boolean stands in for a number."""

    def typed(value: Any, kind: type, key: str) -> Any:
        if type(value) is not kind:
            raise Malformed(
                f"{key}: expected {kind.__name__}, got {'nothing' if value is None else type(value).__name__}"
            )
        return value

    @cache
    def rational(text: str, key: str) -> Fraction:
        if not (parts := RATIONAL.fullmatch(text)):
            raise Malformed(f"{key}: expected a rational such as '-1/3', of at most 100,000 digits, got {text[:30]!a}")
        return Fraction(int(Decimal(parts[1])), int(Decimal(parts[2] or 1)))  # int(text) stops at 4,300 digits

    def integers(values: Any, key: str) -> tuple[int, ...]:
        return tuple(typed(value, int, key) for value in typed(values, list, key))

    def vector(values: Any, key: str) -> Vector:
        return tuple(rational(typed(value, str, key), key) for value in typed(values, list, key))

    if typed(typed(data, dict, "certificate").get("format"), str, "format") != FORMAT:
        raise Malformed(f"format: expected {FORMAT!r}, got the unknown {data['format'][:40]!a}")
    if typed(data.get("claim"), str, "claim") not in BAD:
        raise Malformed(f"claim: expected 'saturation' or 'decision', got {data['claim'][:30]!a}")
    edges = tuple(integers(edge, "edges") for edge in typed(data.get("edges"), list, "edges"))
    if any(len(edge) != 2 for edge in edges):
        raise Malformed("edges: expected pairs of nodes")
    scale, offset, threshold = (vector([data.get(key)], key)[0] for key in ("scale", "offset", "threshold"))
    degrees, equilibrium = integers(data.get("degrees"), "degrees"), vector(data.get("equilibrium"), "equilibrium")
    ascent = tuple(vector(point, "ascent") for point in typed(data.get("ascent"), list, "ascent"))
    return Proof(edges, degrees, scale, offset, data["claim"], threshold, equilibrium, ascent)


def verify(proof: Proof) -> None:
    """Return only if `statement(proof)` is true."""
    alpha, beta = proof.scale, proof.offset
    source = [node for edge in proof.edges for node in edge]
    if alpha <= 0:
        raise Rejected("model: the scale is not above 0")
    if beta < 0:
        raise Rejected("model: the offset is below 0")
    if not proof.edges:
        raise Rejected("model: there is no edge")
    if any(u == v for u, v in proof.edges):
        raise Rejected("model: an edge is a loop")
    if not all(0 <= node < len(proof.degrees) for node in source):
        raise Rejected("model: an edge touches a node that has no column weight")
    into: list[list[int]] = [[] for _ in proof.degrees]
    for j, node in enumerate(source):
        into[node].append(j ^ 1)
    if any(degree < len(into[v]) for v, degree in enumerate(proof.degrees)):
        raise Rejected("model: a node has more edges than its column weight")
    if any(len(x) != len(source) for x in (proof.equilibrium, *proof.ascent)):
        raise Rejected(f"length: a vector does not have {len(source)} entries, one for each message")
    outside = [degree - len(into[v]) + proof.threshold for v, degree in enumerate(proof.degrees)]

    def beliefs(x: Vector) -> list[Fraction]:
        return [sum((x[i] for i in into[v]), rest) for v, rest in enumerate(outside)]

    def drive(x: Vector, app: list[Fraction], j: int) -> Fraction:
        return alpha * (app[source[j]] - x[j ^ 1])

    # Not lower: there is a bad equilibrium at τ or, if this one is all ones, at every λ just below.
    x, app = proof.equilibrium, beliefs(proof.equilibrium)
    drives = [drive(x, app, j) for j in range(len(source))]
    for j, u in enumerate(drives):
        if x[j] != (min(max(u - beta, 0), 1) if u >= 0 else max(min(u + beta, 0), -1)):
            raise Rejected(f"fixed-point: message {j} of the equilibrium differs from its update")
    if min(drives) - beta > 1 if proof.claim == "saturation" else min(app) > 0:
        raise Rejected(f"bad-equilibrium: the equilibrium does not lead to {BAD[proof.claim]}")

    # Not higher: at any λ above τ, every equilibrium lies above every point of the ascent.
    if not proof.ascent or any(value != -1 for value in proof.ascent[0]):
        raise Rejected("start: the ascent does not start with every message at -1")
    p, app_p = proof.ascent[0], beliefs(proof.ascent[0])
    for step, q in enumerate(proof.ascent[1:], start=1):
        app_q = beliefs(q)
        for j in (j for j in range(len(source)) if q[j] != p[j]):
            if q[j] < p[j]:
                raise Rejected(f"no-fall: in step {step}, message {j} falls")
            if q[j] > 1:
                raise Rejected(f"ceiling: in step {step}, message {j} passes +1")
            shift = beta if q[j] <= 0 else -beta
            if p[j] > drive(p, app_p, j) + shift:
                raise Rejected(f"driven-at-start: at the start of step {step}, message {j} is ahead of its drive")
            if q[j] > drive(q, app_q, j) + shift:
                raise Rejected(f"driven-at-end: at the end of step {step}, message {j} is ahead of its drive")
        p, app_p = q, app_q
    if min(p) < 1 if proof.claim == "saturation" else min(app_p) < 0:
        raise Rejected(f"end: the ascent ends too low to rule out {BAD[proof.claim]}")


def statement(proof: Proof) -> str:
    """What an accepted certificate proves."""
    tau, alpha, beta = (
        f"{Decimal(x.numerator)}/{Decimal(x.denominator)}".removesuffix("/1")
        for x in (proof.threshold, proof.scale, proof.offset)
    )
    return (
        f"the {proof.claim} threshold is exactly {tau} for the set {','.join(f'{u}-{v}' for u, v in proof.edges)} with "
        f"column weights {','.join(map(str, proof.degrees))}, under min-sum with scale {alpha} and offset {beta}"
    )


def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) != len(pairs):
        raise Malformed("a key appears twice")
    return dict(pairs)


def main(paths: list[str]) -> int:
    codes = []
    for path in paths:
        try:
            proof = parse(json.loads(Path(path).read_bytes(), object_pairs_hook=distinct))
            verify(proof)
        except Rejected as error:
            codes.append(1)
            print(f"{path!a}: rejected by the rule {error}")
        except (Malformed, OSError, ValueError, RecursionError) as error:
            codes.append(2)
            print(f"{path!a}: not a certificate: {error}", file=sys.stderr)
        else:
            codes.append(0)
            print(f"{path!a}: accepted: {statement(proof)}")
    return max(codes, default=2)


if __name__ == "__main__":
    if sys.argv[1:] in ([], ["-h"], ["--help"]):
        print("usage: python checker.py FILE...", file=sys.stderr)
        sys.exit(2)  # 0 is kept for certificates that were accepted
    sys.exit(main(sys.argv[1:]))
