"""A station as a process: signals, systemd, chores, and an orderly end."""

import ctypes
import gc
import logging
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack

import cv2

from inspector.config.job import Job
from inspector.config.station import StationSettings
from inspector.events import Observer
from inspector.monitor.systemd import Notifier
from inspector.station.cautions import cautions
from inspector.station.recipe import Judge
from inspector.station.station import Station

log = logging.getLogger(__name__)

CHORE_S = 0.05
SWITCH_INTERVAL_S = 0.0005
"""How long a scrape or a reload may keep the interpreter from a product. Python's own is 5 ms."""
LAST_FRAMES_S = 0.2
"""After a stop, the time for frames that were already taken to arrive."""
SETTLE_S = 15.0
"""The longest wait at a stop for products to reach the gate: half of what systemd allows."""
IMPATIENT_S = 1.0
CHORE_JOIN_S = 3.0
SHADOW_REMINDER_S = 600.0
KEPT_BYTES = 32 << 20
"""Freed memory that each heap keeps, and the largest frame that is taken from one."""
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


class Daemon:
    """Runs until it is told to stop, its camera has no more frames, or one of its threads fails."""

    def __init__(self, settings: StationSettings, make_judge: Callable[[Job], Judge]) -> None:
        self._settings, self._make_judge = settings, make_judge
        self._notifier = Notifier()
        # Plain flags, since a signal handler must not take a lock.
        self._reload_asked = False
        self._failure: BaseException | None = None
        self._stop_by_s = math.inf

    def run(self, observers: Sequence[Observer] = ()) -> None:
        """Call it from the main thread. What another thread raises is raised here, once safe."""
        self._take_over_the_process()
        with ExitStack() as parts:
            station = Station(self._settings, self._make_judge, observers, parts)
            for caution in cautions(self._settings):
                log.warning("%s", caution)
            station.start()
            gc.freeze()  # Or each full collection would walk all that was imported, for 100 ms.
            parts.enter_context(_Chore("jobs", lambda: self._tend_jobs(station)))
            parts.enter_context(_Chore("memory", station.core.remember))
            if station.sessions:
                parts.enter_context(_Chore("people", station.sessions.tend))
            self._announce(station)
            self._supervise(station)
            self._settle(station)
        if self._failure:
            raise self._failure

    def _take_over_the_process(self) -> None:
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        cv2.setNumThreads(1)  # Its pool spins, which doubles a frame's cost and speeds nothing.
        _keep_freed_memory()
        threading.excepthook = self._thread_failed
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            signal.signal(number, self._signalled)

    def _signalled(self, number: int, _frame: object) -> None:
        if number == signal.SIGHUP:
            self._reload_asked = True
        elif self._stop_by_s == math.inf:
            self._stop_by_s = time.monotonic() + SETTLE_S
        elif number == signal.SIGINT:  # Ctrl-C again: someone will not wait.
            self._stop_by_s = min(self._stop_by_s, time.monotonic() + IMPATIENT_S)

    def _thread_failed(self, failure: threading.ExceptHookArgs) -> None:
        self._failure, self._stop_by_s = self._failure or failure.exc_value, 0

    def _announce(self, station: Station) -> None:
        """systemd hears that start-up is over even with no camera, which is retried for ever."""
        host, port = self._settings.http.host, station.monitor.port
        log.info("station %s is at http://%s:%d/", self._settings.station, host, port)
        if fault := station.status().fault:
            log.error("a fault is still latched from before: %s", fault.detail)
        self._notifier.ready()

    def _tend_jobs(self, station: Station) -> None:
        if self._reload_asked:
            self._reload_asked = False
            self._notifier.reloading()
            station.jobs.reload()
            self._notifier.ready()
        station.jobs.tend()

    def _supervise(self, station: Station) -> None:
        beats, reminded_s = 0, time.monotonic()
        while self._stop_by_s == math.inf and not station.camera.finished:
            if station.beats != beats:
                beats = station.beats
                self._notifier.feed()
            if self._settings.shadow and time.monotonic() - reminded_s > SHADOW_REMINDER_S:
                log.warning("SHADOW MODE is still on: nothing is being ejected")
                reminded_s = time.monotonic()
            time.sleep(CHORE_S)

    def _settle(self, station: Station) -> None:
        self._notifier.stopping()
        with station.runner.line() as line:
            line.stop()
        time.sleep(LAST_FRAMES_S)
        give_up_s = time.monotonic() + self._settings.timing.deadline_ms / 1000 + SETTLE_S
        while time.monotonic() < min(give_up_s, self._stop_by_s):
            with station.runner.line() as line:
                if line.settled:
                    return
            time.sleep(CHORE_S)
        log.warning(
            "stopped before the line had settled: any product short of the gate gets no pulse"
        )


def _keep_freed_memory() -> None:
    """Or glibc would give each frame's pages back to the kernel, and fault them in for the next."""
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_TRIM_THRESHOLD, KEPT_BYTES)
        mallopt(_M_MMAP_THRESHOLD, KEPT_BYTES)


class _Chore:
    """Repeats a task that may wait on a disk, in a thread of its own."""

    def __init__(self, name: str, task: Callable[[], None]) -> None:
        self._task, self._done = task, threading.Event()
        self._thread = threading.Thread(target=self._repeat, name=name, daemon=True)

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join(CHORE_JOIN_S)

    def _repeat(self) -> None:
        while not self._done.wait(CHORE_S):
            self._task()
