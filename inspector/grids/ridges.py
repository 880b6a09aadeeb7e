"""Thins a grey picture of ink to marks on its ridges, alike for dots, merged dots and strokes."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.filters import Greys
from inspector.grids.kernel import kernel, leaf

X, Y, LENGTH, DARKNESS = range(4)
"""The rows of an array of marks. `LENGTH` is a mark's share of a dot, or of a pitch of stroke."""

_FLANK_SHARE = 0.86
"""A pixel this much paler than a neighbour is on the flank of a dot."""
_GATHERED = 2
"""Ridge pixels in one square of this side become one mark."""
_CROWD_PITCHES = 0.75
"""A bell of this radius has an area of one pitch."""
_NOWHERE = -1e3
_NONE, _LEVEL, _UPRIGHT, _FALLING, _RISING = range(5)
"""The ways in which a ridge can be crossed."""
_STEPS_ACROSS, _STEPS_DOWN = (0, 1, 0, 1, 1), (0, 0, 1, 1, -1)

_Bend = tuple[np.int16, np.uint8]
_Floats = NDArray[np.float32]
_Numbers = NDArray[np.uint32]


@kernel
def ridge_marks(dark: Greys, least: int, per_pitch: int) -> _Floats:
    """The (4, marks) ridges of a smoothed picture that are darker than `least`, in pitches."""
    ways, crests = np.zeros((dark.size // 8 + 1) * 8, np.uint8), np.empty(dark.size + 8, np.uint32)
    _find_crossings(dark.ravel(), dark.shape[1], least, ways)
    crests = crests[: _listed(ways, ways.view(np.uint64), crests)]
    # Squares are numbered from 1 as they get a mark, and have a border of blank ones.
    squares = np.zeros((len(dark) // _GATHERED + 3, dark.shape[1] // _GATHERED + 3), np.uint32)
    sums, homes = np.zeros((len(crests) + 1, 4), np.float32), np.empty(len(crests) + 1, np.uint32)
    marks = np.empty((4, _gather(dark, ways, crests, squares, sums, homes)), np.float32)
    sums[0, X] = _NOWHERE
    for mark in range(marks.shape[1]):
        own = sums[mark + 1]
        marks[X, mark] = own[X] = own[X] / (own[LENGTH] * np.float32(per_pitch))
        marks[Y, mark] = own[Y] = own[Y] / (own[LENGTH] * np.float32(per_pitch))
        marks[DARKNESS, mark] = own[DARKNESS]
    _share_out(sums, homes, squares.ravel(), squares.shape[1], marks[LENGTH])
    return marks


@leaf
def _find_crossings(pixels: Greys, stride: int, least: int, ways: Greys) -> None:
    """Which pixels are the crest of their most sharply bent cross-section, and which that is."""
    floor, share = np.uint8(least), np.uint16(_FLANK_SHARE * 256)
    above, row, below, own = pixels, pixels[stride:], pixels[2 * stride :], ways[stride + 1 :]
    for x in range(len(below) - 2):
        here, best = row[x + 1], (np.int16(0), np.uint8(_NONE))
        best = _sharper(best, row[x], here, row[x + 2], _LEVEL)
        best = _sharper(best, above[x + 1], here, below[x + 1], _UPRIGHT)
        best = _sharper(best, above[x], here, below[x + 2], _FALLING)
        best = _sharper(best, below[x], here, above[x + 2], _RISING)
        upper, lower = max(above[x], above[x + 1], above[x + 2]), max(below[x], below[x + 2])
        darkest = max(upper, lower, below[x + 1], row[x], row[x + 2])
        flank = np.uint8(np.uint16(np.uint16(darkest) * share) >> 8)
        own[x] = best[1] if (here > floor) & (here >= flank) else np.uint8(_NONE)
    # The rows were taken as one line, in which each row's end had the next one's start beside it.
    for start in range(stride, len(pixels), stride):
        ways[start - 1] = ways[start] = _NONE


@leaf
def _sharper(best: _Bend, before: np.uint8, here: np.uint8, after: np.uint8, way: int) -> _Bend:
    bend = np.int16(np.int16(here) - np.int16(before) + np.int16(here) - np.int16(after))
    bend = bend if way >= _FALLING else np.int16(bend + bend)  # A diagonal step is longer.
    crossing = np.uint8(way if here >= max(before, after) else _NONE)
    return (bend, crossing) if bend > best[0] else best


@leaf
def _listed(flags: Greys, eights: NDArray[np.uint64], places: _Numbers) -> int:
    """Writes where the flags are set, and returns how many are. Most are clear, eight at a time."""
    count = 0
    for eight in range(len(eights)):
        if eights[eight]:
            for at in range(8 * eight, 8 * eight + 8):
                places[np.uint64(count)] = at
                count += flags[np.uint64(at)] != 0
    return count


@leaf
def _gather(
    dark: Greys, ways: Greys, crests: _Numbers, squares: _Numbers, sums: _Floats, homes: _Numbers
) -> int:
    """Adds each crest's exact place to the mark of its square, and returns the count of marks."""
    width, count = np.uint32(dark.shape[1]), np.uint32(0)
    for at in crests:
        y, x, way = np.uint32(at // width), np.uint32(at % width), ways[at]
        across, down = _STEPS_ACROSS[way], _STEPS_DOWN[way]
        here = np.float32(dark[y, x])
        before = np.float32(dark[np.uint64(y - down), np.uint64(x - across)])
        after = np.float32(dark[np.uint64(y + down), np.uint64(x + across)])
        offset = (after - before) / (np.float32(2) * (here - before + here - after))
        row, column = np.uint64(y // _GATHERED + 1), np.uint64(x // _GATHERED + 1)
        known = squares[row, column]
        count = np.uint32(count + (known == 0))
        mark = squares[row, column] = known or count
        own, homes[mark] = sums[mark], row * np.uint64(squares.shape[1]) + column
        own[X] += np.float32(x) + offset * np.float32(across)
        own[Y] += np.float32(y) + offset * np.float32(down)
        own[LENGTH], own[DARKNESS] = own[LENGTH] + np.float32(1), max(own[DARKNESS], here)
    return int(count)


@leaf
def _share_out(
    places: _Floats, homes: _Numbers, squares: _Numbers, stride: int, lengths: _Floats
) -> None:
    """Each mark's length is one over the marks about it. A blank square's mark is nowhere."""
    one, scale = np.float32(1), np.float32(_CROWD_PITCHES**-2)
    for mark in range(len(lengths)):
        own, crowd = places[mark + 1], np.float32(0)
        for row in (-stride, 0, stride):
            for column in (-1, 0, 1):
                other = places[squares[np.uint64(homes[mark + 1] + row + column)]]
                dx, dy = other[X] - own[X], other[Y] - own[Y]
                crowd += max(one - (dx * dx + dy * dy) * scale, np.float32(0))
        lengths[mark] = one / crowd
