"""Logging that never makes a product wait, never floods, and gives each message one line."""

import atexit
import logging
import os
import queue
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TextIO

QUEUED_LINES = 1000
BURST_LINES = 10
WINDOW_S = 30.0
"""Each logging call may write `BURST_LINES` in this time: a jam must not push out the journal."""
LONGEST_LINE = 4000
FLUSH_S = 2.0
"""How long a stopping daemon waits for a reader that may never come."""

SYSLOG_PRIORITIES = {logging.DEBUG: 7, logging.INFO: 6, logging.WARNING: 4, logging.ERROR: 3}
SYSLOG_CRITICAL = 2


def set_up_logging(level: int = logging.INFO) -> None:
    """Sends all logging, and warnings, to standard error."""
    root = logging.getLogger()
    root.setLevel(level)
    if not any(isinstance(handler, LineHandler) for handler in root.handlers):
        handler = LineHandler(sys.stderr, journal=_is_journal(sys.stderr))
        root.addHandler(handler)
        atexit.register(handler.close)
    logging.captureWarnings(True)
    # It warns whenever two browsers ask at once.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)


@dataclass
class _Window:
    opened_s: float
    written: int = 0
    left_out: int = 0


class LineHandler(logging.Handler):
    """Hands lines to a writing thread. What is left out is counted on the next line of its kind."""

    def __init__(
        self, stream: TextIO, *, journal: bool, clock: Callable[[], float] = time.monotonic
    ) -> None:
        super().__init__()
        self._stream, self._journal, self._clock = stream, journal, clock
        self._windows: dict[tuple[str, int], _Window] = {}
        self._lines: queue.Queue[str | None] = queue.Queue(QUEUED_LINES)
        self._writer = threading.Thread(target=self._write, name="log", daemon=True)
        self._writer.start()

    def emit(self, record: logging.LogRecord) -> None:
        window = self._window_of(record)
        if window.written >= BURST_LINES or self._lines.full():
            window.left_out += 1
            return
        try:
            self._lines.put_nowait(self._line(record, window.left_out))
        except (queue.Full, TypeError, ValueError):
            self.handleError(record)
        window.written += 1
        window.left_out = 0

    def close(self) -> None:
        if self._writer.is_alive():
            with suppress(queue.Full):
                self._lines.put(None, timeout=FLUSH_S)
                self._writer.join(FLUSH_S)
        super().close()

    def _window_of(self, record: logging.LogRecord) -> _Window:
        now_s = self._clock()
        window = self._windows.setdefault((record.pathname, record.lineno), _Window(now_s))
        if now_s - window.opened_s >= WINDOW_S:
            window.opened_s, window.written = now_s, 0
        return window

    def _line(self, record: logging.LogRecord, left_out: int) -> str:
        text = _one_line(self.format(record))
        if left_out:
            text += f" ({left_out} more like this were left out)"
        if self._journal:
            return f"<{SYSLOG_PRIORITIES.get(record.levelno, SYSLOG_CRITICAL)}>{text}\n"
        at = time.strftime("%H:%M:%S", time.localtime(record.created))
        return f"{at} {record.levelname.lower()}: {text}\n"

    def _write(self) -> None:
        while (line := self._lines.get()) is not None:
            with suppress(OSError, ValueError):  # A closed log has nowhere to say so.
                self._stream.write(line)
                self._stream.flush()


def _one_line(text: str) -> str:
    """Spells out line breaks and terminal controls, so that a lot number cannot forge a line."""
    if len(text) > LONGEST_LINE:  # A traceback's cause is at its end.
        text = f"{text[: LONGEST_LINE // 2]} ... {text[-LONGEST_LINE // 2 :]}"
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def _is_journal(stream: TextIO) -> bool:
    """The variable is inherited, so it must name this very stream: see systemd.exec(5)."""
    try:
        file = os.fstat(stream.fileno())
    except (OSError, ValueError):
        return False
    return os.environ.get("JOURNAL_STREAM") == f"{file.st_dev}:{file.st_ino}"
