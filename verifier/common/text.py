"""Users' text, made safe to show."""

_QUOTED_LENGTH = 40


def printable(text: object) -> str:
    r"""One line, with control characters spelled out so that a terminal does not obey them.

    >>> print(printable("red\x1b[31m\n"))
    red\x1b[31m\n
    """
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in str(text))


def quoted(value: object) -> str:
    """A value as an error message names it: its repr, cut short if it is long."""
    try:
        text = repr(value[: _QUOTED_LENGTH + 1] if isinstance(value, str) else value)
    except (ValueError, RecursionError):  # an integer too long to print, or a nest too deep
        return f"<{type(value).__name__}>"
    return printable(text if len(text) <= _QUOTED_LENGTH else text[: _QUOTED_LENGTH - 3] + "...")


def counted(count: int, noun: str, plural: str = "") -> str:
    """A number with its noun.

    >>> counted(1, "set"), counted(1200, "class", "classes")
    ('1 set', '1,200 classes')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
