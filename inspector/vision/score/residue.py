"""What is left, in grey levels, when a character's template is taken from its picture."""

from typing import NamedTuple

import numpy as np

from inspector.kernels.kernel import leaf
from inspector.kernels.rendering import SAMPLES, Floats
from inspector.vision.match.fit import Fit
from inspector.vision.match.superpose import lead_of
from inspector.vision.templates.bounds import Bounds
from inspector.vision.templates.render import Templates

_DISC_RADIUS = 1.2
"""In units: a little wider than the boldest stroke."""
_CLOCK = np.exp(2j * np.pi * np.array([0, 6, 3, 9, 1, 7, 4, 10, 2, 8, 5, 11]) / 12)
DISC = np.append(_CLOCK, _CLOCK[:8] / 2)
"""The places at which a disc is sampled. Opposite ones come first, to leave a stroke soon."""


class Residue(NamedTuple):
    """Of one character. Its ink may lie a sample from its place, and leave none."""

    under: float
    over: float
    """The dots by which the picture is paler than the template, and those by which it is darker."""
    disc: float
    due_disc: float
    """The darkness of the darkest disc that the picture holds, and that the template does."""


@leaf
def residue_of(
    fit: Fit,
    templates: Templates,
    bounds: Bounds,
    at: int,
    depth: float,
    aspect: float,
    scratch: Floats,
) -> Residue:
    """`depth` is its darkness over its neighbours', which a blot raises by being fitted.

    Its units are `aspect` times as wide as they are tall.
    """
    shape, rows = fit.shapes[at], templates.rows
    first, end = templates.spans[shape]
    around = fit.pictures[at, lead_of(templates) + first - rows - 1 :]
    picture, ink = around[rows + 1 :][: end - first], templates.ink[shape, first:end]
    left, middle, right = around, around[rows:], around[2 * rows :]
    permitted = bounds.permitted[shape, first:]
    under = over = zero = np.float32(0)
    for n in range(len(ink)):
        nearby = max(_darkest(left, n), _darkest(middle, n), _darkest(right, n))
        under += max(ink[n] - nearby, zero) ** 2
        over += max(picture[n] - permitted[n], zero) ** 2
    disc = depth * _darkest_disc(picture, rows, aspect, scratch)
    due_disc, dot = _darkest_disc(ink, rows, aspect, scratch), templates.dot_energy
    return Residue(float(under / dot), float(over / dot), disc, due_disc)


@leaf
def _darkest(column: Floats, top: int) -> np.float32:
    return np.float32(max(column[top], column[top + 1], column[top + 2]))


@leaf
def _darkest_disc(picture: Floats, rows: int, aspect: float, scratch: Floats) -> float:
    """The meeting of two strokes is not dark all round, and a blot is. It is round in the frame."""
    aspect = min(max(aspect, 0.5), 2.0)
    tall = _DISC_RADIUS * SAMPLES * np.sqrt(min(aspect, 1.0))
    # A fit to no real print may not be a number, so each index is kept within the picture.
    rim = min(max(round(tall / aspect) * rows + round(tall), 0), len(picture))
    palest, middles = scratch[: max(len(picture) - 2 * rim, 0)], picture[rim:]
    for n in range(len(palest)):
        palest[n] = middles[n]
    for place in DISC:
        step = round(place.real * tall / aspect) * rows + round(place.imag * tall)
        edge = picture[rim + min(max(step, -rim), rim) :]
        for n in range(len(palest)):
            palest[n] = min(palest[n], edge[n])
    darkest = np.float32(0)
    for top in range(0, len(palest), rows):  # Any lower, a disc would run into the next column.
        for level in palest[top : top + rows - 2 * round(tall)]:
            darkest = max(darkest, level)
    return float(darkest)
