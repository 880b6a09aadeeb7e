"""Finds lines of print as rows of blobs of one height, which artwork close by does not disturb."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np
from scipy.sparse.csgraph import connected_components

from inspector.vision.geometry import HEIGHT, Pose
from inspector.vision.locate.candidates import Candidate
from inspector.vision.scene import Ink, Picture, Scene, square

_HEIGHTS_PX = (7, 30)
"""Of a blob in a reduced frame. Others are seen at another reduction."""
_WIDEST = 4
"""In its heights. Characters may have run together."""
_NEARBY_PX, _INK_SHARE, _LEAST_GREYS = 13, 0.45, 2.5
"""Ink is this share of the strongest mark nearby, and at least so many grey levels."""
_SAME_HEIGHT, _WIDEST_GAP, _STEEPEST = 1.3, 1.1, 0.45
"""Of neighbours in a row: a ratio, a share of their height, and a slope."""
_SHORTEST = 2.5
"""Of a row, in its heights."""
_MOST_BLOBS, _MOST_ROWS = 600, 40


class Band(NamedTuple):
    """A part of the frame that may hold lines of one height. Lengths are in pixels."""

    ink: Ink
    centre: complex
    size: complex
    """Along the lines, and across them."""
    height: float
    angle_deg: float
    slant_deg: float

    def pose(self, aspect: float) -> Pose:
        down = self.height / HEIGHT
        return Pose.of(self.centre, aspect * down, down, self.angle_deg, self.slant_deg)

    def reach(self, aspect: float) -> complex:
        """The units from its middle that are scanned."""
        spare = complex(self.size.real / aspect, max(self.size.imag - self.height, 0))
        return spare / 2 * HEIGHT / self.height + (14 + 7j)


def rows_of_blobs(scene: Scene, candidates: list[Candidate]) -> list[Band]:
    """Those that are roughly level, in each plane that has a candidate. The best come first."""
    planes = {(each.reduction, each.light): each for each in candidates}
    rows = [row for plane in planes.values() for row in _rows(scene, plane)]
    bands: list[Band] = []
    for _, band in sorted(rows, key=lambda row: -row[0]):
        if len(bands) < _MOST_ROWS and not any(_is_within(band, other) for other in bands):
            bands.append(band)
    return bands


def _is_within(band: Band, other: Band) -> bool:
    away = (band.centre - other.centre) * cmath.rect(1, -math.radians(other.angle_deg))
    alike = band.ink == other.ink and abs(band.height / other.height - 1) < 0.12
    spare = (other.size.real - band.size.real) / 2 + other.height
    return alike and abs(away.imag) < other.height / 4 and abs(away.real) < spare


def _rows(scene: Scene, plane: Candidate) -> Iterator[tuple[float, Band]]:
    """Each with its promise, which is greater for more blobs and more even ones."""
    centres, widths, heights = _blobs(plane.marks[channel := next(iter(plane.marks))])
    apart, taller = centres[:, None] - centres, np.maximum(heights[:, None], heights)
    linked = taller < _SAME_HEIGHT * np.minimum(heights[:, None], heights)
    linked &= np.abs(apart.real) - (widths[:, None] + widths) / 2 < _WIDEST_GAP * taller
    linked &= np.abs(apart.imag) < np.minimum(_STEEPEST * np.abs(apart.real), taller / 2)
    labels = connected_components(linked, directed=False)[1]
    for label in np.flatnonzero(np.bincount(labels) >= 3):
        own = labels == label
        xs, ys, height = centres[own].real, centres[own].imag, float(np.median(heights[own]))
        left, right = (xs - widths[own] / 2).min(), (xs + widths[own] / 2).max()
        if right - left < _SHORTEST * height:
            continue
        slope, offset = np.polyfit(xs, ys, 1)
        scatter = np.abs(ys - slope * xs - offset) + np.abs(heights[own] - height)
        middle, angle = (left + right) / 2, math.atan(slope)
        centre = scene.to_frame(complex(middle, slope * middle + offset), plane.reduction)
        height = (height - abs(slope) * float(np.median(widths[own])) / 2 - 0.5) * plane.reduction
        size = complex((right - left) / math.cos(angle) * plane.reduction, height)
        if scene.in_region(centre):
            promise = float((1 - 4 * scatter * plane.reduction / height).clip(0).sum())
            ink = Ink(channel, plane.light)
            yield promise, Band(ink, centre, size, height, math.degrees(angle), 0.0)


def _blobs(marks: Picture) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The middles, widths and heights of the largest that could be characters."""
    soft = cv2.GaussianBlur(marks.astype(np.float32), (0, 0), 0.7)
    least = np.maximum(_INK_SHARE * cv2.dilate(soft, square(_NEARBY_PX)), _LEAST_GREYS)
    lefts, tops, widths, heights, areas = cv2.connectedComponentsWithStats(
        (soft > least).view(np.uint8)
    )[2][1:].T
    fit = (heights >= _HEIGHTS_PX[0]) & (heights <= _HEIGHTS_PX[1]) & (widths < _WIDEST * heights)
    kept = np.flatnonzero(fit)[np.argsort(-areas[fit])[:_MOST_BLOBS]]
    centres = lefts + (widths - 1) / 2 + 1j * (tops + (heights - 1) / 2)
    return centres[kept], widths[kept], heights[kept]
