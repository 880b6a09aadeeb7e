"""A judge that does as the frame's shade tells it, for tests of everything but vision."""

import threading

import numpy as np

from inspector.errors import InputError
from inspector.vision.verdict import Finding, Reason, Verdict

GOOD, BAD, RAISES, HANGS = 200, 20, 60, 100


def picture(shade, quality_percent=50):
    pixels = np.full((48, 64), shade, np.uint8)
    pixels.flat[1] = quality_percent
    return pixels


class ShadeJudge:
    def __init__(self, job):
        self._known = {" ", *job.fonts[0].glyphs}
        self.prepared = []

    def warm_up(self):
        pass

    def prepare(self, codes):
        if unknown := set("".join(codes[0].shown)) - self._known:
            raise InputError(f"the font has no {min(unknown)}")
        self.prepared.append(str(codes[0]))

    def verify(self, pixels, codes, lap=None):
        shade, quality = pixels.flat[0], float(pixels.flat[1]) / 100
        if shade == RAISES:
            raise ZeroDivisionError("as the frame asked")
        if shade == HANGS:
            threading.Event().wait()
        if shade == GOOD:
            return Verdict(str(codes[0]), quality, ())
        return Verdict(str(codes[0]), quality, (Finding(Reason.NO_PRINT, "the frame is dark"),))
