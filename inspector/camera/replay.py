"""A camera that shows pictures from disk at a steady rate."""

import logging
import re
import time
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from inspector.camera.base import Picture, Sighting
from inspector.config.camera import ReplaySettings
from inspector.errors import InputError
from inspector.events import Uninspected
from inspector.files.images import IMAGE_SUFFIXES, read_image

log = logging.getLogger(__name__)

MAX_BAD_VIDEO_FRAMES = 250
"""OpenCV reports a damaged frame and the end of a video alike. This many in a row is the end."""


class ReplayCamera:
    """Each picture is one product. One that cannot be read is a product that was not inspected."""

    def __init__(self, settings: ReplaySettings) -> None:
        check_source(settings.source)
        self._pictures = _pictures(settings.source, settings.loop)
        self._period_s = 1 / settings.rate_hz
        self._upcoming: Picture | None = None
        self._due_s = 0.0
        self.ready = False
        self.finished = False

    def prepare(self) -> None:
        pass

    def start(self) -> None:
        self._due_s = time.monotonic()
        self.ready = True

    def trigger(self) -> None:
        """Does nothing: the replay keeps its own pace."""

    def next_sighting(self, timeout_s: float) -> Sighting | None:
        picture = self._read_ahead()
        wait_s = self._due_s - time.monotonic()
        if picture is None or wait_s > timeout_s:
            time.sleep(timeout_s)
            return None
        time.sleep(max(wait_s, 0))
        sighting = Sighting(self._due_s, picture)
        self._upcoming = None
        self._due_s += self._period_s
        return sighting

    def close(self) -> None:
        self.ready = False

    def _read_ahead(self) -> Picture | None:
        if self.ready and self._upcoming is None:
            self._upcoming = next(self._pictures, None)
            self.finished = self._upcoming is None
            # A slow disk delays the product, so that it does not make the verdict look late.
            self._due_s = max(self._due_s, time.monotonic())
        return self._upcoming if self.ready else None


def check_source(source: Path) -> None:
    """Raises `InputError` unless there is something to replay."""
    if not source.exists():
        raise InputError(f"{source}: no such folder or video to replay")
    if next(_once(source), None) is None:
        cause = "holds no pictures" if source.is_dir() else "is not a video that can be read"
        raise InputError(f"{source}: {cause}")


def _pictures(source: Path, loop: bool) -> Iterator[Picture]:
    while True:
        empty = True
        for picture in _once(source):
            empty = False
            yield picture
        if empty or not loop:
            return


def _once(source: Path) -> Iterator[Picture]:
    if source.is_dir():
        yield from map(_read, sorted(filter(_is_picture, source.glob("*")), key=_natural_order))
    elif source.suffix.lower() in IMAGE_SUFFIXES:
        yield _read(source)
    else:
        yield from _video_frames(source)


def _is_picture(path: Path) -> bool:
    return path.suffix.lower() in IMAGE_SUFFIXES and not path.name.startswith(".")


def _natural_order(path: Path) -> list[str | int]:
    """Puts 2.png before 10.png."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", path.name)]


def _read(path: Path) -> Picture:
    try:
        return read_image(path)
    except InputError as error:
        log.warning("%s", error)
        return Uninspected.UNREADABLE_FRAME


def _video_frames(path: Path) -> Iterator[Picture]:
    video = cv2.VideoCapture(str(path.absolute()))
    bad = 0
    try:
        while video.isOpened() and bad < MAX_BAD_VIDEO_FRAMES:
            ok, frame = video.read()
            if ok:
                yield from [Uninspected.UNREADABLE_FRAME] * bad
                yield np.asarray(frame, np.uint8)
            bad = 0 if ok else bad + 1
    finally:
        video.release()
