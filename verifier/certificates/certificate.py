"""Certificates as values and files. Whether one is a proof is decided in `checker` alone."""

import json
from dataclasses import dataclass
from typing import Any, Self

from verifier.certificates import checker
from verifier.common import limits
from verifier.common.rationals import format_rational
from verifier.common.reading import PathLike, parse_json, read_text
from verifier.common.text import counted, printable
from verifier.common.writing import write_atomically
from verifier.errors import InputError, MalformedCertificate, ProofRejected


@dataclass(frozen=True, repr=False)
class Certificate(checker.Proof):
    """A set, a decoder, a threshold, and the equilibrium and ascent that bound it. Only `check` says it is true."""

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """From parsed JSON, looking at its form only."""
        try:
            return cls(**vars(checker.parse(data)))
        except checker.Malformed as error:
            raise MalformedCertificate(f"not a certificate: {error}") from None

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of the format `absorbing-set-threshold/1`."""
        return {
            "format": checker.FORMAT,
            "edges": [list(edge) for edge in self.edges],
            "degrees": list(self.degrees),
            "scale": format_rational(self.scale),
            "offset": format_rational(self.offset),
            "claim": self.claim,
            "threshold": format_rational(self.threshold),
            "equilibrium": list(map(format_rational, self.equilibrium)),
            "ascent": [list(map(format_rational, point)) for point in self.ascent],
        }

    def to_json(self) -> str:
        """A line for each key, and for each point of the ascent."""
        fields = self.to_dict()
        points = ",\n".join(f"  {json.dumps(point)}" for point in fields.pop("ascent"))
        lines = "".join(f' "{key}": {json.dumps(value)},\n' for key, value in fields.items())
        return f'{{\n{lines} "ascent": [\n{points}\n ]\n}}\n'

    def write(self, path: PathLike) -> None:
        """Write the file, unless it would be too large to read back."""
        text = self.to_json()
        limits.FILE_BYTES.check(len(text), "the certificate")
        write_atomically(path, text)

    @property
    def statement(self) -> str:
        """What the certificate claims, with its set and decoder."""
        return checker.statement(self)

    def __repr__(self) -> str:
        return (
            f"<Certificate: {self.claim} threshold {format_rational(self.threshold)} of a set of "
            f"{counted(len(self.degrees), 'node')}, by an ascent of {counted(len(self.ascent), 'point')}>"
        )


def as_certificate(certificate: Certificate | dict[str, Any]) -> Certificate:
    """From a certificate or its parsed JSON. Either goes through JSON, so what is checked is what would be written."""
    return Certificate.from_dict(certificate.to_dict() if isinstance(certificate, Certificate) else certificate)


def check(certificate: Certificate | dict[str, Any]) -> Certificate:
    """The certificate, if it proves its statement. Otherwise raise MalformedCertificate or ProofRejected."""
    parsed = as_certificate(certificate)
    try:
        checker.verify(parsed)
    except checker.Rejected as error:
        raise ProofRejected(f"rejected by the rule {error}") from None
    return parsed


def read_certificate(path: PathLike) -> Certificate:
    """The certificate in a file, looking at its form only."""
    name, text = printable(path), read_text(path)
    try:
        return Certificate.from_dict(parse_json(text, name))
    except InputError as error:
        raise MalformedCertificate(f"not a certificate: {error}") from None
    except MalformedCertificate as error:
        raise MalformedCertificate(f"{name}: {error}") from None
