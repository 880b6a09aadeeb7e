"""Finds ink in a line, or continuing it, that belongs to none of its characters."""

from dataclasses import dataclass

import numpy as np

from inspector.grids.cells import nearest_cells
from inspector.grids.ridges import DARKNESS, LENGTH, X, Y
from inspector.vision.match import LineMatch
from inspector.vision.pose import Places

_PALE, _DARK = 0.35, 0.62
"""Between these shares of the line's darkness, a mark goes from shading to ink."""
_OUTSIDE_PITCHES = (0.4, 1.9)
"""The zones above and below a line into which artwork runs on, and a character does not."""
_RUNS_ON_DOTS = 0.6


@dataclass(frozen=True, eq=False)
class Stray:
    """The most unexplained ink within one character's width."""

    dots: float
    places: Places
    """On the strip."""
    beside: int
    """The nearest character."""
    before: bool


def worst_stray(match: LineMatch) -> Stray | None:
    marks = match.strip.marks[:, match.loose]
    strength = ((marks[DARKNESS] / match.strip.darkness - _PALE) / (_DARK - _PALE)).clip(0, 1)
    amounts, half = strength * marks[LENGTH], match.typeface.font.rows / 2
    widths = match.typeface.widths[match.shapes]
    owners, (us, vs) = nearest_cells(marks[X].copy(), marks[Y].copy(), match.cells, widths)
    inside = (np.abs(vs) <= half) & (amounts > 0)
    if not inside.any():
        return None
    along = match.cells[owners, 0, 0] + us
    near = np.abs(along[inside, None] - along) <= match.typeface.usual_width / 2 + 0.5
    above, below = (
        near @ (amounts * (side > half + _OUTSIDE_PITCHES[0]) * (side < half + _OUTSIDE_PITCHES[1]))
        for side in (-vs, vs)
    )
    past_ends = np.where(us < 0, owners == 0, owners == len(widths) - 1)[inside]
    artwork = past_ends & (np.minimum(above, below) > _RUNS_ON_DOTS)
    totals = near @ (amounts * inside) * ~artwork
    worst = totals.argmax()
    group, centre = near[worst] & inside, np.flatnonzero(inside)[worst]
    places = marks[X, group] + 1j * marks[Y, group]
    return Stray(float(totals[worst]), places, int(owners[centre]), bool(us[centre] < 0))
