"""Picks one frame for each product from a free-running camera."""

from inspector.camera.base import Sighting
from inspector.config.camera import DetectSettings
from inspector.events import Uninspected
from inspector.files.images import Pixels

HYSTERESIS = 4
"""Grey levels on each side of the level, so that noise on a slow edge is not a second product."""
BLIND_FRAMES = 3
"""A product and the gap behind it each fill at least this many frames, so fewer hide neither."""


class ProductDetector:
    """Acts as a photo-eye: the product's picture is the first in which it covers the window."""

    def __init__(self, settings: DetectSettings) -> None:
        self._settings = settings
        # A product that is already in the window has passed the place for its picture.
        self._covered = True
        self._blind = 0

    def see(self, frame: Sighting) -> Sighting | None:
        """The frame, if it stands for a product."""
        if isinstance(frame.picture, Uninspected):
            return self._unseen(frame)
        excess = self._excess(frame.picture)
        if excess is None:
            return self._unseen(Sighting(frame.triggered_at_s, Uninspected.UNREADABLE_FRAME))
        was_covered, self._blind = self._covered, 0
        self._covered = excess > (-HYSTERESIS if was_covered else HYSTERESIS)
        return frame if self._covered and not was_covered else None

    def _unseen(self, frame: Sighting) -> Sighting | None:
        """Counts one uninspected product wherever one could have arrived unseen."""
        self._blind += 1
        if self._blind % (2 * BLIND_FRAMES) != BLIND_FRAMES:
            return None
        self._covered = True
        return frame

    def _excess(self, pixels: Pixels) -> float | None:
        """Grey levels beyond the level, on the product's side. None if the window is outside."""
        left, top, width, height = self._settings.region
        window = pixels[top : top + height, left : left + width]
        if not window.size:
            return None
        excess = float(window.mean()) - self._settings.level
        return excess if self._settings.product == "lighter" else -excess
