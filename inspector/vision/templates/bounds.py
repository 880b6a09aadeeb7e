"""The bounds on a good print of each shape: ink that is required, and ink that is permitted."""

from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from inspector.kernels.rendering import Floats, Ints
from inspector.vision.templates.render import USUAL_DOTS, drawn, samples_at
from inspector.vision.templates.typeface import Model, Typeface

INKED = 0.6
"""Of the darkness of a stroke's crest. Anything darker is ink."""
_PLAY = np.ones((3, 3), np.uint8)
"""Ink may lie a sample from its place."""


class Bounds(NamedTuple):
    """Of the same shapes, and in the same order, as a `Templates`."""

    points: NDArray[np.complex64]
    """Along the strokes of every shape."""
    firsts: Ints
    """Where each shape's start."""
    samples: Ints
    required: Floats
    """For each point, its sample of the window, and how dark that should be."""
    permitted: Floats
    """For each shape, how dark each sample of the window may be."""
    is_digit: NDArray[np.bool_]
    dots_for_a_point: float


@lru_cache(maxsize=128)
def bounds_of(typeface: Typeface, numbers: tuple[int, ...], model: Model) -> Bounds:
    shapes, window = [typeface.shapes[number] for number in numbers], typeface.window
    least, most = (drawn(typeface, numbers, model, portrait) for portrait in ("mini", "maxi"))
    points, counts = np.concatenate([s.points for s in shapes]), [len(s.points) for s in shapes]
    samples = samples_at(points, window)
    gauges = [len(typeface.shapes[number].drawn_points) for number in typeface.gauges]
    return Bounds(
        points,
        np.cumsum([0, *counts], dtype=np.int32),
        samples,
        least[np.repeat(range(len(shapes)), counts), samples],
        np.asarray(cv2.dilate(most.reshape(-1, window[1]), _PLAY), np.float32).reshape(most.shape),
        np.array([shape.character.isdigit() for shape in shapes]),
        USUAL_DOTS * len(gauges) / sum(gauges),
    )
