"""Saves a camera's pictures, for teaching."""

import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from inspector.camera.base import Camera, Picture
from inspector.camera.genicam.camera import GenicamCamera
from inspector.errors import InputError
from inspector.events import Uninspected

POLL_S = 0.05
SOFTWARE_TRIGGER_EVERY_S = 0.5
"""Slow enough to move a product between two pictures."""


def capture(camera: Camera, patience_s: float) -> Iterator[Picture]:
    """Each product of a started camera, until it ends or gives no picture for `patience_s`."""
    pictured_s, trigger_s = time.monotonic(), 0.0
    while not camera.finished and (now_s := time.monotonic()) < pictured_s + patience_s:
        if isinstance(camera, GenicamCamera) and camera.trouble:
            raise InputError(f"the camera is not ready: {camera.trouble}")
        if camera.ready and now_s >= trigger_s:
            camera.trigger()
            trigger_s = now_s + SOFTWARE_TRIGGER_EVERY_S
        if sighting := camera.next_sighting(POLL_S):
            yield sighting.picture
            if not isinstance(sighting.picture, Uninspected):
                pictured_s = time.monotonic()


def free_names(folder: Path) -> Iterator[Path]:
    """0001.png and onwards, passing over the files that are there."""
    paths = (folder / f"{number:04}.png" for number in count(1))
    return (path for path in paths if not path.exists())
