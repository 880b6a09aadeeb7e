"""Finds ink that is too broad to be a stroke: blots, smears and filled loops."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from inspector.grids.cells import nearest_cells
from inspector.grids.fitting import Floats
from inspector.grids.tally import stamp
from inspector.vision.ink import Picture, ground_of
from inspector.vision.match import LineMatch, pose_of
from inspector.vision.pose import Places
from inspector.vision.strip import SAMPLES

_WIDEST_STAIN_PITCHES = 11
"""Anything broader is taken for the ground, and hides the characters that it covers."""
_STAIN_SHARE = 0.42
"""Of the ink's darkness."""
_BROADER_PITCHES = 0.65
"""A stain is broader than a stroke by this much, both ways."""
_SPREAD_PITCHES = 0.2
"""Ink may spread this far from where the dots should end."""
_RADIUS_PITCHES = (0.3, 0.8)
_COARSER = 4


@dataclass(frozen=True, eq=False)
class Stains:
    dot_radius: complex
    """Across and down, in pitches."""
    dot_area: float
    """In square pitches."""
    areas: Floats
    """For each character, the square pitches of stain on it or beside it."""
    places: Places
    """On the strip, about one for each square pitch."""
    depth: float
    """Their darkness, as a share of the ink's."""


def find_stains(match: LineMatch, share: float, dots: float, rows: tuple[float, float]) -> Stains:
    """The ink absorbs `share` of the light. `rows` is the zone, from each character's middle."""
    samples = match.strip.samples
    ground = _broad_ground(samples)
    grain = match.strip.grain / 255
    inked = cv2.compare(
        samples, cv2.convertScaleAbs(ground, alpha=1 - grain - _STAIN_SHARE * share), cv2.CMP_LT
    )
    area = _ink_in_cells(match, inked) / max(dots, 1)
    radius = _dot_radius(match, area)
    size = (2 * radius + _BROADER_PITCHES * (1 + 1j)) * SAMPLES
    brush = np.ones((round(size.imag), round(size.real)), np.uint8)
    cores = cv2.erode(inked, brush)
    areas = np.zeros(len(match.shapes), np.float32)
    if not cv2.countNonZero(cores):
        return Stains(radius, area, areas, np.empty(0, complex), 0.0)
    broad = cv2.dilate(cores, brush, anchor=((brush.shape[1] - 1) // 2, (brush.shape[0] - 1) // 2))
    _rub_out_characters(match, broad, radius + _SPREAD_PITCHES * (1 + 1j))
    ys, xs = np.nonzero(broad)
    widths = match.typeface.widths[match.shapes]
    owners, (us, vs) = nearest_cells(
        np.float32(xs) / SAMPLES, np.float32(ys) / SAMPLES, match.cells, widths
    )
    past_ends = np.where(us < 0, owners == 0, owners == len(widths) - 1) & (
        np.abs(us) > widths[owners] / 2 + 1
    )
    inside = (rows[0] <= vs) & (vs <= rows[1]) & ~past_ends
    ys, xs = ys[inside], xs[inside]
    areas += np.bincount(owners[inside], minlength=len(areas)) / SAMPLES**2
    depth = (1 - samples[ys, xs].sum() / max(ground[ys, xs].sum(), 1) - grain) / share
    sparse = (xs % (SAMPLES - 1) == 0) & (ys % (SAMPLES - 1) == 0)
    return Stains(radius, area, areas, (xs[sparse] + 1j * ys[sparse]) / SAMPLES, float(depth))


def _broad_ground(samples: Picture) -> Picture:
    height, width = samples.shape
    coarse = cv2.resize(
        cv2.dilate(samples, np.ones((3, 3), np.uint8)),
        (width // _COARSER, height // _COARSER),
        interpolation=cv2.INTER_LINEAR,
    )
    closed = ground_of(coarse, _WIDEST_STAIN_PITCHES * SAMPLES // _COARSER)
    return cv2.resize(closed, (width, height), interpolation=cv2.INTER_LINEAR)


def _ink_in_cells(match: LineMatch, inked: Picture) -> float:
    half = complex(match.typeface.usual_width + 1, match.typeface.font.rows + 0.6) * SAMPLES / 2
    xs, ys = (match.cells[:, :, 0].T * SAMPLES).tolist()
    edges = [xs[0] - half.real, *((a + b) / 2 for a, b in zip(xs, xs[1:])), xs[-1] + half.real]
    return (
        sum(
            cv2.countNonZero(part)
            for y, left, right in zip(ys, edges, edges[1:])
            if (
                part := inked[
                    max(round(y - half.imag), 0) : round(y + half.imag) + 1,
                    max(round(left), 0) : round(right),
                ]
            ).size
        )
        / SAMPLES**2
    )


def _dot_radius(match: LineMatch, area: float) -> complex:
    """Dots are round in the frame. Where they merge, a dot's area is the stroke's width."""
    radius = min(max(math.sqrt(area / math.pi), area / 2, _RADIUS_PITCHES[0]), _RADIUS_PITCHES[1])
    pose = match.strip.pose
    stretch = math.sqrt(pose.pitch_down_px / pose.pitch_across_px)
    return radius * complex(stretch, 1 / stretch)


def _rub_out_characters(match: LineMatch, picture: Picture, radius: complex) -> None:
    for character, cell in enumerate(match.cells):
        shape = match.shape(character)
        places = pose_of(cell).to_frame(np.concatenate([shape.must, shape.may])) * SAMPLES
        stamp(
            picture,
            places.real.astype(np.float32),
            places.imag.astype(np.float32),
            radius * SAMPLES,
            0,
        )
