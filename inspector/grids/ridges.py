"""Thins a grey picture of ink to marks on its ridges, alike for dots, merged dots and strokes."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.kernel import kernel

X, Y, LENGTH, DARKNESS = range(4)
"""The rows of an array of marks. `LENGTH` is a mark's share of a dot, or of a pitch of stroke."""

_FLANK_SHARE = 0.86
"""A pixel this much paler than a neighbour is on the flank of a dot."""
_GATHERED = 2
"""Ridge pixels in one square of this side become one mark."""


@kernel
def ridge_marks(dark: NDArray[np.uint8], least: int, per_pitch: int) -> NDArray[np.float32]:
    """The (4, marks) ridges of a smoothed picture that are darker than `least`, in pitches."""
    rows, columns = dark.shape[0] // _GATHERED + 1, dark.shape[1] // _GATHERED + 1
    numbers = np.full((rows + 2, columns + 2), -1, np.int32)
    marks = np.empty((4, rows * columns), np.float32)
    count = 0
    crests = np.zeros(dark.shape[1], np.uint8)
    for y in range(1, dark.shape[0] - 1):
        _flag_crests(dark[y - 1], dark[y], dark[y + 1], least, crests)
        for x in range(1, dark.shape[1] - 1):
            if not crests[x]:
                continue
            on_ridge, ridge_x, ridge_y = _ridge_near(dark, x, y)
            if on_ridge:
                cell = y // _GATHERED + 1, x // _GATHERED + 1
                if numbers[cell] < 0:
                    numbers[cell] = count
                    marks[X, count] = marks[Y, count] = marks[LENGTH, count] = 0
                    marks[DARKNESS, count] = 0
                    count += 1
                marks[X, numbers[cell]] += ridge_x
                marks[Y, numbers[cell]] += ridge_y
                marks[LENGTH, numbers[cell]] += 1
                marks[DARKNESS, numbers[cell]] = max(marks[DARKNESS, numbers[cell]], dark[y, x])
    found = np.empty((4, count), np.float32)
    for mark in range(count):
        found[X, mark] = marks[X, mark] / (marks[LENGTH, mark] * per_pitch)
        found[Y, mark] = marks[Y, mark] / (marks[LENGTH, mark] * per_pitch)
        found[DARKNESS, mark] = marks[DARKNESS, mark]
    _share_out(found, numbers)
    return found


@kernel
def _flag_crests(
    above: NDArray[np.uint8],
    row: NDArray[np.uint8],
    below: NDArray[np.uint8],
    least: int,
    crests: NDArray[np.uint8],
) -> None:
    """A test without branches, which leaves few pixels for the full one."""
    floor, share = np.uint8(least), np.uint16(_FLANK_SHARE * 256)
    for x in range(len(row) - 2):
        here, up, down = row[x + 1], above[x + 1], below[x + 1]
        beside, upright = max(row[x], row[x + 2]), max(up, down)
        falling, rising = max(above[x], below[x + 2]), max(above[x + 2], below[x])
        darkest = max(max(beside, upright), max(falling, rising))
        palest = min(min(beside, upright), min(falling, rising))
        flank = np.uint8(np.uint16(np.uint16(darkest) * share) >> 8)
        crests[x + 1] = (here > floor) & (here >= palest) & (here >= flank)


@kernel
def _ridge_near(dark: NDArray[np.uint8], x: int, y: int) -> tuple[bool, float, float]:
    """Whether the pixel is the crest of its most sharply bent cross-section, and just where."""
    here, sharpest, step_x, step_y = float(dark[y, x]), 0.0, 0, 0
    for dx, dy in ((1, 0), (0, 1), (1, 1), (1, -1)):
        bend = (2 * here - dark[y - dy, x - dx] - dark[y + dy, x + dx]) / (dx * dx + dy * dy)
        if bend > sharpest:
            sharpest, step_x, step_y = bend, dx, dy
    before, after = float(dark[y - step_y, x - step_x]), float(dark[y + step_y, x + step_x])
    if sharpest == 0 or here < max(before, after):
        return False, 0.0, 0.0
    offset = (after - before) / (2 * (2 * here - before - after))
    return True, x + offset * step_x, y + offset * step_y


@kernel
def _share_out(marks: NDArray[np.float32], numbers: NDArray[np.int32]) -> None:
    """Each mark's length is one over the marks about it, under a bell whose area is one pitch."""
    for row in range(1, numbers.shape[0] - 1):
        for column in range(1, numbers.shape[1] - 1):
            mark = numbers[row, column]
            if mark < 0:
                continue
            crowd = 0.0
            for v in range(row - 1, row + 2):
                for u in range(column - 1, column + 2):
                    other = numbers[v, u]
                    if other >= 0:
                        dx, dy = marks[X, other] - marks[X, mark], marks[Y, other] - marks[Y, mark]
                        crowd += max(1 - (dx * dx + dy * dy) / 0.75**2, 0)
            marks[LENGTH, mark] = 1 / crowd
