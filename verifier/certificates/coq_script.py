"""Certificates as Coq text, for the library in proofs/coq.

Only integers are written, so no text of a user's reaches Coq. Nothing is judged here: a certificate that breaks a rule
is written with its flaw, for Coq to find.
"""

import itertools
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from verifier.certificates.certificate import Certificate, as_certificate
from verifier.common.limits import Limit

ENTRIES = Limit("the entries of a certificate's vectors, in Coq", 1_000_000)
BITS = Limit("the bits of a certificate's distinct numbers, in Coq", 5_000_000)

# Coq recurses on the length of a list and on the bits of a numeral, so long ones are written in pieces.
_LIST_PIECE = 256
_LIMB_BYTES = 8

_HEADER = f"""\
From Coq Require Import List QArith.
From Threshold Require Import Model Checker Soundness.
Import ListNotations.
Local Open Scope Z_scope.

Definition numbered := map (fun '(u, v) => (Z.to_nat u, Z.to_nat v)).
Definition from_limbs := fold_right (fun low high => low + Z.shiftl high {8 * _LIMB_BYTES}) 0.
"""

# vm_cast_no_check leaves the whole computation to the kernel, which does it when the proof is closed.
_ACCEPT = "apply (check_sound the_model the_claim tau the_equilibrium the_ascent); vm_cast_no_check (eq_refl true)"

_THEOREM = f"""\
Theorem certified : is_threshold the_model the_claim tau.
Proof. {_ACCEPT}. Qed.
"""

_VERDICT = f"""\
Definition verdict :
  {{is_threshold the_model the_claim tau}} +
  {{check (Certificate the_model the_claim tau the_equilibrium the_ascent) = false}}.
Proof. first [left; abstract ({_ACCEPT}) | right; abstract (vm_cast_no_check (eq_refl false))]. Defined.
"""


def to_coq(certificate: Certificate | dict[str, Any]) -> str:
    """A Coq file that states the certificate's threshold as a theorem. It compiles if Coq's checker accepts."""
    return f"{_HEADER}\n{definitions(certificate)}\n{_THEOREM}"


def verdict_script(batch: Sequence[str]) -> str:
    """A Coq file that proves, for each text from `definitions`, its theorem or its rejection, and prints which."""
    return _HEADER + "".join(
        f"Module Case{number}.\n{text}{_VERDICT}"
        f"Eval lazy in ({number}, if verdict then true else false).\nEnd Case{number}.\n"
        for number, text in enumerate(batch)
    )


def definitions(certificate: Certificate | dict[str, Any]) -> str:
    """The certificate's fields as Coq definitions: the statement first, then the evidence."""
    proof = certificate if isinstance(certificate, Certificate) else as_certificate(certificate)
    ENTRIES.check(len(proof.equilibrium) + sum(len(point) + 1 for point in proof.ascent))
    ENTRIES.check(2 * len(proof.edges) + len(proof.degrees))
    proof = as_certificate(proof)  # refuses a field of the wrong type, as `check` does
    # Coq reads a name far faster than a numeral, and an ascent repeats few values.
    values = dict.fromkeys(itertools.chain(proof.equilibrium, *proof.ascent))
    names = {value: f"q{number}" for number, value in enumerate(values)}
    numbers = (proof.scale, proof.offset, proof.threshold, *map(Fraction, proof.degrees), *values)
    BITS.check(sum(number.numerator.bit_length() + number.denominator.bit_length() for number in numbers))

    def node(number: int) -> int:
        # Coq's nodes are unary naturals. The first number without a column weight stands for all such numbers.
        return number if 0 <= number < len(proof.degrees) else len(proof.degrees)

    def vector(point: Sequence[Fraction]) -> str:
        return _list(names[value] for value in point)

    edges = _list(f"({node(u)}, {node(v)})" for u, v in proof.edges)
    degrees = _list(map(_integer, proof.degrees))
    fields = {
        "the_model": f"Model (numbered {edges}) {degrees} {_rational(proof.scale)} {_rational(proof.offset)}",
        "the_claim": {"saturation": "Saturation", "decision": "Decision"}[proof.claim],
        "tau": _rational(proof.threshold),
        **{name: _rational(value) for value, name in names.items()},
        "the_equilibrium : list Q": vector(proof.equilibrium),
        **{f"p{step} : list Q": vector(point) for step, point in enumerate(proof.ascent)},
        "the_ascent : list (list Q)": _list(f"p{step}" for step in range(len(proof.ascent))),
    }
    return "".join(f"Definition {name} := {term}.\n" for name, term in fields.items())


def _list(terms: Iterable[str]) -> str:
    items = list(terms)
    if len(items) <= _LIST_PIECE:
        return f"[{'; '.join(items)}]"
    pieces = (_list(items[start : start + _LIST_PIECE]) for start in range(0, len(items), _LIST_PIECE))
    return f"(concat {_list(pieces)})"


def _integer(number: int) -> str:
    if number < 0:
        return f"(-{_integer(-number)})"
    if number.bit_length() <= 8 * _LIMB_BYTES:
        return str(number)
    data = number.to_bytes((number.bit_length() + 7) // 8, "little")
    limbs = (int.from_bytes(data[start : start + _LIMB_BYTES], "little") for start in range(0, len(data), _LIMB_BYTES))
    return f"(from_limbs {_list(map(hex, limbs))})"


def _rational(value: Fraction) -> str:
    denominator = _integer(value.denominator)
    return f"({_integer(value.numerator)} # {denominator if denominator.isdigit() else f'Z.to_pos {denominator}'})"
