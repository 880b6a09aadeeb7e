"""What the page remembers of the products that have gone by."""

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from inspector.events import Event, Outcome

RECENT_REJECTS = 6
RECENT_PRODUCTS = 100
SHOWN_FRAMES = 6
"""A browser asks for a frame some products after it heard of it, so those told of are held."""
RATE_WINDOW_S = 60.0
"""A line with no product for this long is idle."""


@dataclass(frozen=True)
class Tally:
    """The board at one moment. Counts run from the start of the daemon."""

    passed: int
    rejected: int
    per_minute: float
    idle: bool
    recent: tuple[bool, ...]
    """Whether each of the latest products passed, oldest first."""
    last: Outcome | None
    rejects: tuple[Outcome, ...]
    """Newest first."""


class Board:
    """Holds at most `RECENT_REJECTS + SHOWN_FRAMES + 1` frames, and copies none."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._counts = {True: 0, False: 0}
        self._recent: deque[tuple[float, bool]] = deque(maxlen=RECENT_PRODUCTS)
        self._rejects: deque[Outcome] = deque(maxlen=RECENT_REJECTS)
        self._shown: deque[Outcome] = deque(maxlen=SHOWN_FRAMES)
        self._last: Outcome | None = None

    def observe(self, event: Event) -> None:
        if not isinstance(event, Outcome):
            return
        with self._lock:
            self._last = event
            self._counts[event.passed] += 1
            self._recent.append((self._clock(), event.passed))
            if not event.passed:
                self._rejects.appendleft(event)

    def tally(self) -> Tally:
        with self._lock:
            if self._last:
                self._shown.append(self._last)
            passed, rejected = self._counts[True], self._counts[False]
            recent, last, rejects = tuple(self._recent), self._last, tuple(self._rejects)
        now_s = self._clock()
        ages_s = [now_s - at_s for at_s, _ in recent if now_s - at_s < RATE_WINDOW_S]
        per_minute = 60 * (len(ages_s) - 1) / ages_s[0] if ages_s and ages_s[0] else 0.0
        verdicts = tuple(verdict for _, verdict in recent)
        return Tally(passed, rejected, per_minute, not ages_s, verdicts, last, rejects)

    def find(self, number: int) -> Outcome | None:
        with self._lock:
            held = (*self._shown, *self._rejects)
        return next((outcome for outcome in held if outcome.number == number), None)
