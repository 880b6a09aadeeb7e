"""One line of print, cut from the frame and set level at a fixed number of samples to a pitch."""

import math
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
    low, high = pose.box_of(centres)
    margin = complex(_END_MARGIN_CELLS * cell.real, cell.imag / 2 + _SIDE_MARGIN_PITCHES)
    pose, size = pose.moved(low - margin), (high - low + 2 * margin) * SAMPLES
    samples = scene.sample(ink, pose, (math.ceil(size.real), math.ceil(size.imag)), SAMPLES)
    return Strip(pose, samples, *_read(samples, cell))


@kernel
def _read(samples: Picture, cell: complex) -> tuple[Picture, Picture, float, float, Floats]:
    """The rest of a `Strip`."""
    widest = round(_WIDEST_INK_HEIGHTS * max(cell.imag, 7) * SAMPLES) | 1
    ground = lifted(samples, widest, True)
    dark = smoothed_darkness(samples, ground, _SMOOTHING)
    ends, sides = (_END_MARGIN_CELLS - 0.5) * cell.real, _SIDE_MARGIN_PITCHES
    inset = round(ends * SAMPLES), round(sides * SAMPLES)
    grain, inked = levels(dark, inset, _GRAIN_AND_INK_QUANTILES)
    level = float(max(inked - grain, 1))
    lighten(dark, grain)
    marks = ridge_marks(dark, max(round(_LEAST_MARK * level), 1), SAMPLES)
    return ground, dark, level, grain / 255, marks
