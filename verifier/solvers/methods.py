"""One question, three solvers: the entry point that picks one, and the result that they share."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal, TypeAlias

from verifier.certificates import Certificate
from verifier.certificates import check as check_certificate
from verifier.common.progress import Progress, silent
from verifier.errors import CertificateError, SelfCheckFailed
from verifier.model import MIN_SUM, AbsorbingSet, Claim, Decoder, as_claim
from verifier.solvers.sweep import Sweep, sweep

Method: TypeAlias = Literal["sweep", "tree", "brute", "all"]


@dataclass(frozen=True)
class ThresholdResult:
    """A threshold."""

    absorbing_set: AbsorbingSet
    decoder: Decoder
    claim: Claim
    method: Method
    value: Fraction
    attained: bool
    _sweep: Sweep = field(repr=False, compare=False)

    @cached_property
    def certificate(self) -> Certificate:
        return self._sweep.certificate()


def threshold(
    absorbing_set: AbsorbingSet,
    decoder: Decoder = MIN_SUM,
    claim: Claim = "saturation",
    *,
    method: Method = "sweep",
    check: bool = True,
    progress: Progress = silent,
) -> ThresholdResult:
    """The exact threshold."""
    swept = sweep(absorbing_set, decoder, as_claim(claim), progress)
    result = ThresholdResult(absorbing_set, decoder, claim, method, swept.threshold, swept.attained, swept)
    if check:
        try:
            check_certificate(result.certificate)
        except CertificateError as error:
            raise SelfCheckFailed(str(error)) from error
    return result
