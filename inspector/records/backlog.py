"""A bounded queue between the station and a disk."""

import threading
from collections import deque
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Backlog(Generic[Item]):
    """Never makes the station wait: what does not fit is counted as dropped.

    Items stay in it until the one writer says that they are dealt with.
    """

    def __init__(self, capacity: int) -> None:
        self.dropped = 0
        self._room = capacity
        self._items: deque[tuple[Item, int]] = deque()
        self._lock = threading.Lock()

    def offer(self, item: Item, size: int = 1) -> None:
        with self._lock:
            if size > self._room:
                self.dropped += 1
            else:
                self._room -= size
                self._items.append((item, size))

    def waiting(self) -> list[Item]:
        with self._lock:
            return [item for item, _ in self._items]

    def remove(self, count: int, *, stored: bool) -> None:
        """Lets go of the oldest items."""
        with self._lock:
            self._room += sum(self._items.popleft()[1] for _ in range(count))
            self.dropped += 0 if stored else count
