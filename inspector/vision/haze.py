"""Finds smudges that leave the strokes showing: a film between them, or a flood about them."""

from operator import itemgetter

import numpy as np

from inspector.grids.tally import CONTRAST, GROUND, film_in_cells, stamp_shapes
from inspector.vision.match import LineMatch
from inspector.vision.strip import SAMPLES

_FLOODED = 0.65
"""Of the ground, and of the share that the ink absorbs, at the line's clearest character."""
_ASKEW_DOTS = 1.0
"""A smudge also moves ink. Film on a character that costs less than this is the pack's own."""
_CLEAR_OF_STROKES = 0.25 + 0.25j
_BLUR_SHARE = 0.15
"""Of the ink's darkness: what the lens alone spreads between strokes."""
_USUAL_TIMES, _USUAL_DOTS = 2.0, 0.3
"""Sound characters have up to this many times the film of their line's median, and this more."""


def floods_of(match: LineMatch, tallies: list[list[float]]) -> list[float]:
    """For each character, its dots if it lies in a smear so broad that it was taken for ground.

    A shadow darkens ink and ground alike, but a smear darkens only the ground.
    """
    clearest = max(tallies, key=itemgetter(CONTRAST))
    ground, share = _FLOODED * clearest[GROUND], _FLOODED * clearest[CONTRAST]
    return [
        dots * (0 < own[GROUND] < ground and own[CONTRAST] * clearest[GROUND] < share * own[GROUND])
        for own, dots in zip(tallies, match.dots, strict=True)
    ]


def haze_of(match: LineMatch, dot_radius: complex) -> list[float]:
    """For each character, the unusual film on it, in dots of ink."""
    if match.worst < _ASKEW_DOTS:
        return [0.0] * len(match.cells)
    strokes, typeface = np.zeros_like(match.strip.dark), match.typeface
    reach = dot_radius + _CLEAR_OF_STROKES
    stamp_shapes(strokes, *typeface.table[:2], match.shapes, match.cells, reach, SAMPLES)
    widths = np.maximum(typeface.widths[match.shapes], typeface.usual_width - 1)
    sizes = (widths + 1j * typeface.font.rows).astype(np.complex64)
    inks = np.maximum(match.darkness, 0.8 * match.strip.darkness)
    film = film_in_cells(
        np.where(strokes, np.uint8(0), match.strip.dark),
        match.cells,
        sizes,
        inks,
        _BLUR_SHARE,
        SAMPLES,
    )
    film /= typeface.fineness
    unusual = (film - _USUAL_TIMES * np.median(film) - _USUAL_DOTS).clip(0)
    return list((unusual * (np.array(match.totals) >= _ASKEW_DOTS)).tolist())
