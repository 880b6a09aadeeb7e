"""Sightings that wait for the station."""

import queue
import threading
from dataclasses import replace

from inspector.camera.base import Sighting
from inspector.events import Uninspected

MAX_PICTURES = 64
"""Behind this many sightings a product loses its picture, which is what takes the memory."""
MAX_SIGHTINGS = 10_000
"""Behind this many the camera is held up, so that it stops being ready."""
FULL_POLL_S = 0.1


class Backlog:
    """Drops pictures when the station falls behind, but never a product."""

    def __init__(self, stop: threading.Event) -> None:
        self._stop = stop
        self._sightings: queue.SimpleQueue[Sighting] = queue.SimpleQueue()

    def put(self, sighting: Sighting) -> None:
        """Waits for room, unless stopped."""
        while self._sightings.qsize() >= MAX_SIGHTINGS and not self._stop.wait(FULL_POLL_S):
            pass
        self.offer(sighting)

    def offer(self, sighting: Sighting) -> None:
        """Never waits. It is for products that the station itself announced."""
        has_picture = not isinstance(sighting.picture, Uninspected)
        if has_picture and self._sightings.qsize() >= MAX_PICTURES:
            sighting = replace(sighting, picture=Uninspected.QUEUE_FULL)
        self._sightings.put(sighting)

    def take(self, timeout_s: float) -> Sighting | None:
        try:
            return self._sightings.get(timeout=max(timeout_s, 0))
        except queue.Empty:
            return None
