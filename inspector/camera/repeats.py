"""Notices a frozen camera: one that sends a picture again in place of a new one."""

import zlib
from collections import OrderedDict
from dataclasses import replace

from inspector.camera.base import Sighting
from inspector.events import Uninspected
from inspector.files.images import Pixels

REMEMBERED_PICTURES = 1024
"""A stuck driver may go round all of its buffers, or a camera round its memory. This is more."""
SAMPLES = 2048
"""These get a second checksum. With only one, two live pictures would match every few million."""


class RepeatDetector:
    """A sensor's noise makes every exposure differ, even of a scene that stands still."""

    def __init__(self) -> None:
        self._recent: OrderedDict[tuple[int, ...], None] = OrderedDict()

    def screen(self, sighting: Sighting) -> Sighting:
        """The sighting, without its picture if that is a recent one over again."""
        picture = sighting.picture
        if isinstance(picture, Uninspected) or not self._is_repeat(picture) or _is_blank(picture):
            return sighting
        return replace(sighting, picture=Uninspected.FROZEN_FRAME)

    def _is_repeat(self, pixels: Pixels) -> bool:
        flat = pixels.ravel()
        checksums = zlib.crc32(flat.data), zlib.crc32(flat[:: flat.size // SAMPLES + 1].tobytes())
        is_repeat = checksums in self._recent
        self._recent[checksums] = None
        self._recent.move_to_end(checksums)
        if len(self._recent) > REMEMBERED_PICTURES:
            self._recent.popitem(last=False)
        return is_repeat


def _is_blank(pixels: Pixels) -> bool:
    """Clipping to black or white removes the noise too, and such a picture shows no code."""
    return bool(pixels.min() == pixels.max())
