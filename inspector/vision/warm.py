"""Sends a made-up, damaged print down every path, so that each kernel is compiled or loaded."""

import cv2
import numpy as np

from inspector.files.images import Pixels
from inspector.fonts.catalogue import load_font
from inspector.grids.drawing import stamp
from inspector.grids.reduction import halved, quartered
from inspector.grids.superposition import Stencils, superpose
from inspector.vision import connectivity

TEXT, FONT = "8028", "5x7"
_PITCH_PX = 6


def damaged_print() -> Pixels:
    """It has a wrong character, a blot and a character too many."""
    glyphs = load_font(FONT).glyphs
    dots = np.hstack([np.pad(glyphs[character][0].dots, ((0, 0), (0, 1))) for character in "30288"])
    pixels = np.full((120, 280), 200, np.uint8)
    for row, column in np.argwhere(dots).tolist():
        cv2.circle(pixels, (50 + column * _PITCH_PX, 40 + row * _PITCH_PX), 2, 40, cv2.FILLED)
    cv2.circle(pixels, (98, 58), 11, 40, cv2.FILLED)
    return pixels


def warm_rare_kernels() -> None:
    """Those that only wide searches, solid strokes, double prints and read-only frames reach."""
    grid, place = np.eye(48, dtype=np.uint8), np.zeros(1, np.float32)
    for method in ("runs", None):
        superpose(grid, Stencils.of(grid[None]), method)
    stamp(grid, place, place, 1 + 1j, 1)
    for writeable in (True, False):
        grid.flags.writeable = writeable
        halved(grid, 0, 0, 8, 8)
        quartered(grid, 0, 0, 8, 8)
    connectivity.warm_up()
