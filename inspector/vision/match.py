"""Matches each character of a line to its own ink, with its own shift, stretch and lean."""

import math
from typing import NamedTuple

import numpy as np

from inspector.grids import ridges
from inspector.grids.axes import to_grid
from inspector.grids.cells import cheapest, mean_axes, share_marks, smoothed, upright_cells
from inspector.grids.drawing import stamp_shapes
from inspector.grids.fitting import MISSING, TOTAL, Floats, Ints, Shifts, Table, fit_shapes
from inspector.grids.kernel import kernel, leaf
from inspector.grids.probing import median
from inspector.vision.ink import Picture
from inspector.vision.pose import Places, Pose
from inspector.vision.strip import SAMPLES, Strip
from inspector.vision.templates import LineTemplate
from inspector.vision.typeface import Shape, Typeface

Rounds = tuple[Ints, float]
Fit = tuple[Ints, Floats, Floats, Floats, Floats, Ints, Floats, Ints]

WIDELY = np.array([0, -1, 1, -1j, 1j, -2, 2], np.complex64)
"""Shifts, in pitches, from which a fit starts."""
IN_PLACE, NEARBY = WIDELY[:1], WIDELY[:5]
_ROUGH_DOTS = (0.05, 0.35)
"""What the median character costs in a clean line, and in a rough one."""
_LOSS_DISCOUNT = 0.35
"""A print that has lost rows must not be taken for a sound one in a font of fewer."""
_FEW_DOTS = 2.5
_NOISE = 0.001
_INKED_SHARE = 0.6
_BETWEEN = 2.0
"""Ink left between characters costs more than the same ink on one, where it is judged."""
_BEYOND_DOTS = 0.5 + 0.35j
"""A cell reaches this far past the usual character's edge."""


class LineMatch(NamedTuple):
    """A line's characters, each as the shape that fits it best. Arrays have a row for each."""

    template: LineTemplate
    typeface: Typeface
    strip: Strip
    pose: Pose
    """The mean pose of the characters, about the middle of the line."""
    shapes: Ints
    cells: Floats
    held: Floats
    """The cells that the neighbours suggest, to which every fit is held."""
    costs: Floats
    marks: Floats
    firsts: Ints
    darkness: Floats
    loose: Ints
    """The strip's marks of ink that are in no character."""
    troubles: Floats
    """What each character costs, counted up if it has too few dots ever to cost much."""
    worst: float
    misfit: float
    """Missing and extra ink as a share of the line's dots, comparable between typefaces."""
    roughness: float
    """From 0 for a clean line, where damage is an accident, to 1 where all of it is ragged."""

    @property
    def totals(self) -> list[float]:
        """What each character costs, in dots."""
        return list(self.costs[:, TOTAL].tolist())

    def tolerance(self, span: tuple[float, float]) -> float:
        """The value for this line, between that for a clean one and that for a rough one."""
        return span[0] + self.roughness * (span[1] - span[0])

    @property
    def centres(self) -> Places:
        return self.strip.pose.to_frame(self.places)

    @property
    def places(self) -> Places:
        """The characters' middles, on the strip."""
        return np.asarray(self.cells[:, 0, 0] + 1j * self.cells[:, 1, 0], complex)

    @property
    def circle(self) -> complex:
        """The pitches across and down of a circle in the frame that is about one pitch wide."""
        wider = math.sqrt(self.strip.pose.pitch_down_px / self.strip.pose.pitch_across_px)
        return complex(wider, 1 / wider)

    def drawn(self, dot_radius: complex) -> Picture:
        """The fitted shapes on a blank strip, with joined dots of this radius in pitches."""
        canvas = np.zeros(self.strip.samples.shape, np.uint8)
        stamp_shapes(canvas, self.typeface.table, self.shapes, self.cells, dot_radius, SAMPLES)
        return canvas

    def shape(self, character: int) -> Shape:
        return self.typeface.shapes[int(self.shapes[character])]

    def fit(self, tries: Ints, shifts: Shifts) -> tuple[Floats, Floats]:
        """Fits other (character, shape) pairs to the same ink, with the same freedom."""
        return fit_shapes(self.marks, self.firsts, self.typeface.table, tries, self.held, shifts)


