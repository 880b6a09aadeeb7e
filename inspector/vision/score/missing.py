"""Ink that the template requires, and the picture lacks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inspector.kernels.kernel import kernel, leaf
from inspector.kernels.rendering import SAMPLES, Floats, Ints
from inspector.vision.match.fit import Fit, is_tall
from inspector.vision.match.superpose import lead_of
from inspector.vision.templates.bounds import INKED, Bounds
from inspector.vision.templates.render import Templates

_BARE = 0.3
"""Between this share of the darkness that is due and `INKED`, a point goes from lost to printed."""
_TRACE = 0.45
_ASTRAY_SAMPLES = 2
"""A dot or a stroke may lie this far aside, and still be there."""
_OWN_GROUND = 1.3
"""In units. A point looks for its ink no nearer to another point than this, or than it is."""


class Missing(NamedTuple):
    dots: Floats
    """For each character, how much of it is lost."""
    losses: Floats
    """For each point of each character in turn, from 0 for printed to 1 for lost."""
    points: NDArray[np.complex64]
    owners: Ints
    """That point, on its template, and its character."""


@kernel
def missing_ink(fit: Fit, templates: Templates, bounds: Bounds, strictness: float) -> Missing:
    count = 0
    for shape in fit.shapes:
        count += bounds.firsts[shape + 1] - bounds.firsts[shape]
    dots, losses = np.zeros(len(fit.shapes), np.float32), np.empty(count, np.float32)
    points, owners, count = np.empty(count, np.complex64), np.empty(count, np.int32), 0
    for at, shape in enumerate(fit.shapes):
        first, end = bounds.firsts[shape], bounds.firsts[shape + 1]
        # The lone dots of a stop are the palest, and in a rough print a trace of one will do.
        trace = 1 - _TRACE * (1 - strictness) * (not is_tall(templates.boxes[shape]))
        for point in range(first, end):
            sample, due = lead_of(templates) + bounds.samples[point], bounds.required[point]
            seen = fit.pictures[at, sample] / trace
            if seen < INKED * due:
                own = bounds.points[first:end]
                seen = (
                    _darkest_aside(fit.pictures[at], sample, templates.rows, own, point - first)
                    / trace
                )
            loss = min(max((INKED * due - seen) / ((INKED - _BARE) * max(due, 0.5)), 0), 1)
            losses[count], points[count], owners[count] = loss, bounds.points[point], at
            dots[at] += loss * bounds.dots_for_a_point
            count += 1
    return Missing(dots, losses, points, owners)


@leaf
def _darkest_aside(
    picture: Floats, sample: int, rows: int, points: NDArray[np.complex64], point: int
) -> float:
    """Across the stroke, but not along it, where a neighbour's ink would hide a gap."""
    darkest, home = picture[sample], points[point]
    for across in range(-_ASTRAY_SAMPLES, _ASTRAY_SAMPLES + 1):
        for down in range(-_ASTRAY_SAMPLES, _ASTRAY_SAMPLES + 1):
            seen = picture[sample + across * rows + down]
            if seen > darkest and across**2 + down**2 <= _ASTRAY_SAMPLES**2 + 1:
                place, own = home + complex(across, down) / SAMPLES, True
                for other in points:
                    own &= abs(place - other) >= 0.9 * min(abs(home - other), _OWN_GROUND)
                darkest = seen if own else darkest
    return float(darkest)
