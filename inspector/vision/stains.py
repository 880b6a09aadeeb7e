"""Finds ink that is too broad to be a stroke: blots, smears and filled loops."""

import math
import statistics
from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from inspector.grids.cells import nearest_cells
from inspector.grids.filters import extremes, lifted
from inspector.grids.fitting import Floats
from inspector.grids.kernel import kernel
from inspector.grids.shading import absorbing, column_extremes, has_dark_ring
from inspector.grids.tally import CONTRAST, DOTS, GROUND, LOST, ink_in_cells
from inspector.vision.blots import BROADER, FULL_SHARE, Blot, find_blots
from inspector.vision.ink import Picture, square
from inspector.vision.match import LineMatch
from inspector.vision.pose import Places
from inspector.vision.strip import SAMPLES

_Dots = tuple[Floats, complex, float, complex]
"""A line's cells, the size of one, the dots that are printed, and the shape of a circle."""
_Zone = Callable[[], tuple[float, float]]
"""Gives the rows that a line answers for, in pitches down from its middle."""

_WIDEST_STAIN_PITCHES = 11
"""Anything broader is taken for the ground, and hides the characters that it covers."""
_NEAR_PITCHES = _WIDEST_STAIN_PITCHES + 3
_STAIN_SHARE = 0.42
_SOLID_SHARE = 0.8
"""Of the ink's darkness."""
_BROADER_PITCHES = 0.7
"""A stain is broader than a stroke by this much, both ways. It counts off the strokes."""
_POOL_PITCHES = (1.0, 1.25, 3.0)
"""A pool is broader by this much. It counts on the strokes too, since it hides them, but not where
they meet in one as broad. So larger sizes are tried too, the last for a bold font."""
_INSCRIBED = 0.8
"""The side of a square that is about inside a circle one wide."""
_POOL_WEIGHT = 0.5
_HARMLESS_BESIDE = 1.2
"""Square pitches of dirt that may lie beside a character, though not on it."""
_HARMLESS_ON = (0.0, 0.5)
"""In a rough line, this much may pool where one character touches the next."""
_FEWEST_DOTS = 7
"""A full stop or a colon may itself be printed as a blob, so all of its stain is beside it."""
_SPREAD_PITCHES = 0.2 + 0.2j
"""Ink may spread this far from where the dots should end."""
_LEAST_RADIUS_PITCHES = 0.3
MOST_RADIUS_HEIGHTS = 0.115
"""Bolder ink than this closes the loops of its characters, and is itself the fault."""
_SWOLLEN = (1.5, 2.2)
"""A sound character's dots cover up to this many times what those of its line usually do."""
_PAST_DOTS = 0.5 + 0.3j
_NOWHERE = np.empty(0, complex)


class Stains(NamedTuple):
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


def find_stains(match: LineMatch, tallies: Floats, totals: list[float], zone: _Zone) -> Stains:
    strip = match.strip
    share = max(totals[CONTRAST], 1) / max(totals[GROUND], 1)
    dots = match.cells, match.typeface.cell, totals[DOTS] - totals[LOST], match.circle
    radius, area, broad, solid = _glance(strip.samples, strip.ground, strip.grain, share, dots)
    stains = _unstained(match, radius, area)
    if broad or solid:
        shares = np.maximum(tallies[:, CONTRAST] / np.maximum(tallies[:, GROUND], 1), share)
        stains = _broad_stains(match, shares, dots, zone) if broad else stains
        for blot in find_blots(match, shares, radius) if solid else ():
            if tallies[blot.character, DOTS] >= _FEWEST_DOTS:
                stains = _with_blot(stains, blot)
    return stains


def _with_blot(stains: Stains, blot: Blot) -> Stains:
    areas = stains.areas.copy()
    areas[blot.character] = max(areas[blot.character], blot.area)
    depth = stains.depth if stains.areas.any() else 1.0
    return stains._replace(areas=areas, places=np.append(stains.places, blot.centre), depth=depth)


