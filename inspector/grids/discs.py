"""Measures how broad ink is, by the largest disc that fits in it, to a fraction of a sample."""

import cmath

import numpy as np
from numpy.typing import NDArray

from inspector.grids.filters import Greys
from inspector.grids.fitting import Floats
from inspector.grids.kernel import kernel, leaf
from inspector.grids.probing import shade_at

Points = NDArray[np.complex128]

_RIM = tuple(cmath.rect(1, cmath.tau * 5 * n / 12) for n in range(12))
"""Each far from the last, so that a disc that does not fit is soon found out."""
_HALF_STEPS = (0j, 0.5 + 0j, 0.5j, 0.5 + 0.5j)
_GROWTH = 0.1


@kernel
def largest_discs(
    dark: Greys, levels: Floats, middles: Points, reaches: Points, circle: complex, least: float
) -> tuple[Floats, Points]:
    """For each box, the radius and centre of the largest disc that is darker than its level.

    A box has a middle, and reaches so far across and down. `circle` is how far a radius of 1
    reaches each way. The radius is `least` where no larger disc fits. All is in samples.
    """
    radii, centres = np.full(len(levels), least, np.float32), middles.copy()
    for box, level in enumerate(levels):
        low, high = middles[box] - reaches[box], middles[box] + reaches[box]
        for y in range(max(int(low.imag), 0), min(int(high.imag) + 1, len(dark))):
            for x in range(max(int(low.real), 0), min(int(high.real) + 1, dark.shape[1])):
                if dark[y, x] <= level:
                    continue
                for step in _HALF_STEPS:
                    while _fits(dark, level, complex(x, y) + step, (radii[box] + _GROWTH) * circle):
                        radii[box], centres[box] = radii[box] + _GROWTH, complex(x, y) + step
    return radii, centres


@leaf
def _fits(dark: Greys, level: float, centre: complex, radius: complex) -> bool:
    for way in _RIM:
        x, y = centre.real + way.real * radius.real, centre.imag + way.imag * radius.imag
        if not shade_at(dark, x, y) > max(level, 0):
            return False
    return True
