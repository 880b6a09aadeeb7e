"""One code in one typeface, rendered for superposition. Made once for each text."""

import math
import statistics
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from inspector.grids.chain import FULL_SCORE
from inspector.grids.superposition import Stencils
from inspector.message.code import SPACE, Code
from inspector.vision.typeface import Shape, Typeface

Span = tuple[float, float]

CELLS = 2
"""Cells to a pitch in templates: enough to place a character, and few enough to pack in words."""
USUAL_LINE_GAP = 0.25
"""Of a line's height."""
_USUAL_SPACING = (1.22, 1.4)
"""The likeliest and the widest usual step from one character to the next, in their widths."""
_DOTS_FOR_FULL_SCORE = 9
"""A full stop matches almost anything, so shapes with fewer dots than this count for less."""


@dataclass(frozen=True)
class Slot:
    """One printed character. `index` counts spaces too."""

    index: int
    accepted: str


@dataclass(frozen=True, eq=False)
class LineTemplate:
    slots: tuple[Slot, ...]
    links: NDArray[np.int32]
    """For each slot, its kind and its advances in cells, as `best_chains` takes them."""
    full_score: int
    columns: float
    """The line's usual length, in pitches."""
    widths: NDArray[np.float32]
    tries: NDArray[np.int32]
    """Each slot's number beside each shape that it accepts."""

    @cached_property
    def labels(self) -> tuple[list[int], list[str]]:
        """Each slot's index, and its character, or `?` where it accepts several."""
        names = [slot.accepted if len(slot.accepted) == 1 else "?" for slot in self.slots]
        return [slot.index for slot in self.slots], names


