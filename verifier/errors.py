"""Every error that the library raises on purpose. A message is one line and names the cause."""

__all__ = [
    "CertificateError",
    "InputError",
    "LimitExceeded",
    "MalformedCertificate",
    "MissingDependency",
    "NotAbsorbing",
    "NotElementary",
    "OutputError",
    "ProofRejected",
    "SelfCheckFailed",
    "ToolFailed",
    "Unsupported",
    "VerifierError",
    "WorkerError",
]


class VerifierError(Exception):
    """The root of the tree."""


class InputError(VerifierError, ValueError):
    """An argument or a file that cannot be processed."""


class LimitExceeded(InputError):
    """Input past one of the limits in `verifier.common.limits`."""


class NotElementary(InputError):
    """Some check touches the set more than twice."""


class NotAbsorbing(InputError):
    """Some node has at least as many unsatisfied checks as satisfied ones."""


class Unsupported(InputError):
    """A valid question that the chosen method does not cover."""


class OutputError(VerifierError):
    """A file that cannot be written."""


class MissingDependency(VerifierError):
    """An optional package or outside program that is not installed."""


class ToolFailed(VerifierError):
    """An outside program that is installed, but crashed or gave no answer."""


class WorkerError(VerifierError):
    """A worker process or a cluster that was lost or could not be reached."""


class CertificateError(VerifierError):
    """A certificate that was not accepted."""


class MalformedCertificate(CertificateError):
    """Not a certificate at all, or one of an unknown version."""


class ProofRejected(CertificateError):
    """A certificate whose proof breaks a rule."""


class SelfCheckFailed(VerifierError):
    """One of our own answers failed its proof, or two solvers differ. This is a bug, and no answer is given."""
