"""Makes a typeface of what was taught: learnt shapes, and the font's own for the rest."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from inspector.config.taught import PICTURE_CELLS, Portrait, Sample, grid_of
from inspector.fonts.font import Font, Glyph
from inspector.vision.pose import Places
from inspector.vision.topology import middle_of
from inspector.vision.typeface import Shape, Typeface

_ON_MINI_PITCHES = 0.9
"""A dot this near to the mini portrait must be printed. One further off only may be."""
_ON_MAXI_PITCHES = 0.55
"""A dot further from the maxi portrait is in no good print, as where a stroke ends early."""
_LEAST_PRINTED_SHARE = 0.6
"""A pale or tiny mark can thin away to less than this. Its drawing is then the better witness."""
_COVERED_PITCHES = 0.55
"""Ink of the maxi portrait this near to a place that may be inked needs no place of its own."""
_TRUST_SAMPLES = 1.0
"""A dot's learnt offset counts for half when it was seen this many times."""
_MERGED_SHARE = 0.2
"""A dot that ran into its neighbours in more than this share of good prints cannot be required."""
_SAME_MANNER_PITCHES = 0.35
"""Two prints of a character are in one manner if none of their dots lie further apart."""
_NEW_MANNER_PITCHES = 0.2
"""A manner is only worth matching if it has a dot this far from where most prints have it."""
_MOST_MANNERS = 4


def taught_typeface(font: Font, seen: Mapping[str, Portrait]) -> Typeface:
    """Characters that were not seen keep all of the font's shapes, and stay in play as rivals."""
    row_offsets = _row_offsets(font.rows, seen)
    shapes: list[Shape] = []
    for character, glyphs in font.glyphs.items():
        if character in seen and len(seen[character].drawing) == font.rows:
            shapes.extend(_learnt(character, seen[character]))
            continue
        for glyph in glyphs:
            rows = glyph.points[:, 1].round().astype(int).clip(0, font.rows - 1)
            shapes.append(Shape.of(glyph, row_offsets[rows]))
    return Typeface(font, shapes)


def glyph_of(character: str, portrait: Portrait) -> Glyph:
    dots = grid_of(portrait.drawing)
    middle = middle_of(dots.shape)
    return Glyph(character, dots, np.add(portrait.points, (middle.real, middle.imag)))


def _places(pairs: object) -> Places:
    return np.asarray(np.array(pairs, np.float32) @ np.array([1, 1j], np.complex64))


def _offsets(portrait: Portrait, samples: Sequence[Sample]) -> Places:
    """The median, so that one flawed sample moves nothing."""
    landed = np.median([sample.places for sample in samples], axis=0)
    count = len(samples)
    return _places((landed - portrait.points) * count / (count + _TRUST_SAMPLES))


def _row_offsets(rows: int, seen: Mapping[str, Portrait]) -> Places:
    """A print head bends and spaces the rows of every character alike."""
    sums, counts = np.zeros(rows, np.complex64), np.ones(rows, np.float32)
    for portrait in seen.values():
        own = (_places(portrait.points).imag + rows / 2).astype(int).clip(0, rows - 1)
        np.add.at(sums, own, _offsets(portrait, portrait.samples))
        np.add.at(counts, own, 1)
    return np.asarray(sums / counts)


def _learnt(character: str, portrait: Portrait) -> Iterator[Shape]:
    """The character as it mostly is, and then in each other manner that it is printed in."""
    yield _shape(character, portrait, portrait.samples)
    usual = _offsets(portrait, portrait.samples)
    for samples in _manners(portrait.samples):
        if np.abs(_offsets(portrait, samples) - usual).max() > _NEW_MANNER_PITCHES:
            yield _shape(character, portrait, samples)


def _manners(samples: Sequence[Sample]) -> Iterator[list[Sample]]:
    """Groups of prints that agree. One print alone may be flawed, and makes none.

    Drops are deflected by those before them, so a character differs with its place in the code.
    """
    places = _places([sample.places for sample in samples])
    alike = np.abs(places[:, None] - places).max(axis=2) < _SAME_MANNER_PITCHES
    for _ in range(_MOST_MANNERS):
        group = np.flatnonzero(alike[alike.sum(axis=1).argmax()])
        if len(group) < 2:
            return
        yield [samples[number] for number in group.tolist()]
        alike[group] = alike[:, group] = False


def _shape(character: str, portrait: Portrait, samples: Sequence[Sample]) -> Shape:
    placed = Shape.of(glyph_of(character, portrait), _offsets(portrait, samples))
    mini, maxi = _inked(portrait.mini), _inked(portrait.maxi)
    printed = distances(placed.must, mini) <= _ON_MINI_PITCHES
    printed &= distances(placed.must, maxi) <= _ON_MAXI_PITCHES
    merged = np.mean([np.isin(range(len(printed)), each.merged) for each in samples], axis=0)
    printed &= merged <= _MERGED_SHARE
    must = placed.must[printed] if printed.mean() > _LEAST_PRINTED_SHARE else placed.must
    trace = np.concatenate([placed.must, placed.may])
    may = trace[distances(trace, must) > 0]
    may = np.concatenate([may, _uncovered(maxi, np.concatenate([must, may]), _COVERED_PITCHES)])
    return Shape(placed.glyph, must, may)


def _inked(drawing: tuple[str, ...]) -> Places:
    grid = grid_of(drawing)
    rows, columns = np.nonzero(grid)
    return np.asarray((columns + 1j * rows - middle_of(grid.shape)) / PICTURE_CELLS, np.complex64)


def distances(places: Places, others: Places) -> NDArray[np.float32]:
    """From each place to the nearest of the others."""
    return np.asarray(np.abs(places[:, None] - others).min(axis=1, initial=np.inf))


def _uncovered(ink: Places, covering: Places, reach: float) -> Places:
    """As few places as cover the rest of the ink."""
    added: list[complex] = []
    ink = ink[distances(ink, covering) > reach]
    while len(ink):
        near = np.abs(ink[:, None] - ink) <= reach
        best = near.sum(axis=1).argmax()
        added.append(ink[best])
        ink = ink[~near[best]]
    return np.array(added, np.complex64)
