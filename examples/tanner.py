"""Write tanner.qc and tanner.alist, the (155,64) Tanner code, from its definition: `python tanner.py [FOLDER]`.

Modulo 31, the number 2 has order 5 and the number 5 has order 3. The parity-check matrix has 3 by 5 circulant
permutation blocks of size 31, and block (i, j) is the identity shifted by 5^i · 2^j.
"""

import sys
from pathlib import Path

from verifier.codes import ParityCheckMatrix

Z = 31
SHIFTS = [[5**i * 2**j % Z for j in range(5)] for i in range(3)]


def main(folder: Path) -> None:
    table = [[len(SHIFTS[0]), len(SHIFTS), Z], *SHIFTS]
    checks = [[Z * j + (r + shift) % Z for j, shift in enumerate(row)] for row in SHIFTS for r in range(Z)]
    (folder / "tanner.qc").write_text("".join(" ".join(map(str, line)) + "\n" for line in table), newline="\n")
    (folder / "tanner.alist").write_text(ParityCheckMatrix.from_rows(checks).to_alist(), newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
