"""Reads the Netlib problems: fixed-column MPS, with the first N row as the cost."""

from fractions import Fraction

from verifier.lp import Constraint, Interval, LinearProgram

_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


def read_mps(path):
    kinds, rows, sides, bounds, columns = {}, {}, {}, {}, {}
    for line in path.read_text().splitlines():
        if not line.strip() or line.startswith("*"):
            continue
        if not line.startswith(" "):
            section = line.split()[0]
            assert section in ("NAME", "ROWS", "COLUMNS", "RHS", "BOUNDS", "ENDATA"), section
            continue
        kind, name, *rest = (line[start:end].strip() for start, end in _FIELDS)
        pairs = [(key, Fraction(value or 0)) for key, value in (rest[:2], rest[2:]) if key]
        if section == "ROWS":
            kinds[name], rows[name] = kind, {}
        elif section == "COLUMNS":
            for row, value in pairs:
                rows[row][columns.setdefault(name, len(columns))] = value
        elif section == "RHS":
            sides.update(pairs)
        else:
            ((column, value),) = pairs
            changes = {"LO": {"lower": value}, "UP": {"upper": value}, "FX": {"lower": value, "upper": value}}
            bounds.setdefault(column, {"lower": 0}).update(changes[kind])
    cost_row = next(name for name, kind in kinds.items() if kind == "N")
    assert cost_row not in sides

    def interval(name):
        side = sides.get(name, 0)
        return Interval(None if kinds[name] == "L" else side, None if kinds[name] == "G" else side)

    return LinearProgram(
        costs=[rows[cost_row].get(j, 0) for j in columns.values()],
        bounds=[Interval(**bounds.get(name, {"lower": 0})) for name in columns],
        constraints=[Constraint(rows[name], interval(name)) for name, kind in kinds.items() if kind != "N"],
    )
