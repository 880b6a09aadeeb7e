"""Compares dot drawings, so that a print's label is true of what is on it."""

from collections.abc import Iterable
from functools import lru_cache

import cv2
import numpy as np
from numpy.typing import NDArray

from inspector.fonts.font import Font, Glyph

Drawing = NDArray[np.bool_]

_SHIFTS = 3
"""Drawings are slid up to this many columns either way, as the eye does."""
_INTERCHANGEABLE = ("0Oo", "1Il")
"""People read these as one another, whatever the font."""


def dots_apart(drawing: Drawing, glyphs: Iterable[Glyph]) -> int:
    """The fewest dots to add or remove to make the drawing any one of the glyphs."""
    bits, column = _bits(drawing), len(drawing)
    slid = [bits << shift * column for shift in range(2 * _SHIFTS + 1)]
    others = (_glyph_bits(glyph) << _SHIFTS * column for glyph in glyphs)
    return min(((mine ^ other).bit_count() for other in others for mine in slid), default=bits)


def shapes_of(characters: Iterable[str], font: Font) -> list[Glyph]:
    return [glyph for character in characters for glyph in font.glyphs.get(character, ())]


def rivals_of(slot: str, font: Font) -> list[str]:
    """The characters of the font that nobody would accept in place of those of a slot."""
    accepted = set(slot + slot.swapcase()).union(
        *(group for group in _INTERCHANGEABLE if set(group) & set(slot))
    )
    return [character for character in font.glyphs if character not in accepted]


def loops_of(drawing: Drawing) -> list[Drawing]:
    """The inside of each closed loop."""
    ground = np.pad(~drawing, 1, constant_values=True).astype(np.uint8)
    count, labels = cv2.connectedComponents(ground, connectivity=4)
    return [labels[1:-1, 1:-1] == label for label in range(1, count) if label != labels[0, 0]]


def _bits(drawing: Drawing) -> int:
    """Column after column in one integer, so that a shift slides the drawing sideways."""
    return int.from_bytes(np.packbits(drawing.T, bitorder="little").tobytes(), "little")


@lru_cache(maxsize=4096)
def _glyph_bits(glyph: Glyph) -> int:
    return _bits(glyph.dots)
