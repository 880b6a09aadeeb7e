"""Splits ink into the expected lines and characters, by superposing their templates on it."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np
from numpy.typing import NDArray

from inspector.grids.chain import best_chains, likeness
from inspector.grids.shading import inked_cells, levels, smoothed_darkness
from inspector.grids.superposition import Grid, superpose
from inspector.vision.ink import Ink, Picture, Scene, ground_of, square
from inspector.vision.pose import Places, Pose
from inspector.vision.templates import CELLS, LineTemplate, Template

_WIDEST_INK_CELLS = 7
_SMOOTHING = (43, 0)
_NEARBY_CELLS = 15
_INK_SHARE = 0.42
"""Of the darkest ink nearby."""
_GRAIN_SHARE = 0.22
"""Of the typical ink in view. Anything paler is the grain of the surface."""
_INKED_QUANTILE = 0.8
LINE_SPACING = (0.88, 3.6)
"""The least and greatest distance between neighbouring lines, in their heights."""
_SPARE_PLACINGS = 2
_FEW_CHARACTERS = 2


@dataclass(frozen=True, eq=False)
class Placing:
    """Where one line's characters are."""

    centres: Places
    """In the frame."""
    total: int
    score: float


@dataclass(frozen=True, eq=False)
class Layout:
    """The best way to lay a code on the ink, in one pose."""

    ink: Ink
    pose: Pose
    lines: tuple[Placing | None, ...]
    score: float
    """The mean correlation of the characters with the ink under them."""

    @cached_property
    def centres(self) -> Places:
        return np.concatenate([line.centres for line in self.lines if line])

    @cached_property
    def box(self) -> tuple[complex, complex]:
        """The least and the greatest of the centres, on the pose's grid."""
        places = self.pose.to_grid(self.centres)
        xs, ys = places.real.tolist(), places.imag.tolist()
        return complex(min(xs), min(ys)), complex(max(xs), max(ys))

    @property
    def is_split(self) -> bool:
        """Whether some line ends before another begins, as on two products side by side."""
        ends = [
            [self.pose.to_grid(line.centres.item(end)).real for end in (0, -1)]
            for line in self.lines
            if line and len(line.centres) > _FEW_CHARACTERS
        ]
        return bool(ends) and min(end for _, end in ends) < max(start for start, _ in ends)

    def covers(self, place: complex, margin: complex) -> bool:
        """Whether a pixel is within `margin` pitches of the box about the characters' centres."""
        at, (low, high) = self.pose.to_grid(place), self.box
        before, after = at - low + margin, high - at + margin
        return min(before.real, before.imag, after.real, after.imag) > 0


def segment(
    scene: Scene,
    ink: Ink,
    pose: Pose,
    reach: complex,
    template: Template,
    taken: Layout | None = None,
) -> Layout:
    """Lays the code on the ink within `reach` pitches, across and down, of the pose's origin.

    The ink under `taken`, a layout that runs the same way, is left out.
    """
    stencils = template.stencils
    size = (
        max(round(2 * reach.real * CELLS), stencils.height),
        max(round(2 * reach.imag * CELLS), stencils.width),
    )
    corner = pose.moved(-complex(*size) / (2 * CELLS))
    inked = _inked(scene.sample(ink, corner, size, CELLS))
    if taken:
        _blank(inked, corner.to_grid(taken.centres) * CELLS, template.typeface.cell * CELLS)
    overlaps = superpose(np.asarray(cv2.transpose(inked), np.uint8), stencils)
    shapes = len(template.shapes)
    scores = likeness(
        overlaps[:shapes], overlaps[shapes:], template.box_areas, template.shapes, template.kinds
    )
    height = template.typeface.font.rows * CELLS
    choices = [
        best_chains(scores, line.links, len(template.lines) + _SPARE_PLACINGS, height // 2)
        for line in template.lines
    ]
    middle = complex(stencils.height - 1, stencils.width - 1) / 2
    cells = corner.moved(middle / CELLS, 1 / CELLS, 1j / CELLS)
    lines = tuple(
        None if pick is None else _placing(cells, chains[pick], int(totals[pick]), line)
        for pick, (chains, totals), line in zip(
            _stacked(choices, height), choices, template.lines, strict=True
        )
    )
    full = sum(line.full_score for line in template.lines)
    return Layout(ink, pose, lines, sum(line.total for line in lines if line) / full)


def _placing(cells: Pose, chain: Places, total: int, line: LineTemplate) -> Placing:
    return Placing(cells.to_frame(chain), total, total / line.full_score)


def _inked(samples: Picture) -> Grid:
    dark = smoothed_darkness(samples, ground_of(samples, _WIDEST_INK_CELLS), _SMOOTHING)
    ink: Picture = cv2.subtract(dark, cv2.erode(dark, square(_WIDEST_INK_CELLS)))
    nearby: Picture = cv2.dilate(ink, square(_NEARBY_CELLS))
    grain = max(_GRAIN_SHARE * levels(nearby, (0, 0), (0, _INKED_QUANTILE))[1], 1)
    return inked_cells(ink, nearby, _INK_SHARE, round(grain))


def _blank(inked: Grid, centres: Places, cell: complex) -> None:
    left, top = (max(round(part(centres - cell).min()), 0) for part in (np.real, np.imag))
    right, bottom = (max(round(part(centres + cell).max()), 0) for part in (np.real, np.imag))
    inked[top:bottom, left:right] = 0


def _stacked(
    choices: list[tuple[Places, NDArray[np.int32]]], height: int
) -> tuple[int | None, ...]:
    """One placing of each line, or none, such that they stand in order and score the most."""
    # Each stack is its total, its picks, and the row and number of its last line.
    stacks: list[tuple[int, tuple[int | None, ...], float, int]] = [(0, (), 0.0, -1)]
    for number, (chains, totals) in enumerate(choices):
        grown = [(total, (*picks, None), row, last) for total, picks, row, last in stacks]
        rows = [sum(chain) / len(chain) for chain in chains.imag.tolist()]
        for pick, (own_row, own_total) in enumerate(zip(rows, totals.tolist(), strict=True)):
            fitting = [
                (total, picks)
                for total, picks, row, last in stacks
                if last < 0
                or LINE_SPACING[0]
                <= (own_row - row) / (height * (number - last))
                <= LINE_SPACING[1]
            ]
            total, picks = max(fitting, key=lambda stack: stack[0])
            grown.append((total + own_total, (*picks, pick), own_row, number))
        stacks = grown
    return max(stacks, key=lambda stack: stack[0])[1]
