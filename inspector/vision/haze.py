"""Finds the thin film of ink that a light smudge leaves between a character's strokes."""

import numpy as np

from inspector.grids.tally import film_in_cells, stamp_shapes
from inspector.vision.match import LineMatch
from inspector.vision.strip import SAMPLES

_ASKEW_DOTS = 1.0
"""A smudge also moves ink. Film on a character that costs less than this is the pack's own."""
_CLEAR_OF_STROKES = 0.25 + 0.25j
_BLUR_SHARE = 0.15
"""Of the ink's darkness: what the lens alone spreads between strokes."""
_USUAL_TIMES, _USUAL_DOTS = 2.0, 0.3
"""Sound characters have up to this many times the film of their line's median, and this more."""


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
