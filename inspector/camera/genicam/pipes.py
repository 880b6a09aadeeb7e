"""Messages between the two processes. `Connection.send` and `poll` set up anew on each call."""

import pickle
import select
from multiprocessing.connection import Connection
from typing import Any


def send(pipe: Connection, *messages: object) -> None:
    """Those that are not None, in one write, so that the other end wakes once."""
    if present := [message for message in messages if message is not None]:
        pipe.send_bytes(pickle.dumps(present))


class Inbox:
    """The reading end of a pipe."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._waiting = pipe, select.poll()
        self._waiting.register(pipe, select.POLLIN)

    def take(self, timeout_ms: int | None) -> list[Any]:
        """The messages of one `send`, or none. Raises `EOFError` once the other end is closed."""
        return self._pipe.recv() if self._waiting.poll(timeout_ms) else []
