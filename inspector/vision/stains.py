"""Finds ink that is too broad to be a stroke: blots, smears and filled loops."""

import math
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from inspector.grids.cells import nearest_cells
from inspector.grids.fitting import Floats
from inspector.grids.tally import ink_in_cells, stamp_shapes
from inspector.vision.ink import Picture, ground_of, square
from inspector.vision.match import LineMatch
from inspector.vision.pose import Places
from inspector.vision.strip import SAMPLES

_WIDEST_STAIN_PITCHES = 11
"""Anything broader is taken for the ground, and hides the characters that it covers."""
_STAIN_SHARE = 0.42
_SOLID_SHARE = 0.8
"""Of the ink's darkness."""
_BROADER_PITCHES = 0.65
"""A stain is broader than a stroke by this much, both ways. It counts where it is off the strokes."""
_POOL_PITCHES = 1.1
"""A pool is broader by this much. It counts on the strokes too, since it hides them."""
_POOL_WEIGHT = 0.6
_SPREAD_PITCHES = 0.2 + 0.2j
"""Ink may spread this far from where the dots should end."""
_LEAST_RADIUS_PITCHES = 0.3
_MOST_RADIUS_HEIGHTS = 0.115
"""Bolder ink than this closes the loops of its characters, and is itself the fault."""
_NOWHERE = np.empty(0, complex)


@dataclass(frozen=True, eq=False)
class Stains:
    dot_radius: complex
    """Across and down, in pitches."""
    dot_area: float
    """In square pitches."""
    areas: Floats
    """For each character, the square pitches of stain on it or beside it."""
    places: Places
    """On the strip, about four for each square pitch."""
    depth: float
    """Their darkness, as a share of the ink's."""


