"""One line of print, cut from the frame and set level at a fixed number of samples to a pitch."""

from typing import NamedTuple

import numpy as np

from inspector.grids.filters import lifted
from inspector.grids.fitting import Floats
from inspector.grids.kernel import kernel
from inspector.grids.ridges import ridge_marks
from inspector.grids.shading import levels, lighten, smoothed_darkness
from inspector.vision.ink import Ink, Picture, Scene, under
from inspector.vision.pose import Places, Pose

SAMPLES = 4
_WIDEST_INK_HEIGHTS = 0.46
"""The strokes of two neighbours may merge, and must not be taken for ground."""
_SMOOTHING = (63, 17)
"""A bell of 0.27 pitches: it makes a dot a peak and a stroke a ridge, and leaves a gap open."""
_END_MARGIN_CELLS = 3.2
"""Past the last character's middle: room for a space and one more character."""
_SIDE_MARGIN_PITCHES = 2.5
_GRAIN_AND_INK_QUANTILES = (0.2, 0.95)
_LEAST_MARK = 0.11
"""Of the line's darkness."""

Reading = tuple[Picture, Picture, Picture, float, float, Floats]
"""A `Strip` without its pose."""


class Strip(NamedTuple):
    pose: Pose
    """Its origin is the first sample."""
    samples: Picture
    ground: Picture
    dark: Picture
    """Smoothed darkness, less the grain of the surface."""
    darkness: float
    """That of the line's typical ink."""
    grain: float
    """The share of the light that the bare surface seems to absorb."""
    marks: Floats

    def samples_at(self, places: Places) -> Picture:
        return under(self.samples, places * SAMPLES).astype(np.float32)

    def ground_at(self, places: Places) -> Picture:
        return under(self.ground, places * SAMPLES).astype(np.float32)


def cut_strip(scene: Scene, ink: Ink, pose: Pose, centres: Places, cell: complex) -> Strip:
    """The strip about the characters at `centres`, which measure `cell` pitches."""
    (low, high), margin = pose.box_of(centres), margin_of(cell)
    pose, size = pose.moved(low - margin), (high - low + 2 * margin) * SAMPLES
    samples = scene.sample(ink, pose, (round(size.real), round(size.imag)), SAMPLES)
    return Strip(pose, *read(samples, *shaded(samples, cell), cell))


@kernel
def margin_of(cell: complex) -> complex:
    """The pitches from a strip's edges to the middle of the nearest character."""
    return complex(_END_MARGIN_CELLS * cell.real, cell.imag / 2 + _SIDE_MARGIN_PITCHES)


@kernel
def shaded(samples: Picture, cell: complex) -> tuple[Picture, Picture]:
    """The ground, and the smoothed darkness."""
    widest = round(_WIDEST_INK_HEIGHTS * max(cell.imag, 7) * SAMPLES) | 1
    ground = lifted(samples, widest, True)
    return ground, smoothed_darkness(samples, ground, _SMOOTHING)


@kernel
def shades_of(dark: Picture, cell: complex) -> tuple[int, float]:
    """The darkness of the surface's grain, and how much darker the line's typical ink is."""
    inset = (margin_of(cell) - cell / 2) * SAMPLES
    grain, inked = levels(dark, (round(inset.real), round(inset.imag)), _GRAIN_AND_INK_QUANTILES)
    return grain, float(max(inked - grain, 1))


@kernel
def read(samples: Picture, ground: Picture, dark: Picture, cell: complex) -> Reading:
    """Takes the grain off `dark`, and thins what is left to marks."""
    grain, level = shades_of(dark, cell)
    lighten(dark, grain)
    marks = ridge_marks(dark, max(round(_LEAST_MARK * level), 1), SAMPLES)
    return samples, ground, dark, level, grain / 255, marks
