"""A font, made ready for matching: each shape as points."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from inspector.fonts.font import Font, Glyph
from inspector.grids.fitting import Table
from inspector.grids.moments import Moments, dot_moments, stroke_moments
from inspector.grids.superposition import Stencils, superpose

HAIRLINE = 0.05
"""Marks have no width, so moments are taken of ink with almost none."""
_USUAL_ROWS = 7
_FINENESS_POWER = 1.3
"""Distances are in pitches, so the same flaw costs more in a font of more rows, by this power."""
_BOLD = 1.45
"""The ridge of a stroke two dots wide runs between them, so distances count this much less."""
_JOINED_PITCHES = 1.5
"""Dots that touch at a side or a corner may run together."""


@dataclass(frozen=True, eq=False)
class Shape:
    """One way to print a character. Places are in pitches from the middle of its cell."""

    glyph: Glyph
    must: NDArray[np.complex64]
    """Where there must be ink."""
    may: NDArray[np.complex64]
    """Where else there may be."""

    @classmethod
    def of(cls, glyph: Glyph, offsets: NDArray[np.complex64] | None = None) -> "Shape":
        """The glyph's own points, each moved by its offset, and the joins between them."""
        due = centred(glyph, glyph.points)
        first, second = np.nonzero(np.triu(np.abs(due[:, None] - due) < _JOINED_PITCHES, 1))
        must = due if offsets is None else due + offsets
        return cls(glyph, must, ((must[first] + must[second]) / 2).astype(np.complex64))

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom, half a pitch outside the outermost dots."""
        xs, ys = self.must.real.tolist(), self.must.imag.tolist()
        return min(xs) - 0.5, min(ys) - 0.5, max(xs) + 0.5, max(ys) + 0.5

    @cached_property
    def moments(self) -> Moments:
        """Of its centre line, in closed form."""
        if not self.glyph.strokes:
            return dot_moments(np.column_stack([self.must.real, self.must.imag]), HAIRLINE)
        whole = stroke_moments([replace(s, thickness=2 * HAIRLINE) for s in self.glyph.strokes])
        centroid = complex(centred(self.glyph, np.array([whole.centroid]))[0])
        return replace(whole, centroid=(centroid.real, centroid.imag))

    @property
    def width(self) -> int:
        return int(self.glyph.dots.shape[1])


def centred(glyph: Glyph, points: NDArray[np.float64]) -> NDArray[np.complex64]:
    """Points on a glyph's grid, as places from the middle of its cell."""
    rows, columns = glyph.dots.shape
    places = points[:, 0] - (columns - 1) / 2 + 1j * (points[:, 1] - (rows - 1) / 2)
    return np.asarray(places, np.complex64)


def _is_bold(font: Font) -> bool:
    """Whether strokes are two dots wide, which shows as blocks of four."""
    grids = [glyphs[0].dots for glyphs in font.glyphs.values() if not glyphs[0].strokes]
    blocks = sum(int((g[1:, 1:] & g[1:, :-1] & g[:-1, 1:] & g[:-1, :-1]).sum()) for g in grids)
    return blocks > sum(int(grid.sum()) for grid in grids) / 5


class Typeface:
    """The shapes of one font, numbered."""

    def __init__(self, font: Font, shapes: list[Shape] | None = None) -> None:
        self.font = font
        self.shapes = shapes or [Shape.of(g) for glyphs in font.glyphs.values() for g in glyphs]
        self.numbers: dict[str, list[int]] = {}
        for number, shape in enumerate(self.shapes):
            self.numbers.setdefault(shape.glyph.character, []).append(number)
        widths = [s.width for s in self.shapes if s.glyph.character.isalnum()]
        self.usual_width = int(np.median(widths or [s.width for s in self.shapes]))
        self.widest = max(shape.width for shape in self.shapes)
        self.widths = np.array([shape.width for shape in self.shapes], np.float32)
        self.dots = np.array([len(shape.must) for shape in self.shapes], np.float32)
        self.fineness: float = (font.rows / _USUAL_ROWS) ** _FINENESS_POWER
        self.boldness = _BOLD if _is_bold(font) else 1.0
        self.cell = complex(self.usual_width, font.rows)
        self.solid = any(glyphs[0].strokes for glyphs in font.glyphs.values())
        self._differences: dict[int, NDArray[np.int32]] = {}

    def numbers_of(self, characters: str) -> list[int]:
        return [number for character in characters for number in self.numbers.get(character, ())]

    @cached_property
    def table(self) -> Table:
        places = np.concatenate([part for s in self.shapes for part in (s.must, s.may)])
        ends = np.cumsum([0] + [len(part) for s in self.shapes for part in (s.must, s.may)])
        spans = np.column_stack([ends[:-1:2], ends[1::2], ends[2::2]])
        return np.array([places.real, places.imag]), spans.astype(np.int32), self.boldness

    @cached_property
    def letters_and_digits(self) -> NDArray[np.int32]:
        return np.array(self.numbers_of("".join(filter(str.isalnum, self.numbers))), np.int32)

    @cached_property
    def boxes(self) -> NDArray[np.float32]:
        return np.array([shape.box for shape in self.shapes], np.float32)

    @cached_property
    def _grids(self) -> tuple[Stencils, NDArray[np.int32]]:
        grids = np.zeros((len(self.shapes), self.font.rows, self.widest), np.uint8)
        for grid, shape in zip(grids, self.shapes, strict=True):
            grid[:, : shape.width] = shape.glyph.dots
        return Stencils.of(grids), grids.sum(axis=(1, 2), dtype=np.int32)

    def differences(self, number: int) -> NDArray[np.int32]:
        """In how many dots each shape differs from this one, at their best superposition."""
        if number not in self._differences:
            stencils, dots = self._grids
            own = self.shapes[number].glyph.dots.astype(np.uint8)
            overlaps = superpose(np.pad(own, ((0, 0), (stencils.width,) * 2)), stencils)
            self._differences[number] = dots + dots[number] - 2 * overlaps.max(axis=(1, 2))
        return self._differences[number]
