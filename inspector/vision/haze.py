"""Finds smudges that leave the strokes showing: a film between them, or a flood about them."""

import math
import statistics

import numpy as np

from inspector.grids.fitting import TOTAL, Floats
from inspector.grids.kernel import kernel
from inspector.grids.tally import CONTRAST, DOTS, GROUND, film_in_cells
from inspector.vision.match import LineMatch
from inspector.vision.stains import MOST_RADIUS_HEIGHTS
from inspector.vision.strip import SAMPLES

_FLOODED = ((0.65, 0.65), (0.5, 0.8))
"""Of the ground, and of the share that the ink absorbs, at the line's clearest character. Very
dark ink still absorbs much in a deep smear."""
_ASKEW_DOTS = 1.0
"""A smudge also moves ink. Film on a character that costs less than this is the pack's own."""
_CLEAR_OF_STROKES = 0.25 + 0.25j
_BLUR_SHARE = 0.15
"""Of the ink's darkness: what the lens alone spreads between strokes."""
_USUAL_TIMES, _USUAL_DOTS = 2.0, 0.3
"""Sound characters have up to this many times the film of their line's median, and this more."""
_SMEARED_RADIUS_HEIGHTS = (0.1, MOST_RADIUS_HEIGHTS)
"""Between these sizes of dot, a rough line goes from bold to smeared from end to end."""
_SMEARED_TIMES = 2
"""Ridges show only part of a smear, so it is this many times what they cost."""


def haze_of(match: LineMatch, tallies: Floats, dot_radius: complex) -> Floats:
    """For each character, in dots of ink."""
    floods = _floods(tallies)
    if match.worst < _ASKEW_DOTS:
        return floods
    smudges = _films(match, dot_radius) + _shared_smear(match, dot_radius)
    return np.asarray(np.maximum(floods, smudges))


def _shared_smear(match: LineMatch, dot_radius: complex) -> Floats:
    """A smear over a whole line leaves no character unusual, but all of them swollen and askew."""
    heights = math.sqrt(dot_radius.real * dot_radius.imag) / match.typeface.cell.imag
    swollen = np.interp(heights, _SMEARED_RADIUS_HEIGHTS, (0, _SMEARED_TIMES))
    return np.asarray(swollen * match.roughness * match.costs[:, TOTAL], np.float32)


@kernel
def _floods(tallies: Floats) -> Floats:
    """All of a character's dots, if it lies in a smear so broad that it was taken for ground.

    A shadow darkens ink and ground alike, but a smear darkens only the ground.
    """
    floods, clearest = np.zeros(len(tallies), np.float32), 0
    for at in range(len(tallies)):
        clearest = at if tallies[at, CONTRAST] > tallies[clearest, CONTRAST] else clearest
    contrast, ground = tallies[clearest, CONTRAST], tallies[clearest, GROUND]
    for at in range(len(tallies)):
        for lit, absorbed in _FLOODED:
            paler = tallies[at, CONTRAST] * ground < absorbed * contrast * tallies[at, GROUND]
            if paler and 0 < tallies[at, GROUND] < lit * ground:
                floods[at] = tallies[at, DOTS]
    return floods


def _films(match: LineMatch, dot_radius: complex) -> Floats:
    """What each character has beyond the line's usual film."""
    strokes, typeface = match.drawn(dot_radius + _CLEAR_OF_STROKES), match.typeface
    widths = np.maximum(typeface.widths[match.shapes], typeface.usual_width - 1)
    sizes = (widths + 1j * typeface.font.rows).astype(np.complex64)
    inks = np.maximum(match.darkness, 0.8 * match.strip.darkness)
    film = film_in_cells(
        np.bitwise_and(match.strip.dark, ~strokes),
        match.cells,
        sizes,
        inks,
        _BLUR_SHARE,
        SAMPLES,
    )
    film /= typeface.fineness
    unusual = np.maximum(film - _USUAL_TIMES * statistics.median(film.tolist()) - _USUAL_DOTS, 0)
    return np.asarray(unusual * (match.costs[:, TOTAL] >= _ASKEW_DOTS), np.float32)
