"""nauty's graph6 notation: the size, then the upper triangle column by column, six bits to a printable character."""

import math
import re
from collections.abc import Sequence

from verifier.common import limits
from verifier.common.text import quoted
from verifier.errors import InputError

HEADER = ">>graph6<<"
ALPHABET = re.compile(r"[?-~]+")
_ZERO = ord("?")
_SOME_BIT_SET = re.compile(r"[@-~]")


def decode(text: str) -> tuple[int, list[tuple[int, int]]]:
    """The number of nodes and the sorted edges.

    >>> decode("Bw")
    (3, [(0, 1), (0, 2), (1, 2)])
    """
    text = text.strip().removeprefix(HEADER)
    if not ALPHABET.fullmatch(text):
        raise InputError(f"{quoted(text)} is not graph6, which has only the characters from ? to ~")
    size, body = (text[1:4], text[4:]) if text[0] == "~" else (text[:1], text[1:])
    count = limits.NODES.check(sum((ord(c) - _ZERO) << 6 * place for place, c in enumerate(reversed(size))))
    pairs = math.comb(count, 2)
    if len(body) != -(-pairs // 6):
        raise InputError(f"{quoted(text)} is not graph6: its length does not fit its {count} nodes")
    edges = []
    for character in _SOME_BIT_SET.finditer(body):
        for bit in range(6):
            if (ord(character[0]) - _ZERO) & (32 >> bit):
                position = 6 * character.start() + bit
                if position >= pairs:
                    raise InputError(f"{quoted(text)} is not graph6: its padding is not zero")
                v = (1 + math.isqrt(1 + 8 * position)) // 2
                edges.append((position - math.comb(v, 2), v))
        limits.MESSAGES.check(2 * len(edges))
    return count, sorted(edges)


def encode(count: int, edges: Sequence[tuple[int, int]]) -> str:
    """The inverse of `decode`."""
    positions = {math.comb(max(edge), 2) + min(edge) for edge in edges}
    if len(positions) < len(edges):
        raise InputError("graph6 cannot hold parallel edges")
    body = [0] * -(-math.comb(count, 2) // 6)
    for position in positions:
        body[position // 6] |= 32 >> position % 6
    size = [count] if count < 63 else [63, count >> 12, count >> 6 & 63, count & 63]
    return "".join(chr(_ZERO + value) for value in size + body)
