"""Lays a code of known size straight on a patch that has its outline, each line in its own band.

That is all that most products need. A line is then sampled only once, to be both found and matched,
and the work grows no faster than the count of lines.
"""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.axes import box_on_grid, to_frame
from inspector.grids.chain import Links, best_chains, likeness
from inspector.grids.filters import part_of
from inspector.grids.kernel import kernel
from inspector.grids.superposition import Grid, Overlaps, superpose
from inspector.vision.deskew import Guess
from inspector.vision.ink import Ink, Picture, Scene
from inspector.vision.plan import Plan
from inspector.vision.pose import Places, Pose
from inspector.vision.segment import LINE_SPACING, SURE_SCORE, Layout, Placing
from inspector.vision.strip import SAMPLES, Reading, Strip, margin_of, read, shaded, shades_of
from inspector.vision.templates import CELLS, Template

_LENGTHS = (0.7, 1.3)
"""The least and the greatest length of the patch, as shares of the code's."""
_WIDEST_SPACING = 1.9
"""In line heights. A higher patch may hold a line of something else too, and is searched."""
_PLAY = 0.5 + 1j
"""The pitches by which a character's middle may lie past the patch's end, or off its line."""
_INK_SHARE = 0.42
"""Of the line's typical ink. One that fades along its length is left to the search."""
_STEP = SAMPLES // CELLS

_Block = tuple[Picture, Picture, Picture]
"""The samples, ground and darkness of a whole code, with a strip's margin about it."""


def lay_in_bands(scene: Scene, ink: Ink, guess: Guess, plan: Plan) -> Layout | None:
    """None unless every line is surely where an even split of the patch puts it."""
    extent, code = guess.extent, plan.whole
    cell, gaps = code.typeface.cell, len(code.lines) - 1
    margin, span = margin_of(cell), max(extent.imag - cell.imag, 0) if gaps else 0
    # The stencil of a logo could overhang the margin.
    if not _has_the_outline(extent, code) or code.typeface.widest / 2 + 1 > margin.real:
        return None
    reach = complex(extent.real, span) / 2 + _PLAY + margin
    pose, size = guess.pose.moved(-reach), 2 * SAMPLES * reach + (1 + 1j)
    samples = scene.sample(ink, pose, (round(size.real), round(size.imag)), SAMPLES)
    block = samples, *shaded(samples, cell)
    height = len(samples) - round(span * SAMPLES)
    lines: list[Placing] = []
    total = 0.0
    for number, line in enumerate(code.lines):
        top = round(span * SAMPLES * number / max(gaps, 1))
        placing = _in_band(block, top, top + height, pose, plan.alone(number, code.typeface))
        if placing.score < SURE_SCORE:
            return None
        lines.append(placing)
        total += placing.score * line.full_score
    box = guess.pose.box_of(np.concatenate([line.centres for line in lines]))
    return Layout(ink, guess.pose, tuple(lines), total / code.full_score, box, is_split=False)


def _has_the_outline(extent: complex, code: Template) -> bool:
    rows, gaps = code.typeface.font.rows, len(code.lines) - 1
    least, most = rows * (1 + gaps * LINE_SPACING[0]), rows * (1 + gaps * _WIDEST_SPACING)
    as_high = least - 2 * _PLAY.imag <= extent.imag <= most + 2 * _PLAY.imag
    return as_high and _LENGTHS[0] <= extent.real / code.size.real <= _LENGTHS[1]


def _in_band(block: _Block, top: int, bottom: int, pose: Pose, line: Template) -> Placing:
    cell, stencils = line.typeface.cell, line.stencils
    inked = _window(block[2], top, bottom, cell, stencils.height, stencils.width)
    total, centres, corner, reading = _placed(
        superpose(inked, stencils),
        (line.box_areas, line.shapes, stencils.margins, line.links[0]),
        block,
        top,
        cell,
        *pose,
    )
    strip = Strip(Pose(corner, pose.across, pose.down), *reading)
    return Placing(centres, total / line.full_score, strip)


@kernel
def _window(dark: Picture, top: int, bottom: int, cell: complex, width: int, height: int) -> Grid:
    """A band as a window for stencils of this size, held column by column.

    Its shifts put a stencil's middle at each place that has a strip's margin about it.
    """
    grain, level = shades_of(dark[top:bottom], cell)
    margin = margin_of(cell) * SAMPLES
    beside = round(margin.real) - (width - 1) * _STEP // 2
    above = round(margin.imag) - (height - 1) * _STEP // 2
    cells = dark[top + above : bottom - above : _STEP, beside : dark.shape[1] - beside : _STEP]
    inked, least = np.empty(cells.T.shape, np.uint8), np.uint8(grain + _INK_SHARE * level)
    for row in range(len(cells)):
        for column in range(len(inked)):
            inked[column, row] = cells[row, column] > least
    return inked


@kernel
def _placed(
    overlaps: Overlaps,
    line: tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int64], Links],
    block: _Block,
    top: int,
    cell: complex,
    origin: complex,
    across: complex,
    down: complex,
) -> tuple[int, Places, complex, Reading]:
    """The line's total, its characters' pixels, and its strip's first pixel and reading."""
    areas, shapes, margins, links = line
    scores = likeness(overlaps[: len(shapes)], overlaps[len(shapes) :], areas, shapes, margins)
    chains, totals = best_chains(scores, links, 1, 1)
    shifts = chains[0] if len(totals) else np.zeros(1, np.complex128)
    margin, across, down = margin_of(cell) * SAMPLES, across / SAMPLES, down / SAMPLES
    first = origin + round(margin.real) * across + (top + round(margin.imag)) * down
    centres = to_frame(shifts, first, _STEP * across, _STEP * down)
    low, high = box_on_grid(shifts, 0j, 1 / _STEP + 0j, 1j / _STEP)
    left, right = round(low.real), round(high.real + 2 * margin.real)
    top, bottom = top + round(low.imag), top + round(high.imag + 2 * margin.imag)
    part = left, top, right, bottom
    strip = part_of(block[0], *part), part_of(block[1], *part), part_of(block[2], *part)
    return totals.sum(), centres, origin + left * across + top * down, read(*strip, cell)
