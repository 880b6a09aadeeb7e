"""The threads that drive a line: one for the camera, one to keep time, and several to judge."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from inspector.camera.base import Camera
from inspector.events import Uninspected
from inspector.files.images import Pixels
from inspector.kernels.cores import usable_cores
from inspector.outputs.base import Edge, Sensor
from inspector.station.line import Line
from inspector.station.lull import Lull
from inspector.station.product import Product
from inspector.vision.verdict import Verdict

log = logging.getLogger(__name__)

CAMERA_POLL_S = 0.05
JOIN_S = 2.0
"""A thread that takes longer to end has hung, and is left behind."""
MOST_JUDGES = 3
"""About a third of a verdict is Python, which only one thread runs at a time."""


class Runner:
    """Whichever thread brings news also drives the outputs, so that no verdict waits for another.

    The lock is held only for the line's own bookkeeping: never while judging, nor for any I/O but
    setting a GPIO level.
    """

    def __init__(self, line: Line, camera: Camera, lull: Lull | None = None) -> None:
        self._line, self._camera, self._lull = line, camera, lull or Lull()
        self._lock = threading.Lock()
        self._timer = threading.Condition(self._lock)
        self._frames = threading.Condition(self._lock)
        self._wake_at_s = -math.inf
        self._closed = False
        self._threads: list[threading.Thread] = []

    def start(self) -> None:
        judges = [self._judge_frames] * min(usable_cores(), MOST_JUDGES)
        for loop in (self._keep_time, *judges, self._watch_camera):
            self._threads.append(threading.Thread(target=loop, name=loop.__name__, daemon=True))
            self._threads[-1].start()

    @contextmanager
    def line(self) -> Iterator[Line]:
        """The line, to this thread alone. What follows from the block is done as it ends."""
        with self._lock:
            yield self._line
            if self._line.advance() < self._wake_at_s:
                self._timer.notify()
            if self._line.pending.queue_depth:
                self._frames.notify()

    def sense(self, edges: Sequence[Edge]) -> None:
        with self.line() as line:
            for edge in edges:
                line.sense(edge)
        if any(edge.sensor is Sensor.PRODUCT for edge in edges):
            self._camera.trigger()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._timer.notify()
            self._frames.notify_all()
            self._line.close()
        for thread in self._threads:
            thread.join(JOIN_S)

    def _keep_time(self) -> None:
        with self._lock:
            while not self._closed:
                self._wake_at_s = self._line.advance()
                self._timer.wait(self._wake_at_s - time.monotonic())

    def _watch_camera(self) -> None:
        while not self._closed:
            sighting = self._camera.next_sighting(CAMERA_POLL_S)
            camera_up = self._camera.ready
            with self.line() as line:
                line.health.hear_camera(time.monotonic(), up=camera_up)
                if sighting:
                    line.sight(sighting)

    def _judge_frames(self) -> None:
        while work := self._next_frame():
            product, pixels = work
            stopwatch = _Stopwatch(partial(self._can_wait_for, product))
            verdict = _verify(product, pixels, stopwatch)
            with self.line() as line:
                line.judge(product, verdict, stopwatch.stage_s)

    def _can_wait_for(self, product: Product) -> bool:
        with self._lock:
            return self._line.can_wait_for(product)

    def _next_frame(self) -> tuple[Product, Pixels] | None:
        with self._lock:
            while not self._closed:
                if product := self._line.take():
                    assert product.pixels is not None
                    if self._line.pending.queue_depth:
                        self._frames.notify()
                    return product, product.pixels
                if not self._line.health.in_hand:
                    self._lull.begin()
                self._frames.wait()
        return None


class _OutOfTimeError(Exception):
    """Ends the judging of a frame, between two of its stages."""


class _Stopwatch:
    def __init__(self, has_time: Callable[[], bool]) -> None:
        self._has_time = has_time
        self.stage_s: dict[str, float] = {}
        self._last_s = time.perf_counter()

    def lap(self, stage: str) -> None:
        before_s, self._last_s = self._last_s, time.perf_counter()
        self.stage_s[stage] = self.stage_s.get(stage, 0) + self._last_s - before_s
        if not self._has_time():
            raise _OutOfTimeError


def _verify(product: Product, pixels: Pixels, stopwatch: _Stopwatch) -> Verdict | Uninspected:
    assert product.recipe.judge is not None
    try:
        verdict = product.recipe.judge.verify(pixels, product.codes, stopwatch.lap)
        if not verdict.passed:
            _ = verdict.characters  # Its record needs them, and is made under the line's lock.
        return verdict
    except _OutOfTimeError:
        return Uninspected.LATE_RESULT
    except Exception:
        log.exception("product %d: the vision code failed", product.number)
        return Uninspected.VISION_ERROR
