"""Draws every shape of a font on one sheet."""

import cv2
import numpy as np
from numpy.typing import NDArray

from inspector.files.images import Pixels
from inspector.fonts.font import Font, Glyph
from inspector.grids.strokes import Points, covered

_GLYPH_HEIGHT_PX = 56
_GAP_PX = 14
_LABEL_HEIGHT_PX = 18
_TILES_ACROSS = 20
_DOT_RADIUS_PITCHES = 0.44
_SUPERSAMPLING = 3
_PAPER, _LABEL_GREY = 255, 110


def draw_sheet(font: Font) -> Pixels:
    """Each shape in the file's order, with its character above the first."""
    glyphs = [glyph for shapes in font.glyphs.values() for glyph in shapes]
    columns = max(glyph.dots.shape[1] for glyph in glyphs)
    pitch_px = _GLYPH_HEIGHT_PX // max(font.rows, columns) + 1
    tiles = [_tile(g, columns, pitch_px, labelled=g is font.glyphs[g.character][0]) for g in glyphs]
    across = min(len(tiles), _TILES_ACROSS)
    tiles += [np.full_like(tiles[0], _PAPER)] * (-len(tiles) % across)
    return np.vstack([np.hstack(tiles[i : i + across]) for i in range(0, len(tiles), across)])


def _tile(glyph: Glyph, columns: int, pitch_px: int, *, labelled: bool) -> Pixels:
    height, width = len(glyph.dots) * pitch_px + _GAP_PX, columns * pitch_px + _GAP_PX
    y, x = (np.indices((height * _SUPERSAMPLING, width * _SUPERSAMPLING)) + 0.5) / _SUPERSAMPLING
    places = (np.column_stack([x.ravel(), y.ravel()]) - _GAP_PX / 2) / pitch_px - 0.5
    ink = covered(glyph.strokes, places) if glyph.strokes else _in_dots(glyph, places)
    fine = np.where(ink, 0, _PAPER).astype(np.uint8).reshape(x.shape)
    label = np.full((_LABEL_HEIGHT_PX, width), _PAPER, np.uint8)
    if labelled:
        text = glyph.character if glyph.character.isascii() else f"{ord(glyph.character):04X}"
        corner = (_GAP_PX // 2, _LABEL_HEIGHT_PX - 4)
        cv2.putText(label, text, corner, cv2.FONT_HERSHEY_SIMPLEX, 0.45, _LABEL_GREY)
    picture = cv2.resize(fine, (width, height), interpolation=cv2.INTER_AREA)
    return np.vstack([label, picture], dtype=np.uint8)


def _in_dots(glyph: Glyph, places: Points) -> NDArray[np.bool_]:
    cells = np.rint(places)
    x, y = (cells.astype(int) + 1).clip(0, np.add(glyph.dots.shape[::-1], 1)).T
    near = np.hypot(*(places - cells).T) <= _DOT_RADIUS_PITCHES
    return np.asarray(np.pad(glyph.dots, 1)[y, x] & near)
