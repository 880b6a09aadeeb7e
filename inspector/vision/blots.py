"""Finds blots that are too small to be stains: about two dots across, and lying on a stroke.

Merged dots can be as broad, but they pale towards their edge. A blot is full ink all over.
"""

import math
import statistics
from typing import NamedTuple

import numpy as np

from inspector.grids.discs import largest_discs
from inspector.grids.fitting import Floats
from inspector.grids.shading import darkness
from inspector.vision.match import LineMatch
from inspector.vision.strip import SAMPLES

FULL_SHARE, _EDGE_SHARE = 0.9, 0.5
"""Of the ink's darkness."""
BROADER = 1.1
"""A blot's full ink is this many times as broad as the line's usual strokes are at their edge."""
_NEAR = 0.75 + 0.75j
"""In pitches: how far ink may lie from the broad place of a shape that excuses it."""


class Blot(NamedTuple):
    character: int
    centre: complex
    """On the strip."""
    area: float
    """In square pitches."""


def find_blots(match: LineMatch, shares: Floats, dot_radius: complex) -> list[Blot]:
    """`shares` is how much of the light each character's ink absorbs."""
    strip, typeface, circle = match.strip, match.typeface, match.circle
    dark = darkness(strip.samples, strip.ground)
    sizes = typeface.widths[match.shapes].astype(float) + 1j * typeface.font.rows
    boxes = SAMPLES * match.places, SAMPLES / 2 * sizes
    edge, full = (255 * (strip.grain + part * shares) for part in (_EDGE_SHARE, FULL_SHARE))
    edges, _ = largest_discs(dark, edge, *boxes, circle, 0.0)
    least = BROADER * statistics.median(edges.tolist())
    cores, centres = largest_discs(dark, full, *boxes, circle, least)
    if not (broad := cores > np.float32(least)).any():
        return []
    # Some shapes have a broad place of their own, where strokes meet or run side by side.
    half, near = np.full_like(edge, 255 * _EDGE_SHARE), np.full_like(centres, _NEAR * SAMPLES)
    due, _ = largest_discs(match.drawn(dot_radius), half, centres, near, circle, 0.0)
    return [
        Blot(at, centres.item(at) / SAMPLES, math.pi * (edges.item(at) / SAMPLES) ** 2)
        for at in np.flatnonzero(broad & (cores > due)).tolist()
    ]
