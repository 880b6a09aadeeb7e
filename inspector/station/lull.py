"""The gaps between products, in which other work costs no verdict its time."""

import math
import threading
import time

LONGEST_WAIT_S = 0.1
"""A line whose products are further apart has time to spare, so nothing waits for it."""


class Lull:
    """Threads share one interpreter, so a scrape and a browser at once would hold a verdict up."""

    def __init__(self) -> None:
        self._begun, self._begun_s = threading.Condition(), -math.inf

    def begin(self) -> None:
        """No frame waits. One waiting piece of work may start."""
        with self._begun:
            self._begun_s = time.monotonic()
            self._begun.notify()

    def wait(self) -> None:
        with self._begun:
            if time.monotonic() - self._begun_s < LONGEST_WAIT_S:
                self._begun.wait(LONGEST_WAIT_S)
