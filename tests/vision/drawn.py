"""Plain prints, in which a test sets every dot."""

from dataclasses import replace

import cv2
import numpy as np

from inspector.config.job import job_for_text
from inspector.config.search import Search
from inspector.fonts.catalogue import load_font
from inspector.vision.verifier import Verifier

PITCH_PX, GROUND, INK = 6, 200, 50


def dots_of(text):
    """Characters stand 7 columns apart, and lines 10 rows."""
    lines, glyphs = text.split("|"), load_font("5x7").glyphs
    dots = np.zeros((10 * len(lines) - 3, 7 * max(map(len, lines)) - 2), bool)
    for row, line in enumerate(lines):
        for column, character in enumerate(line):
            if character != " ":
                own = glyphs[character][0].dots
                left = 7 * column + (5 - own.shape[1]) // 2
                dots[10 * row : 10 * row + 7, left : left + own.shape[1]] = own
    return dots


def printed(dots, *, on=None, at=(80, 70), ink=INK):
    """The first dot is at the pixel `at` of the picture `on`, or of a pack that fits the code."""
    size = np.array(dots.shape) * PITCH_PX + (140, 160)
    pixels = np.full(size, GROUND, np.uint8) if on is None else on
    for row, column in np.argwhere(dots).tolist():
        centre = at[0] + column * PITCH_PX, at[1] + row * PITCH_PX
        cv2.circle(pixels, centre, 2, ink, cv2.FILLED, cv2.LINE_AA)
    return pixels


def sized_verifier(text, font="5x7", search=None):
    """It knows the size and font of these prints, as that of a taught job would."""
    job, pitch = job_for_text(text, font), (0.9 * PITCH_PX, 1.1 * PITCH_PX)
    sized = Search(pitch_across_px=pitch, pitch_down_px=pitch, character_spacing=(6.5, 7.5))
    search = search or sized
    return Verifier(replace(job, settings=job.settings.model_copy(update={"search": search})))
