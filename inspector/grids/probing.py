"""Reads a picture of ink at single dots of a fitted character."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.fitting import GAP, OWNER, Floats, Ints, X, Y, laid
from inspector.grids.kernel import kernel, leaf

TOUCHING_PITCHES = 1.6
_MORE_THAN_ANY = 1e6
_SAME_PLACE_PITCHES = 0.45
_DOUBTFUL_PITCHES = (0.45, 1.15)
_NEARLY_INKED = 0.85
"""From this share of an inked place's darkness, a dot is in part merged and in part lost."""


@kernel
def favours(
    dark: NDArray[np.uint8], per_pitch: int, cells: Floats, probes: Floats, ends: Ints, bare: float
) -> Floats:
    """How much the ink favours each rival, at its weakest and at its strongest differing dot.

    Each row of `probes` is a place (u, v), 1 if ink there speaks for the rival or else 0, and the
    rival's number. A character's rows, up to its entry in `ends`, are its own dots, numbered -1,
    and then its rivals'. The result, (2, rivals of all characters), is 1 where the rival's dot is
    as dark as the character's own, or where the character's is only the share `bare` as dark.
    """
    shades, found = np.empty(len(probes), np.float32), np.empty((2, len(probes)), np.float32)
    rival, first, level = -1, 0, 1.0
    for character, end in enumerate(ends):
        for at in range(first, end):
            u, v, of_the_rival, number = probes[at]
            x, y = laid(cells[character], u, v)
            shades[at] = shade_at(dark, x * per_pitch, y * per_pitch)
            if number < 0:
                continue
            if probes[at - 1, 3] < 0:
                level = max(median(shades[first:at]), 1.0)
            favour = shades[at] / level if of_the_rival else 1 + bare - shades[at] / level
            if probes[at - 1, 3] != number:
                rival += 1
                found[0, rival] = found[1, rival] = favour
            found[0, rival] = min(found[0, rival], favour)
            found[1, rival] = max(found[1, rival], favour)
        first = end
    return found[:, : rival + 1]


@kernel
def reconsider(
    dark: NDArray[np.uint8],
    per_pitch: int,
    dots: Floats,
    shades: tuple[float, float, float],
    lost: float,
) -> tuple[Floats, Floats]:
    """Settles by the darkness at its own place whether a dot with a ridge close by is there.

    A ridge runs beside dots that have merged, and on past a large dot into a gap. `dots` is as
    `fitting.gaps` returns it. `shades` are those of a bare place, of a bare one beside a lost dot,
    and of an inked one. Each gap is moved to the right side of `lost`. Returns each character's
    count of merged dots, and the parts of its lost dots that are merged too.
    """
    merged = np.zeros(int(dots[OWNER, -1]) + 1, np.float32)
    in_part = np.zeros_like(merged)
    for at_a_gap in (False, True):
        for dot in range(dots.shape[1]):
            if not _DOUBTFUL_PITCHES[0] < dots[GAP, dot] < _DOUBTFUL_PITCHES[1]:
                continue
            shade = shade_at(dark, dots[X, dot] * per_pitch, dots[Y, dot] * per_pitch)
            if dots[GAP, dot] > lost and shade > shades[2]:
                dots[GAP, dot] = lost / 2
                merged[int(dots[OWNER, dot])] += 1
            elif shade < shades[0] or (
                at_a_gap and shade < shades[1] and _by_a_gap(dots, dot, lost)
            ):
                dots[GAP, dot] = _DOUBTFUL_PITCHES[1]
            elif at_a_gap and dots[GAP, dot] > lost:
                part = (shade / shades[2] - _NEARLY_INKED) / (1 - _NEARLY_INKED)
                in_part[int(dots[OWNER, dot])] += max(part, 0)
    return merged, in_part


@leaf
def _by_a_gap(dots: Floats, dot: int, lost: float) -> bool:
    for other in range(dots.shape[1]):
        if dots[GAP, other] > lost and dots[OWNER, other] == dots[OWNER, dot] and other != dot:
            across, down = dots[X, dot] - dots[X, other], dots[Y, dot] - dots[Y, other]
            if across * across + down * down < TOUCHING_PITCHES**2:
                return True
    return False


@kernel
def shared_dots(dots: Floats) -> Floats:
    """For each character, how many of its dots lie on a neighbour's, as a 1 can on a P's stem."""
    shared, before, first = np.zeros(int(dots[OWNER, -1]) + 1, np.float32), 0, 0
    for dot in range(dots.shape[1]):
        if dots[OWNER, dot] != dots[OWNER, first]:
            before, first = first, dot
        nearest = np.float32(_MORE_THAN_ANY)
        for other in range(before, first):
            across, down = dots[X, dot] - dots[X, other], dots[Y, dot] - dots[Y, other]
            nearest = min(nearest, across * across + down * down)
        if nearest < _SAME_PLACE_PITCHES**2:
            shared[int(dots[OWNER, dot])] += 1
            shared[int(dots[OWNER, before])] += 1
    return shared


@leaf
def shade_at(dark: NDArray[np.uint8], x: float, y: float) -> float:
    """Between the four nearest samples, and 0 outside the picture."""
    left, top = int(x), int(y)
    if not (x >= 0 and y >= 0 and left + 1 < dark.shape[1] and top + 1 < dark.shape[0]):
        return 0.0
    across, down = x - left, y - top
    upper = dark[top, left] * (1 - across) + dark[top, left + 1] * across
    lower = dark[top + 1, left] * (1 - across) + dark[top + 1, left + 1] * across
    return float(upper * (1 - down) + lower * down)


@leaf
def median(values: Floats) -> float:
    """By counting, which for so few is quicker to run, and to compile, than sorting."""
    lower = upper = np.float32(_MORE_THAN_ANY)
    for at in range(len(values)):
        below = 0
        for other in range(len(values)):
            below += values[other] <= values[at]
        if 2 * below >= len(values):
            lower = min(lower, values[at])
        if 2 * below > len(values):
            upper = min(upper, values[at])
    return float(lower + upper) / 2
