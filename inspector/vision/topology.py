"""Draws one character as it should be and as it is, and compares how the two hang together."""

from functools import lru_cache

import cv2
import numpy as np

from inspector.config.taught import PICTURE_BORDER, PICTURE_CELLS
from inspector.grids.drawing import stamp, sums_by_cell
from inspector.grids.sweep import Grid
from inspector.vision.connectivity import Change, compare
from inspector.vision.evidence import Evidence
from inspector.vision.ink import Picture
from inspector.vision.match import LineMatch, pose_of
from inspector.vision.pose import Places
from inspector.vision.strip import SAMPLES
from inspector.vision.typeface import Shape

_INK_SHARE = 0.45
_HALF_A_DOT = 0.5


def change_of(evidence: Evidence, character: int) -> Change:
    """On the dot grid, where the codes are exact, or for solid strokes on the smoothed ink."""
    if evidence.match.typeface.solid:
        found = picture_of(evidence.match, character)
        return compare(_stroked(evidence, character, found.shape), found, solid=True)
    return compare(*_dot_grids(evidence, character))


def middle_of(size: tuple[int, ...]) -> complex:
    return complex(size[1] - 1, size[0] - 1) / 2


def picture_of(match: LineMatch, character: int) -> Grid:
    """The ink in a character's cell and a pitch around it, with the fitted distortion undone."""
    rows, columns = match.shape(character).glyph.dots.shape
    size = (
        (rows + 2 * PICTURE_BORDER) * PICTURE_CELLS,
        (columns + 2 * PICTURE_BORDER) * PICTURE_CELLS,
    )
    step = 1 / PICTURE_CELLS
    pose = pose_of(match.cells[character] * SAMPLES).moved(-middle_of(size) * step, step, 1j * step)
    dark = cv2.warpAffine(
        match.strip.dark, pose.matrix, size[::-1], flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    )
    return np.asarray(dark > _INK_SHARE * max(match.darkness[character], match.strip.darkness / 2))


def _stroked(evidence: Evidence, character: int, size: tuple[int, ...]) -> Grid:
    shape, canvas = evidence.match.shape(character), np.zeros(size, np.uint8)
    places = np.concatenate([shape.must, shape.may]) * PICTURE_CELLS + middle_of(size)
    radius = round(abs(evidence.stains.dot_radius) * PICTURE_CELLS * 2 / np.sqrt(2)) / 2 * (1 + 1j)
    stamp(canvas, places.real.astype(np.float32), places.imag.astype(np.float32), radius, 1)
    return canvas.view(bool)


def _dot_grids(evidence: Evidence, character: int) -> tuple[Grid, Grid]:
    shape = evidence.match.shape(character)
    expected = _bordered(shape)
    places, amounts, extra = evidence.ink(character)
    stained = evidence.stains.places
    added = pose_of(evidence.match.cells[character]).to_grid(np.append(places[extra], stained))
    weights = np.append(amounts[extra], np.ones(len(stained)))
    lost, middle = shape.must[evidence.lost(character)], middle_of(expected.shape)
    kept = expected & (binned(lost + middle, np.ones(len(lost)), expected.shape) == 0)
    return expected, kept | (binned(added + middle, weights, expected.shape) >= _HALF_A_DOT)


@lru_cache(maxsize=1024)
def _bordered(shape: Shape) -> Grid:
    return np.pad(shape.glyph.dots, PICTURE_BORDER)


def binned(places: Places, amounts: Picture, size: tuple[int, ...]) -> Picture:
    """The sum of the amounts that are nearest to each cell of a grid."""
    return sums_by_cell(np.asarray(places, complex), np.asarray(amounts, float), size[0], size[1])
