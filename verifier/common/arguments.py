"""Arguments of the wrong type, refused by name before they fail somewhere deep."""

from collections.abc import Mapping, Set
from typing import TypeVar

from verifier.common.text import quoted
from verifier.errors import InputError

Kind = TypeVar("Kind")


def as_instance(value: object, kind: type[Kind], where: str) -> Kind:
    """The value, if it has this type."""
    if not isinstance(value, kind):
        raise InputError(f"{where}: expected the type {kind.__name__}, got {quoted(value)}")
    return value


def require_ordered(values: object, where: str) -> None:
    """For one value a node or a message. Iterating a dict would give its keys, and a set has no order."""
    if isinstance(values, Mapping | Set):
        raise InputError(f"{where}: expected values in order, such as a list, got {quoted(values)}")
