"""What is left, in grey levels, when a character's template is taken from its picture."""

from typing import NamedTuple

import numpy as np

from inspector.kernels.kernel import leaf
from inspector.kernels.rendering import SAMPLES, Floats, Ints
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
    steps: Ints,
) -> Residue:
    """`depth` is its darkness over its neighbours', which a blot raises by being fitted.

    Its units are `aspect` times as wide as they are tall. `steps` is scratch, as long as `DISC`.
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
    radii = _lay_disc(rows, aspect, steps)
    disc = depth * _darkest_disc(picture, rows, radii, steps)
    due_disc, dot = _darkest_disc(ink, rows, radii, steps), templates.dot_energy
    return Residue(float(under / dot), float(over / dot), disc, due_disc)


@leaf
def _darkest(column: Floats, top: int) -> np.float32:
    return np.float32(max(column[top], column[top + 1], column[top + 2]))


@leaf
def _lay_disc(rows: int, aspect: float, steps: Ints) -> tuple[int, int]:
    """Fills in the steps to its places, and returns its radii. It is round in the frame."""
    aspect = min(max(aspect, 0.5), 2.0)
    tall = _DISC_RADIUS * SAMPLES * np.sqrt(min(aspect, 1.0))
    # A fit to no real print may not be a number, so each step is kept within the radii.
    across, down = min(max(round(tall / aspect), 0), rows), min(max(round(tall), 0), rows)
    rim = across * rows + down
    for number, place in enumerate(DISC):
        step = round(place.real * tall / aspect) * rows + round(place.imag * tall)
        steps[number] = min(max(step, -rim), rim)
    return across, down


@leaf
def _darkest_disc(picture: Floats, rows: int, radii: tuple[int, int], steps: Ints) -> float:
    """The meeting of two strokes is not dark all round, and a blot is."""
    (across, down), darkest = radii, np.float32(0)
    for top in range(across * rows, len(picture) - across * rows, rows):
        for middle in range(top + down, top + rows - down):
            palest = picture[middle]
            for step in steps:
                if palest <= darkest:
                    break
                palest = min(palest, picture[middle + step])
            darkest = max(darkest, palest)
    return float(darkest)
