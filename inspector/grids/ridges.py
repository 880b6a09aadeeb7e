"""Thins a grey picture of ink to marks on its ridges, alike for dots, merged dots and strokes."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.kernel import kernel, leaf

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
    marks, cells = np.empty((rows * columns, 4), np.float32), np.empty(rows * columns, np.int32)
    count = 0
    crests = np.zeros((dark.shape[1] // 8 + 1) * 8, np.uint8)
    eights, columns_hit = crests.view(np.uint64), np.empty(len(crests), np.uint32)
    for y in range(1, dark.shape[0] - 1):
        _flag_crests(dark[y - 1], dark[y], dark[y + 1], least, crests)
        for hit in range(_listed(crests, eights, columns_hit)):
            x = columns_hit[hit]
            on_ridge, ridge_x, ridge_y = _ridge_near(dark, x, y)
            if on_ridge:
                row, column = y // _GATHERED + 1, x // _GATHERED + 1
                if numbers[row, column] < 0:
                    numbers[row, column], cells[count] = count, row * numbers.shape[1] + column
                    for part in range(4):
                        marks[count, part] = 0
                    count += 1
                mark = numbers[row, column]
                marks[mark, X] += ridge_x
                marks[mark, Y] += ridge_y
                marks[mark, LENGTH] += 1
                marks[mark, DARKNESS] = max(marks[mark, DARKNESS], dark[y, x])
    found = np.empty((4, count), np.float32)
    for mark in range(count):
        found[X, mark] = marks[mark, X] / (marks[mark, LENGTH] * per_pitch)
        found[Y, mark] = marks[mark, Y] / (marks[mark, LENGTH] * per_pitch)
        found[DARKNESS, mark] = marks[mark, DARKNESS]
    _share_out(found, cells, numbers.ravel(), numbers.shape[1])
    return found


@leaf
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


@leaf
def _listed(
    flags: NDArray[np.uint8], eights: NDArray[np.uint64], places: NDArray[np.uint32]
) -> int:
    """Writes where the flags are set, and returns how many are. Most are clear, eight at a time."""
    count = 0
    for eight in range(len(eights)):
        if eights[eight]:
            for at in range(8 * eight, 8 * eight + 8):
                places[np.uint64(count)] = at
                count += flags[np.uint64(at)]
    return count


@leaf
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


@leaf
def _share_out(
    marks: NDArray[np.float32], cells: NDArray[np.int32], numbers: NDArray[np.int32], stride: int
) -> None:
    """Each mark's length is one over the marks about it, under a bell whose area is one pitch."""
    for mark in range(marks.shape[1]):
        crowd = 0.0
        for row in (-stride, 0, stride):
            for column in (-1, 0, 1):
                # No branch, since whether a cell has a mark cannot be predicted.
                found = numbers[np.uint64(cells[mark] + row + column)]
                other = np.uint64(max(found, 0))
                dx, dy = marks[X, other] - marks[X, mark], marks[Y, other] - marks[Y, mark]
                crowd += (found >= 0) * max(1 - (dx * dx + dy * dy) / 0.75**2, 0)
        marks[LENGTH, mark] = 1 / crowd
