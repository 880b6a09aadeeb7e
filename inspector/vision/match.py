"""Matches each character of a line to its own ink, with its own shift, stretch and lean."""

import statistics
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from inspector.grids.cells import cheapest, mean_cell, share_marks, smoothed, upright_cells
from inspector.grids.fitting import MISSING, TOTAL, Floats, Ints, Shifts, fit_shapes
from inspector.vision.ink import Ink, Scene
from inspector.vision.pose import Places, Pose
from inspector.vision.strip import Strip, cut_strip
from inspector.vision.templates import LineTemplate
from inspector.vision.typeface import Shape, Typeface

Rounds = tuple[Shifts, ...]

IN_PLACE = np.zeros(1, np.complex64)
NEARBY = np.array([0, -1, 1, -1j, 1j], np.complex64)
"""Shifts, in pitches, from which a fit starts."""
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


@dataclass(frozen=True, eq=False)
class LineMatch:
    """A line's characters, each as the shape that fits it best. Arrays have a row for each."""

    template: LineTemplate
    typeface: Typeface
    strip: Strip
    shapes: Ints
    cells: Floats
    held: Floats
    """The cells that the neighbours suggest, to which every fit is held."""
    costs: Floats
    marks: Floats
    firsts: Ints
    darkness: Floats
    loose: Ints
    """The strip's marks that are in no character."""

    @cached_property
    def totals(self) -> list[float]:
        """What each character costs, in dots."""
        return list(self.costs[:, TOTAL].tolist())

    @cached_property
    def dots(self) -> list[float]:
        """How many each character should have."""
        return list(self.typeface.dots.take(self.shapes).tolist())

    @cached_property
    def misfit(self) -> float:
        """Missing and extra ink as a share of the line's dots, comparable between typefaces."""
        missing = sum(self.costs[:, MISSING].tolist())
        costs: float = sum(self.totals) + _BETWEEN * self._between() - _LOSS_DISCOUNT * missing
        return (costs / sum(self.dots) + _NOISE) / self.typeface.fineness

    def _between(self) -> float:
        """The dots that lie between characters."""
        if not len(self.loose):
            return 0.0
        first, last = self.cells.item(0, 0, 0), self.cells.item(-1, 0, 0)
        inked = _INKED_SHARE * self.strip.darkness
        marks = self.strip.marks.take(self.loose, axis=1).T.tolist()
        return float(sum(dots for x, _, dots, dark in marks if first < x < last and dark > inked))

    @cached_property
    def troubles(self) -> list[float]:
        """The same, but counted up for a mark of so few dots that it could never cost much."""
        return [
            total if dots > _FEW_DOTS else total * _FEW_DOTS / dots
            for total, dots in zip(self.totals, self.dots, strict=True)
        ]

    @cached_property
    def worst(self) -> float:
        return max(self.troubles)

    @cached_property
    def roughness(self) -> float:
        """From 0 for a clean line, where damage is an accident, to 1 where all of it is ragged."""
        clean, rough = _ROUGH_DOTS
        return min(max((statistics.median(self.totals) - clean) / (rough - clean), 0.0), 1.0)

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

    @cached_property
    def pose(self) -> Pose:
        """The mean pose of the characters, about the middle of the line."""
        mean = pose_of(mean_cell(self.held))
        return self.strip.pose.moved(mean.origin, mean.across, mean.down)

    def shape(self, character: int) -> Shape:
        return self.typeface.shapes[int(self.shapes[character])]

    def fit(self, tries: Ints, shifts: Shifts) -> tuple[Floats, Floats]:
        """Fits other (character, shape) pairs to the same ink, with the same freedom."""
        return fit_shapes(self.marks, self.firsts, *self.typeface.table, tries, self.held, shifts)


def pose_of(cell: Floats) -> Pose:
    """The pose of a character's own grid on its strip."""
    (x, xu, xv), (y, yu, yv) = cell.tolist()
    return Pose(complex(x, y), complex(xu, yu), complex(xv, yv))


def match_line(
    scene: Scene,
    ink: Ink,
    pose: Pose,
    centres: Places,
    template: LineTemplate,
    typeface: Typeface,
    rounds: Rounds,
) -> LineMatch:
    """Each round shares out the ink, fits from its shifts, and brings neighbours into line."""
    cell = typeface.cell
    strip = cut_strip(scene, ink, pose, centres, cell)
    cells = held = upright_cells(strip.pose.to_grid(centres))
    widths, reach = template.widths, cell / 2 + _BEYOND_DOTS * typeface.boldness**2
    for number, shifts in enumerate(rounds, 1):
        marks, firsts, darkness, loose = share_marks(
            strip.marks, cells, widths, reach, strip.darkness
        )
        fitted, all_costs = fit_shapes(marks, firsts, *typeface.table, template.tries, held, shifts)
        shapes, cells, costs = cheapest(template.tries, fitted, all_costs, len(centres))
        if number < len(rounds):
            widths = typeface.widths.take(shapes)
            held = smoothed(cells, costs, typeface.dots.take(shapes))
    return LineMatch(
        template, typeface, strip, shapes, cells, held, costs, marks, firsts, darkness, loose
    )
