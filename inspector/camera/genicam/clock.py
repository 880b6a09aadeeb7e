"""Maps the camera's clock onto the station's."""

import math

from inspector.camera.genicam.messages import ClockRead, Frame

MAX_DRIFT = 2e-4
"""Two crystals of 100 parts in a million each can part this fast."""


class CameraClock:
    """Keeps a lower and an upper bound on the station's time minus the camera's.

    No frame arrives before it is taken, so each one bounds the offset from above, and the promptest
    bounds it best. That leaves the shortest transfer time as an error, which reading the camera's
    clock removes. A frame that was held up on its way loosens nothing, and so keeps its true time.
    """

    def __init__(self) -> None:
        self._is_read = False
        self._is_stamping = True
        self._low_s, self._high_s = -math.inf, math.inf
        self._updated_s = 0.0
        self._last_stamp_s = -math.inf

    @property
    def is_exact(self) -> bool:
        """Whether the latest frame's time is free of the transfer time."""
        return self._is_read and self._is_stamping

    def compare(self, reading: ClockRead) -> None:
        self._is_read = True
        self._age(reading.by_s)
        low_s, high_s = reading.after_s - reading.camera_s, reading.by_s - reading.camera_s
        if low_s > self._high_s or high_s < self._low_s:  # the camera's clock was set
            self._low_s, self._high_s = low_s, high_s
        self._low_s, self._high_s = max(self._low_s, low_s), min(self._high_s, high_s)

    def taken(self, frame: Frame) -> tuple[float, float]:
        """The earliest and the latest that the frame was taken. The latest is the best estimate."""
        stamp_s = frame.camera_s
        went_back = stamp_s is not None and stamp_s <= self._last_stamp_s
        # An incomplete buffer may still carry the timestamp of its last use.
        self._is_stamping = stamp_s is not None and not (went_back and frame.layout is None)
        if stamp_s is None or not self._is_stamping:
            return frame.after_s, frame.by_s
        if went_back:
            self._low_s, self._high_s = -math.inf, math.inf
        self._last_stamp_s = stamp_s
        self._age(frame.by_s)
        self._high_s = min(self._high_s, frame.by_s - stamp_s)
        self._low_s = min(self._high_s, max(self._low_s, frame.after_s - stamp_s))
        return stamp_s + self._low_s, stamp_s + self._high_s

    def _age(self, now_s: float) -> None:
        drift_s = MAX_DRIFT * max(now_s - self._updated_s, 0)
        self._low_s -= drift_s
        self._high_s += drift_s
        self._updated_s = now_s