def find_stains(match: LineMatch, shares: Floats, dots: int, rows: tuple[float, float]) -> Stains:
    """Each character's ink absorbs `shares` of the light, and they have `dots` in all.

    `rows` is the zone that the line answers for, in pitches down from its middle.
    """
    samples = match.strip.samples
    ground, absorbed = _broad_ground(match, shares)
    inked = cv2.compare(samples, _level(ground, absorbed * _STAIN_SHARE, samples), cv2.CMP_LT)
    reach = complex(match.typeface.usual_width + 1, match.typeface.font.rows + 0.6) / 2
    area = ink_in_cells(inked, match.cells, reach, SAMPLES) / max(dots, 1)
    radius, stretch = _dot_radius(match, area)
    broad = _opened(inked, cv2.MORPH_RECT, 2 * radius + _BROADER_PITCHES * (1 + 1j))
    if broad is None:
        return Stains(radius, area, np.zeros(len(shares), np.float32), _NOWHERE, 0.0)
    solid = cv2.compare(samples, _level(ground, absorbed * _SOLID_SHARE, samples), cv2.CMP_LT)
    _rub_out_shadows(broad, solid)
    weights = _unexplained(match, broad, solid, radius, 2 * radius + _POOL_PITCHES * stretch)
    ys, xs, owners = _in_the_line(match, weights, rows)
    areas = np.bincount(owners, weights[ys, xs], len(shares)).astype(np.float32) / SAMPLES**2
    at = (ys // SAMPLES).clip(max=len(ground) - 1), (xs // SAMPLES).clip(max=ground.shape[1] - 1)
    depth = (ground[at] - samples[ys, xs]).sum() / max((ground * absorbed)[at].sum(), 1)
    sparse = (xs % 2 == 0) & (ys % 2 == 0)
    return Stains(radius, area, areas, (xs[sparse] + 1j * ys[sparse]) / SAMPLES, float(depth))


def _broad_ground(match: LineMatch, shares: Floats) -> tuple[Floats, Floats]:
    """At one sample to a pitch: the bare surface, and for each column what its ink absorbs."""
    height, width = match.strip.samples.shape
    coarse = cv2.resize(
        cv2.dilate(match.strip.samples, square(3)), (width // SAMPLES, height // SAMPLES)
    )
    ground = ground_of(coarse, _WIDEST_STAIN_PITCHES) * np.float32(1 - match.strip.grain / 255)
    return ground, np.interp(np.arange(ground.shape[1]), match.cells[:, 0, 0], shares).astype(
        np.float32
    )


def _level(ground: Floats, absorbed: Floats, samples: Picture) -> Picture:
    return cv2.resize((ground * (1 - absorbed)).astype(np.uint8), samples.shape[::-1])


def _dot_radius(match: LineMatch, area: float) -> tuple[complex, complex]:
    """In pitches: the dots' radius, and that of a circle in the frame of about one pitch.

    Where dots merge, a dot's area is the stroke's width.
    """
    most = _MOST_RADIUS_HEIGHTS * match.typeface.font.rows
    radius = min(max(math.sqrt(area / math.pi), area / 2, _LEAST_RADIUS_PITCHES), most)
    wider = math.sqrt(match.strip.pose.pitch_down_px / match.strip.pose.pitch_across_px)
    stretch = complex(wider, 1 / wider)
    return radius * stretch, stretch


@cache
def _brush(form: int, width: int, height: int) -> Picture:
    return cv2.getStructuringElement(form, (width, height))


def _opened(inked: Picture, form: int, size: complex) -> Picture | None:
    """The ink that a brush of this many pitches fits into, or None if there is none."""
    width, height = round(size.real * SAMPLES), round(size.imag * SAMPLES)
    brush = _brush(form, width, height)
    cores = cv2.erode(inked, brush)
    if not cv2.hasNonZero(cores):
        return None
    return cv2.dilate(cores, brush[::-1, ::-1], anchor=((width - 1) // 2, (height - 1) // 2))


def _rub_out_shadows(broad: Picture, solid: Picture) -> None:
    """A pale band that crosses the whole strip is a groove or a fold in the pack."""
    if not (broad[0].any() and broad[-1].any()):
        return
    _, labels = cv2.connectedComponents(broad)
    for label in np.intersect1d(labels[0], labels[-1]):
        band = labels == label
        if label and np.mean(solid[band] > 0) < 0.5:
            broad[band] = 0


def _unexplained(
    match: LineMatch, broad: Picture, solid: Picture, radius: complex, pool_size: complex
) -> Floats:
    """How much each sample counts against its character."""
    strokes = np.zeros_like(broad)
    reach = radius + _SPREAD_PITCHES
    stamp_shapes(strokes, *match.typeface.table[:2], match.shapes, match.cells, reach, SAMPLES)
    # Slivers along a stroke are only its own edge.
    off_strokes = _opened(broad & ~strokes, cv2.MORPH_RECT, (2 + 2j) / SAMPLES)
    weights = np.zeros(broad.shape, np.float32)
    if (pools := _opened(broad & solid, cv2.MORPH_ELLIPSE, pool_size)) is not None:
        due = _opened(strokes, cv2.MORPH_ELLIPSE, pool_size + 2 * _SPREAD_PITCHES)
        weights[(pools if due is None else pools & ~due) > 0] = _POOL_WEIGHT
    if off_strokes is not None:
        weights[off_strokes > 0] = 1
    return weights


def _in_the_line(
    match: LineMatch, weights: Floats, rows: tuple[float, float]
) -> tuple[Picture, Picture, Picture]:
    """The row, column and character of each weighted sample that the line answers for."""
    ys, xs = np.divmod(np.flatnonzero(weights), weights.shape[1])
    widths = match.typeface.widths[match.shapes]
    owners, (us, vs) = nearest_cells(
        xs.astype(np.float32) / SAMPLES, ys.astype(np.float32) / SAMPLES, match.cells, widths
    )
    at_an_end = owners == np.where(us < 0, 0, len(widths) - 1)
    inside = (
        (rows[0] <= vs) & (vs <= rows[1]) & ~(at_an_end & (np.abs(us) > widths[owners] / 2 + 1))
    )
    return ys[inside], xs[inside], owners[inside]
