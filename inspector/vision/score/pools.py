"""Pools of ink, in the camera's own picture.

Smoothing closes the narrow gaps of bold print, and so makes it look blotted. Here they still show.
"""

import numpy as np

from inspector.kernels.filters import Greys
from inspector.kernels.kernel import kernel, leaf
from inspector.kernels.ranks import running_medians
from inspector.kernels.rendering import Floats
from inspector.vision.match.fit import Fit
from inspector.vision.score.contrast import Levels
from inspector.vision.score.residue import DISC
from inspector.vision.strip import STRIP_SAMPLES, Shades
from inspector.vision.templates.bounds import INKED, Bounds
from inspector.vision.templates.render import Templates

_RADII = (1.35, 1.5)
"""In units: wider than the boldest stroke, and for a digit, than where two of them meet."""


@kernel
def pools_of(
    shades: Shades, aspect: float, fit: Fit, templates: Templates, bounds: Bounds, levels: Levels
) -> Floats:
    """For each character its darkest disc, as a share of its neighbours' ink, or 0 if none is ink.

    The strip's units are `aspect` times as wide as they are tall.
    """
    (samples, ground, dark, grain), inks = shades, running_medians(levels.peaks)
    depths, (rows, columns) = np.zeros(len(inks), np.float32), dark.shape
    disc, lit, bare = np.empty(len(DISC), np.int64), samples.ravel(), ground.ravel()
    for at, cell in enumerate(fit.cells):
        tall = (
            min(_RADII[int(bounds.is_digit[fit.shapes[at]])] * abs(cell[1, 2]), 2) * STRIP_SAMPLES
        )
        wide, box = min(tall / aspect, 2 * tall), templates.boxes[fit.shapes[at]]
        for number, place in enumerate(DISC):
            disc[number] = int(place.imag * tall) * columns + int(place.real * wide)
        left, right = _between(cell[0, 0], cell[0, 1], box[0], box[2], int(wide) + 1, columns)
        top, bottom = _between(cell[1, 0], cell[1, 2], box[1], box[3], int(tall) + 1, rows)
        darkest = palest = INKED * inks[at] + grain
        inked = INKED * fit.darkness[at]
        for row in range(top, bottom):
            for column in range(left, right):
                if dark[row, column] > inked:
                    darkest = _raised(darkest, lit, bare, row * columns + column, disc)
        depths[at] = (darkest > palest) * (darkest - grain) / max(inks[at], 1e-3)
    return depths


@leaf
def _between(
    middle: float, scale: float, low: float, high: float, rim: int, size: int
) -> tuple[int, int]:
    first, last = (middle + low * scale) * STRIP_SAMPLES, (middle + high * scale) * STRIP_SAMPLES
    return int(min(max(first, rim), size)), int(max(min(last + 1, size - rim), 0))


@leaf
def _raised(darkest: float, lit: Greys, bare: Greys, middle: int, disc: np.ndarray) -> float:
    """The darkness of the palest place in one disc, if that is more than `darkest`."""
    level, brightest = np.float32(bare[middle]) + 1, lit[middle]
    for step in disc:
        brightest = max(brightest, lit[middle + step])
        if brightest >= (1 - darkest) * level:
            return darkest
    return float(1 - brightest / level)
