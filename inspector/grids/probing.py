"""Reads a picture of ink at single dots of a fitted character."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.fitting import Floats, Ints
from inspector.grids.kernel import kernel

_MORE_THAN_ANY = 1e6
_SAME_PLACE_PITCHES = 0.45
_DOUBTFUL_PITCHES = (0.45, 1.15)


@kernel
def favours(
    dark: NDArray[np.uint8], per_pitch: int, cell: Floats, probes: Floats, firsts: Ints, bare: float
) -> Floats:
    """How much the ink favours each rival, at its weakest and at its strongest differing dot.

    Each row of `probes` is a place (u, v), and 1 if ink there speaks for the rival or else 0.
    The rows up to `firsts[0]` are the character's own dots, and each rival's follow. The result,
    (2, rivals), is 1 where the rival's dot is as dark as those, or where the character's is only
    the share `bare` as dark.
    """
    shades = np.empty(len(probes), np.float32)
    for at in range(len(probes)):
        u, v = probes[at, 0], probes[at, 1]
        x = cell[0, 0] + cell[0, 1] * u + cell[0, 2] * v
        y = cell[1, 0] + cell[1, 1] * u + cell[1, 2] * v
        shades[at] = _between(dark, x * per_pitch, y * per_pitch)
    level = max(_median(shades[: firsts[0]]), 1.0)
    found = np.empty((2, len(firsts) - 1), np.float32)
    for rival in range(len(firsts) - 1):
        least, most = _MORE_THAN_ANY, -_MORE_THAN_ANY
        for at in range(firsts[rival], firsts[rival + 1]):
            favour = shades[at] / level if probes[at, 2] else 1 + bare - shades[at] / level
            least, most = min(least, favour), max(most, favour)
        found[0, rival], found[1, rival] = least, most
    return found


@kernel
def reconsider(
    dark: NDArray[np.uint8], per_pitch: int, dots: Floats, shades: tuple[float, float], lost: float
) -> Floats:
    """Settles by the darkness at its own place whether a dot with a ridge close by is there.

    A ridge runs beside dots that have merged, and on past a large dot into a gap. `dots` is as
    `fitting.gaps` returns it, and `shades` are those of a bare and of an inked place. Each gap is
    moved to the right side of `lost`. Returns each character's count of merged dots.
    """
    merged = np.zeros(int(dots[3, -1]) + 1, np.float32)
    for dot in range(dots.shape[1]):
        if _DOUBTFUL_PITCHES[0] < dots[2, dot] < _DOUBTFUL_PITCHES[1]:
            shade = _between(dark, dots[0, dot] * per_pitch, dots[1, dot] * per_pitch)
            if dots[2, dot] > lost and shade > shades[1]:
                dots[2, dot] = lost / 2
                merged[int(dots[3, dot])] += 1
            elif shade < shades[0]:
                dots[2, dot] = _DOUBTFUL_PITCHES[1]
    return merged


@kernel
def shared_dots(dots: Floats) -> Floats:
    """For each character, how many of its dots lie on a neighbour's, as a 1 can on a P's stem."""
    shared, before, first = np.zeros(int(dots[3, -1]) + 1, np.float32), 0, 0
    for dot in range(dots.shape[1]):
        if dots[3, dot] != dots[3, first]:
            before, first = first, dot
        nearest = np.float32(_MORE_THAN_ANY)
        for other in range(before, first):
            across, down = dots[0, dot] - dots[0, other], dots[1, dot] - dots[1, other]
            nearest = min(nearest, across * across + down * down)
        if nearest < _SAME_PLACE_PITCHES**2:
            shared[int(dots[3, dot])] += 1
            shared[int(dots[3, before])] += 1
    return shared


@kernel
def _between(dark: NDArray[np.uint8], x: float, y: float) -> float:
    left, top = int(x), int(y)
    if not (x >= 0 and y >= 0 and left + 1 < dark.shape[1] and top + 1 < dark.shape[0]):
        return 0.0
    across, down = x - left, y - top
    upper = dark[top, left] * (1 - across) + dark[top, left + 1] * across
    lower = dark[top + 1, left] * (1 - across) + dark[top + 1, left + 1] * across
    return float(upper * (1 - down) + lower * down)


@kernel
def _median(values: Floats) -> float:
    """By counting, which for so few is quicker to run, and to compile, than sorting."""
    middle = _MORE_THAN_ANY
    for value in values:
        below = 0
        for other in values:
            below += other <= value
        if 2 * below > len(values):
            middle = min(middle, value)
    return float(middle)