def pose_of(cell: Floats) -> Pose:
    """The pose of a character's own grid on its strip."""
    (x, xu, xv), (y, yu, yv) = cell.tolist()
    return Pose(complex(x, y), complex(xu, yu), complex(xv, yv))


def rounds_of(*shifts: Shifts, until_dots: float = 0.0) -> Rounds:
    """Each round starts from some of `WIDELY`. They end once every character costs this little."""
    return np.array([len(own) for own in shifts], np.int32), until_dots


def match_line(
    strip: Strip, centres: Places, template: LineTemplate, typeface: Typeface, rounds: Rounds
) -> LineMatch:
    reach = typeface.cell / 2 + _BEYOND_DOTS * typeface.boldness**2
    fit, axes, standing = _fitted(
        (strip.marks, strip.darkness),
        centres,
        tuple(strip.pose),
        (template.tries, template.widths),
        (typeface.table, typeface.widths, reach, typeface.fineness),
        rounds,
        WIDELY,
    )
    return LineMatch(template, typeface, strip, strip.pose.moved(*axes), *fit, *standing)


@kernel
def _fitted(
    strip: tuple[Floats, float],
    centres: Places,
    pose: tuple[complex, ...],
    template: tuple[Ints, Floats],
    typeface: tuple[Table, Floats, complex, float],
    rounds: Rounds,
    shifts: Shifts,
) -> tuple[Fit, tuple[complex, complex, complex], tuple[Floats, float, float, float]]:
    """Each round shares out the ink, fits from its shifts, and brings neighbours into line."""
    (ink, level), (tries, widths), (counts, until_dots) = strip, template, rounds
    table, shape_widths, reach, fineness = typeface
    places = to_grid(centres, pose[0], pose[1], pose[2])
    cells = held = upright_cells(places)
    widths, dots = widths.copy(), np.empty(len(places), np.float32)
    for number, starts in enumerate(counts):
        marks, firsts, darkness, loose = share_marks(ink, cells, widths, reach, level)
        fitted, all_costs = fit_shapes(marks, firsts, table, tries, held, shifts[:starts])
        shapes, cells, costs = cheapest(tries, fitted, all_costs, len(places))
        for at, shape in enumerate(shapes):
            widths[at], dots[at] = shape_widths[shape], table[1][shape, 1] - table[1][shape, 0]
        if number < len(counts) - 1:
            held = smoothed(cells, costs, dots)
        if costs[:, TOTAL].max() < until_dots:
            break
    between = _between(ink, loose, cells, _INKED_SHARE * level)
    fit = shapes, cells, held, costs, marks, firsts, darkness, loose
    return fit, mean_axes(held), _standing(costs, dots, between, fineness)


@leaf
def _between(ink: Floats, loose: Ints, cells: Floats, inked: float) -> float:
    """The dots that lie between characters."""
    dots = 0.0
    for mark in loose:
        inside = cells[0, 0, 0] < ink[ridges.X, mark] < cells[-1, 0, 0]
        dots += ink[ridges.LENGTH, mark] * (inside and ink[ridges.DARKNESS, mark] > inked)
    return dots


@kernel
def _standing(
    costs: Floats, dots: Floats, between: float, fineness: float
) -> tuple[Floats, float, float, float]:
    """The last four fields of a `LineMatch`."""
    totals, troubles = np.empty_like(dots), np.empty_like(dots)
    worst, cost, due = 0.0, _BETWEEN * between, 0.0
    for at in range(len(dots)):
        totals[at] = costs[at, TOTAL]
        troubles[at] = totals[at] * max(_FEW_DOTS / dots[at], 1)
        worst, due = max(worst, troubles[at]), due + dots[at]
        cost += totals[at] - _LOSS_DISCOUNT * costs[at, MISSING]
    roughness = (median(totals) - _ROUGH_DOTS[0]) / (_ROUGH_DOTS[1] - _ROUGH_DOTS[0])
    return troubles, worst, (cost / due + _NOISE) / fineness, min(max(roughness, 0.0), 1.0)
