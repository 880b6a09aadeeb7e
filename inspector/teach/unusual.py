"""Draws, from their prints, the characters that a printer shapes unlike its font."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from inspector.fonts.font import MAX_COLUMNS, Font, Glyph
from inspector.teach.lesson import Occurrence, Reading, occurrences_in, refuse
from inspector.teach.shapes import ink_on, nearest_shape
from inspector.vision.topology import binned, middle_of
from inspector.vision.typeface import Shape, Typeface

_LEAST_PRINTS = 3
"""It takes two sound prints to outvote a damaged one."""
_INKED_DOTS = 0.4
"""A place of the grid that has this much ink holds a dot."""
_SPARE_COLUMNS = 1


def with_unusual_shapes(font: Font, readings: Sequence[Reading], unusual: str) -> Font:
    """The font, with each of these characters as most of its prints show it."""
    glyphs = dict(font.glyphs)
    for name, seen in occurrences_in(readings, font.name).items():
        if name in unusual:
            showing = [r.example.name for r in readings if name in occurrences_in([r], font.name)]
            if len(showing) < _LEAST_PRINTS:
                refuse(
                    [f"{file}: its {name} may be damaged rather than unusual" for file in showing],
                    f"An unusual shape has to be in at least {_LEAST_PRINTS} prints.",
                )
            glyphs[name] = (_as_printed(name, seen),)
            if other := _mistaken_for(glyphs[name][0], font):
                refuse(f"{file}: expected {name}, but it is more like {other}" for file in showing)
    return replace(font, glyphs=glyphs)


def _as_printed(name: str, seen: Sequence[Occurrence]) -> Glyph:
    shape = nearest_shape(name, seen)
    dots = np.median([_ink_grid(shape, *each) for each in seen], axis=0) >= _INKED_DOTS
    return Glyph.from_dots(name, dots) if dots.any() else shape.glyph


def _ink_grid(shape: Shape, *occurrence: *Occurrence) -> NDArray[np.float64]:
    rows, columns = shape.glyph.dots.shape
    size = rows, columns + 2 * _SPARE_COLUMNS * (columns + 2 * _SPARE_COLUMNS <= MAX_COLUMNS)
    places, amounts = ink_on(shape, *occurrence)
    return binned(places + middle_of(size), amounts, size)


def _mistaken_for(glyph: Glyph, font: Font) -> str:
    """Another digit, or another letter, that the shape is nearer to than to its own."""
    name = glyph.character
    kin = [
        Shape.of(each)
        for other in sorted(font.glyphs, key=lambda other: other != name)
        if (other.isdigit(), other.isupper()) == (name.isdigit(), name.isupper())
        for each in font.glyphs[other]
    ]
    differences = Typeface(font, [Shape.of(glyph), *kin]).differences(0)[1:]
    return kin[int(differences.argmin())].glyph.character.replace(name, "")
