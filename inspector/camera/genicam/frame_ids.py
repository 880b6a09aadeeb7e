"""Finds lost frames by the gaps that they leave in the ids."""

LAST_SHORT_ID = 0xFFFF
"""GigE Vision ids wrap from here to 1."""
MAX_BURST = 256
"""This many frames may be lost however little time has passed, or across a wrap."""
MAX_RATE_HZ = 1000
MAX_GAP = 5000
"""A longer gap, or one that the time cannot hold, is a camera that began to count afresh."""


class FrameIds:
    """The first id is the base, since cameras start at 0, at 1, or where they left off."""

    def __init__(self) -> None:
        self._last: int | None = None

    def lost_before(self, frame_id: int | None, elapsed_s: float, *, complete: bool) -> int:
        """How many frames are missing since the last one, which came `elapsed_s` earlier."""
        last = self._last
        if last is None:
            self._last = frame_id if complete else None
            return 0
        gap = None if frame_id is None else _gap(last, frame_id, elapsed_s)
        # An incomplete buffer may have lost its id too.
        self._last = frame_id if complete or gap is not None else last + 1
        return gap or 0


def _gap(last: int, new: int, elapsed_s: float) -> int | None:
    if new > last:
        gap, limit = new - last - 1, min(MAX_BURST + MAX_RATE_HZ * elapsed_s, MAX_GAP)
    else:
        gap, limit = LAST_SHORT_ID - last + max(new - 1, 0), MAX_BURST
    return gap if 0 <= gap <= limit else None