def _broad_stains(match: LineMatch, shares: Floats, dots: _Dots, zone: _Zone) -> Stains:
    samples = match.strip.samples
    ground, absorbed = _broad_ground(match, shares)
    stained = cv2.compare(samples, _level(ground, absorbed * _STAIN_SHARE, samples), cv2.CMP_LT)
    radius, area, breadth = _dot_size(stained, dots)
    if (broad := _opened(stained, cv2.MORPH_ELLIPSE, breadth)) is None:
        return _unstained(match, radius, area)
    solid = cv2.compare(samples, _level(ground, absorbed * _SOLID_SHARE, samples), cv2.CMP_LT)
    _rub_out_shadows(broad, solid)
    weights = _unexplained(match, broad, solid, radius)
    ys, xs, owners, on_it = _in_the_line(match, weights, zone())
    counted = weights[ys, xs] / SAMPLES**2
    on, beside = (np.bincount(owners, counted * part, len(shares)) for part in (on_it, ~on_it))
    on = (on - match.tolerance(_HARMLESS_ON) * match.typeface.fineness).clip(0)
    on = np.maximum(on, _swelling(match, stained))
    areas = (on + (beside - _HARMLESS_BESIDE).clip(0)).astype(np.float32)
    at = (ys // SAMPLES).clip(max=len(ground) - 1), (xs // SAMPLES).clip(max=ground.shape[1] - 1)
    depth = (ground[at] - samples[ys, xs]).sum() / max((ground * absorbed)[at].sum(), 1)
    sparse = (xs % 2 == 0) & (ys % 2 == 0)
    return Stains(radius, area, areas, (xs[sparse] + 1j * ys[sparse]) / SAMPLES, float(depth))


@kernel
def _glance(
    samples: Picture, ground: Picture, grain: float, share: float, dots: _Dots
) -> tuple[complex, float, bool, bool]:
    """A dot's radius and area, and whether there may be a broad stain, or a small, solid blot."""
    lit_share = 1 - grain - _STAIN_SHARE * share
    radius, area, breadth = _dot_size(absorbing(samples, ground, lit_share), dots)
    box, near = _INSCRIBED * SAMPLES * breadth, _NEAR_PITCHES * SAMPLES + 1
    # A box that overhung the strip would take the edge of the next line's stroke for a stain.
    palest, overhang = extremes(samples, round(box.real), round(box.imag), True), int(box.imag / 2)
    darkest = column_extremes(palest[overhang : len(palest) - overhang], False)
    brightest = extremes(extremes(column_extremes(ground, True), near, 1, True), near, 1, False)
    suspect = False
    for x in range(samples.shape[1]):
        suspect |= darkest[0, x] < lit_share * brightest[0, x]
    ring, full = BROADER * SAMPLES * radius, 1 - grain - FULL_SHARE * share
    return radius, area, suspect, has_dark_ring(samples, ground, ring, full)


@kernel
def _dot_size(inked: Picture, dots: _Dots) -> tuple[complex, float, complex]:
    """A dot's radius and area, and the least size of a stain. Merged dots have a stroke's width."""
    cells, cell, count, circle = dots
    area = ink_in_cells(inked, cells, cell / 2 + _PAST_DOTS, SAMPLES) / max(count, 1)
    radius = max(math.sqrt(area / math.pi), area / 2, _LEAST_RADIUS_PITCHES)
    radius = min(radius, MOST_RADIUS_HEIGHTS * cell.imag / max(circle.imag, 1))
    return radius * circle, area, 2 * radius * circle + _BROADER_PITCHES * (1 + 1j)


def _swelling(match: LineMatch, stained: Picture) -> Floats:
    """The square pitches by which a smear along its own strokes has thickened each character."""
    typeface = match.typeface
    reaches = (typeface.widths[match.shapes] + 1j * typeface.font.rows) / 2 + _PAST_DOTS
    areas, dots = _areas(stained, match.cells, reaches), typeface.dots[match.shapes]
    due = match.tolerance(_SWOLLEN) * statistics.median((areas / dots).tolist()) * dots
    return np.asarray((areas - due).clip(0) * (dots >= _FEWEST_DOTS), np.float32)


@kernel
def _areas(inked: Picture, cells: Floats, reaches: Places) -> Floats:
    areas = np.empty(len(cells), np.float32)
    for at, reach in enumerate(reaches):
        areas[at] = ink_in_cells(inked, cells[at : at + 1], reach, SAMPLES)
    return areas


def _broad_ground(match: LineMatch, shares: Floats) -> tuple[Floats, Floats]:
    """At one sample to a pitch: the bare surface, and for each column what its ink absorbs."""
    height, width = match.strip.samples.shape
    coarse = cv2.resize(match.strip.ground, (width // SAMPLES, height // SAMPLES))
    # Highlights are taken off first, or the surface between two of them would be a stain.
    coarse = cv2.morphologyEx(coarse, cv2.MORPH_OPEN, square(3))
    ground = lifted(coarse, _WIDEST_STAIN_PITCHES, True) * np.float32(1 - match.strip.grain)
    return ground, np.interp(np.arange(ground.shape[1]), match.cells[:, 0, 0], shares).astype(
        np.float32
    )


def _level(ground: Floats, absorbed: Floats, samples: Picture) -> Picture:
    return cv2.resize((ground * (1 - absorbed)).astype(np.uint8), samples.shape[::-1])


def _unstained(match: LineMatch, dot_radius: complex, dot_area: float) -> Stains:
    return Stains(dot_radius, dot_area, np.zeros(len(match.cells), np.float32), _NOWHERE, 0.0)


def _brush(form: int, size: complex) -> Picture:
    return cv2.getStructuringElement(form, (round(size.real * SAMPLES), round(size.imag * SAMPLES)))


def _opened(inked: Picture, form: int, size: complex) -> Picture | None:
    """The ink that a brush of this many pitches fits into, or None if there is none."""
    brush = _brush(form, size)
    height, width = brush.shape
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


def _unexplained(match: LineMatch, broad: Picture, solid: Picture, radius: complex) -> Floats:
    """How much each sample counts against its character."""
    strokes = match.drawn(radius + _SPREAD_PITCHES)
    # Slivers along a stroke are only its own edge.
    off_strokes = _opened(broad & ~strokes, cv2.MORPH_RECT, (2 + 2j) / SAMPLES)
    weights = np.zeros(broad.shape, np.float32)
    for broader in _POOL_PITCHES:
        pool_size = 2 * radius + broader * match.circle
        if (pools := _opened(broad & solid, cv2.MORPH_ELLIPSE, pool_size)) is None:
            break
        due = _opened(strokes, cv2.MORPH_ELLIPSE, pool_size + 2 * _SPREAD_PITCHES)
        weights[(pools if due is None else pools & ~due) > 0] = _POOL_WEIGHT
    if off_strokes is not None:
        weights[off_strokes > 0] = 1
    return weights


def _in_the_line(
    match: LineMatch, weights: Floats, rows: tuple[float, float]
) -> tuple[Picture, Picture, Picture, Picture]:
    """Of each weighted sample in the line: its row, column, character, and if it is on that."""
    ys, xs = np.divmod(np.flatnonzero(weights > 0), weights.shape[1])
    widths = match.typeface.widths[match.shapes]
    across, down = np.array([xs / SAMPLES, ys / SAMPLES], np.float32)
    owners, (us, vs) = nearest_cells(across, down, match.cells, widths)
    at_an_end = owners == np.where(us < 0, 0, len(widths) - 1)
    inside = (
        (rows[0] <= vs) & (vs <= rows[1]) & ~(at_an_end & (np.abs(us) > widths[owners] / 2 + 1))
    )
    on_it = (np.abs(us) <= np.maximum(widths[owners], 4) / 2) & (
        np.abs(vs) <= match.typeface.font.rows / 2 - 0.5
    )
    on_it &= match.typeface.dots[match.shapes][owners] >= _FEWEST_DOTS
    return ys[inside], xs[inside], owners[inside], on_it[inside]
