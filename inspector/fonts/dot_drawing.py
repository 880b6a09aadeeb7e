"""Drawings of dots: one line a row, `#` for a dot and `.` for none."""

import numpy as np
from numpy.typing import NDArray

from inspector.fonts.font import MAX_COLUMNS, MAX_ROWS

DOT = "#"
BLANK = "."


def read_dots(drawing: str) -> NDArray[np.bool_]:
    """The grid that a drawing shows. Raises ValueError, with the cause, if it shows none."""
    lines = drawing.strip().splitlines()
    # Without its `|`, YAML folds a drawing into one line.
    rows = drawing.split() if len(lines) == 1 else [line.strip() for line in lines if line.strip()]
    if unknown := set("".join(rows)) - {DOT, BLANK}:
        raise ValueError(f"unknown mark {min(unknown)!r}: draw a dot as '#' and a blank as '.'")
    if DOT not in drawing:
        raise ValueError("the drawing has no dots")
    _check_size(rows)
    return np.array([[mark == DOT for mark in row] for row in rows])


def _check_size(rows: list[str]) -> None:
    if len(rows) > MAX_ROWS:
        raise ValueError(f"{len(rows)} rows, but the limit is {MAX_ROWS}")
    for number, row in enumerate(rows, start=1):
        if len(row) > MAX_COLUMNS:
            raise ValueError(f"{len(row)} columns, but the limit is {MAX_COLUMNS}")
        if len(row) != len(rows[0]):
            raise ValueError(f"row {number} is {len(row)} wide, but row 1 is {len(rows[0])} wide")
