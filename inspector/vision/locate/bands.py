"""Lays a code of known size straight on a patch that has its outline, each line in its own band.

That is all that most products need. A line is then sampled only once, to be both found and matched,
and the work grows no faster than the count of lines.
"""

import numpy as np

from inspector.kernels.axes import to_frame
from inspector.kernels.chain import Links, best_chains, likeness
from inspector.kernels.kernel import kernel
from inspector.kernels.rendering import Ints
from inspector.methods.superposition import Grid, Words, by_words
from inspector.vision.geometry import HEIGHT, Places, Pose
from inspector.vision.locate.deskew import Guess
from inspector.vision.locate.segment import INK_SHARE, LINE_SPACING, SURE_SCORE, Layout, Placing
from inspector.vision.scene import Ink, Picture, Scene
from inspector.vision.strip import MARGIN, STRIP_SAMPLES, Strip, shaded, shades_of
from inspector.vision.templates.plan import Plan
from inspector.vision.templates.stencils import CELLS, Pattern

_LENGTHS = (0.7, 1.3)
"""The least and the greatest length of the patch, as shares of the code's."""
_WIDEST_SPACING = 1.9
"""In line heights. A higher patch may hold a line of something else too, and is searched."""
_PLAY = 0.5 + 1j
"""The units by which a character's middle may lie past the patch's end, or off its line."""
_STEP = STRIP_SAMPLES // CELLS


def lay_in_bands(scene: Scene, ink: Ink, guess: Guess, plan: Plan, code: Pattern) -> Layout | None:
    """None unless every line is surely where an even split of the patch puts it."""
    extent, gaps = guess.extent, len(code.lines) - 1
    # The stencil of a logo could overhang the margin.
    if not _has_the_outline(extent, code) or code.stencils.height > 2 * CELLS * MARGIN.real:
        return None
    span = max(extent.imag - HEIGHT, 0) if gaps else 0
    reach = complex(extent.real, span) / 2 + _PLAY + MARGIN
    pose, size = guess.pose.moved(-reach), 2 * STRIP_SAMPLES * reach + (1 + 1j)
    samples = scene.sample(ink, pose, (round(size.real), round(size.imag)), STRIP_SAMPLES)
    (ground, dark, grain), (origin, across, down) = shaded(samples), pose
    height = len(samples) - round(span * STRIP_SAMPLES)
    lines: list[Placing] = []
    total = 0.0
    for number, full in enumerate(code.full_scores):
        top = round(span * STRIP_SAMPLES * number / max(gaps, 1))
        own, band = (
            slice(top, top + height),
            Pose(origin + top / STRIP_SAMPLES * down, across, down),
        )
        strip = Strip(band, samples[own], ground[own], dark[own], grain)
        lines.append(_in_band(strip, plan.alone(number, code.typeface)))
        if lines[-1].score < SURE_SCORE:
            return None
        total += lines[-1].score * full
    box = guess.pose.box_of(np.concatenate([line.centres for line in lines]))
    score = total / sum(code.full_scores)
    return Layout(ink, guess.pose, code.typeface, tuple(lines), score, box, False)


def _has_the_outline(extent: complex, code: Pattern) -> bool:
    gaps = len(code.lines) - 1
    least, most = HEIGHT * (1 + gaps * LINE_SPACING[0]), HEIGHT * (1 + gaps * _WIDEST_SPACING)
    as_high = least - 2 * _PLAY.imag <= extent.imag <= most + 2 * _PLAY.imag
    return as_high and _LENGTHS[0] <= extent.real / code.size.real <= _LENGTHS[1]


def _in_band(strip: Strip, line: Pattern) -> Placing:
    stencils = line.stencils
    size, kinds = (stencils.height, stencils.width), (line.box_areas, line.shapes, stencils.margins)
    total, centres = _placed(strip.dark, stencils.words, size, *kinds, line.links, *strip.pose)
    return Placing(centres, total / line.full_scores[0], strip.pose, strip)


@kernel
def _window(dark: Picture, width: int, height: int) -> Grid:
    """A band as a window for stencils of this size, held column by column.

    Its shifts put a stencil's middle at each place that has a strip's margin about it.
    """
    beside = round(MARGIN.real * STRIP_SAMPLES) - (width - 1) * _STEP // 2
    above = round(MARGIN.imag * STRIP_SAMPLES) - (height - 1) * _STEP // 2
    cells = dark[above : len(dark) - above : _STEP, beside : dark.shape[1] - beside : _STEP]
    grain, level = shades_of(dark)
    inked, least = np.empty(cells.T.shape, np.uint8), np.uint8(grain + INK_SHARE * (level - grain))
    for row in range(len(cells)):
        for column in range(len(inked)):
            inked[column, row] = cells[row, column] > least
    return inked


@kernel
def _placed(
    dark: Picture,
    words: Words,
    size: tuple[int, int],
    areas: Ints,
    shapes: Ints,
    margins: np.ndarray,
    links: Links,
    origin: complex,
    across: complex,
    down: complex,
) -> tuple[int, Places]:
    """The line's total, and its characters' pixels."""
    overlaps = by_words(_window(dark, *size), words, *size, margins)
    scores = likeness(overlaps[: len(shapes)], overlaps[len(shapes) :], areas, shapes, margins)
    chains, totals = best_chains(scores, links, 1, 1)
    shifts = chains[0] if len(totals) else np.zeros(1, np.complex128)
    first = origin + MARGIN.real * across + MARGIN.imag * down
    return totals.sum(), to_frame(shifts, first, across / CELLS, down / CELLS)