@dataclass(frozen=True, eq=False)
class Template:
    typeface: Typeface
    lines: tuple[LineTemplate, ...]
    stencils: Stencils
    """Each shape in use, and then a full box for each width, column by column as printed."""
    shapes: NDArray[np.int32]
    """For each shape in use, its kind, box, ink and full score, as `likeness` takes them."""
    box_areas: NDArray[np.int32]

    @cached_property
    def size(self) -> complex:
        """The code's usual length and height, in pitches."""
        lines = len(self.lines)
        height = self.typeface.font.rows * (lines + (lines - 1) * USUAL_LINE_GAP)
        return complex(max(line.columns for line in self.lines), height)

    @cached_property
    def full_score(self) -> int:
        return sum(line.full_score for line in self.lines)

    @cached_property
    def links(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Those of all lines, and where each line's start."""
        firsts = np.cumsum([0] + [len(line.links) for line in self.lines], dtype=np.int32)
        return np.concatenate([line.links for line in self.lines]), firsts

    @cached_property
    def dots(self) -> float:
        """About how many the whole code has."""
        return sum(
            float(self.typeface.dots[line.tries[:, 1]].mean()) * len(line.slots)
            for line in self.lines
        )


def render(
    code: Code, typeface: Typeface, spacing: Span | None, most_shapes: int | None = None
) -> Template:
    """Each distinct slot is a kind, which is matched once however often it occurs."""
    kinds = _kinds(code)
    used = [
        (kind, typeface.shapes[number])
        for kind, accepted in enumerate(kinds)
        for character in accepted
        for number in typeface.numbers_of(character)[:most_shapes]
    ]
    widths = sorted({_box_width(shape, typeface) for _, shape in used})
    size = (typeface.font.rows + 1) * CELLS, (widths[-1] + 2) * CELLS
    grids = [_drawn(shape, size) for _, shape in used]
    boxes = [_box(width, size) for width in widths]
    shapes = np.array(
        [
            (
                kind,
                widths.index(_box_width(shape, typeface)),
                np.count_nonzero(grid),
                _full_score(shape),
            )
            for (kind, shape), grid in zip(used, grids, strict=True)
        ],
        np.int32,
    )
    lines = lines_of(code, typeface, spacing)
    margins = np.pad(_margins(lines, len(kinds))[shapes[:, 0]], ((0, len(boxes)), (0, 0)))
    stencils = Stencils.of(np.array(grids + boxes).swapaxes(1, 2), margins)
    return Template(typeface, lines, stencils, shapes, np.array([b.sum() for b in boxes], np.int32))


def _margins(lines: tuple[LineTemplate, ...], kinds: int) -> NDArray[np.int64]:
    """For each kind, the cells that the rest of its line needs before it and after it, at least."""
    margins = np.full((kinds, 2), np.iinfo(np.int64).max)
    for line in lines:
        before = np.cumsum(line.links[:, 1])
        np.minimum.at(margins, line.links[:, 0], np.column_stack([before, before[-1] - before]))
    return margins


def lines_of(code: Code, typeface: Typeface, spacing: Span | None) -> tuple[LineTemplate, ...]:
    """All that fitting needs, without the cost of rendering."""
    return tuple(_line(line, _kinds(code), typeface, spacing) for line in code.lines)


def _kinds(code: Code) -> list[str]:
    return list(dict.fromkeys(slot for line in code.lines for slot in line if slot != SPACE))


@lru_cache(maxsize=4096)
def _drawn(shape: Shape, size: tuple[int, int]) -> NDArray[np.uint8]:
    grid = np.zeros(size, np.uint8)
    corners = shape.must * CELLS + complex(size[1] - CELLS, size[0] - CELLS) / 2
    top, left = corners.imag.round().astype(int), corners.real.round().astype(int)
    for down, across in np.ndindex(CELLS, CELLS):
        grid[(top + down).clip(0, size[0] - 1), (left + across).clip(0, size[1] - 1)] = 1
    return grid


def _box_width(shape: Shape, typeface: Typeface) -> int:
    """A narrow shape needs clear ground about it, or it matches any character's edge."""
    return max(shape.width, (typeface.usual_width + 1) // 2)


def _box(width: int, size: tuple[int, int]) -> NDArray[np.uint8]:
    """A shape's own columns, and the blank one on either side."""
    box = np.zeros(size, np.uint8)
    inset = (size[1] - (width + 2) * CELLS) // 2
    box[:, inset : size[1] - inset] = 1
    return box


def _full_score(shape: Shape) -> int:
    return round(FULL_SCORE * math.sqrt(min(len(shape.must) / _DOTS_FOR_FULL_SCORE, 1)))


def _line(
    line: tuple[str, ...], kinds: list[str], typeface: Typeface, spacing: Span | None
) -> LineTemplate:
    cell = typeface.usual_width
    least, most = spacing or (cell + 0.5, _USUAL_SPACING[1] * cell)
    slots = tuple(Slot(index, slot) for index, slot in enumerate(line) if slot != SPACE)
    shapes = [[typeface.shapes[n] for n in typeface.numbers_of(slot.accepted)] for slot in slots]
    widths = [min(shape.width for shape in own) for own in shapes]
    advances = [(0.0, 0.0, 0.0, 0.0)] + [
        _advances((before + after) / 2, second.index - first.index - 1, cell, (least, most))
        for (first, before), (second, after) in pairwise(zip(slots, widths, strict=True))
    ]
    links = np.column_stack(
        [[kinds.index(slot.accepted) for slot in slots], np.round(np.array(advances) * CELLS)]
    )
    columns = (slots[-1].index - slots[0].index + 1) * (
        (least + most) / 2 if spacing else _USUAL_SPACING[0] * cell
    ) - 1
    tries = [(at, n) for at, slot in enumerate(slots) for n in typeface.numbers_of(slot.accepted)]
    return LineTemplate(
        slots,
        links.astype(np.int32),
        sum(max(map(_full_score, own)) for own in shapes),
        columns,
        np.array([statistics.median(shape.width for shape in own) for own in shapes], np.float32),
        np.array(tries, np.int32),
    )


def _advances(
    width: float, spaces: int, cell: int, spacing: Span
) -> tuple[float, float, float, float]:
    """The least, usual least, usual greatest and greatest pitches between two characters' middles.

    A narrow character may be set tight, or stand anywhere in a cell of the usual width.
    """
    usual = spacing[1] + max(cell - width, 0) / 2 + max(width - cell, 0)
    if not spaces:
        return 0.9 * width, max(width + spacing[0] - cell, 0.9 * width), usual, usual + 0.8 * cell
    usual += spaces * (spacing[1] + 0.5)
    return width + 1, width + 2.5, usual, usual + 2.4 * cell
