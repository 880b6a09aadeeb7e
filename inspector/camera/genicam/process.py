"""Starts the camera's process, listens to it, and ends it."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing import Pipe
from typing import Self

import numpy as np
from numpy.typing import NDArray

from inspector.camera.genicam.messages import (
    Armed,
    Attempting,
    Check,
    Command,
    Place,
    Plan,
    Release,
    Report,
)
from inspector.camera.genicam.pipes import Inbox, send
from inspector.camera.genicam.ring import RingMap, create_ring
from inspector.camera.pixel_formats import PIXEL_FORMATS
from inspector.config.camera import FREE_RUN, SOFTWARE, GenicamSettings

STARTING_PATIENCE_S = 30.0
"""For each step of starting. Finding a GigE camera and loading its description take seconds."""
RUNNING_PATIENCE_S = 4.0
"""A child that is silent this long is killed. A shorter stall costs less than a restart."""
EXIT_PATIENCE_S = 1.0
"""The time to release the camera, which otherwise stays barred until its own time-out."""
STOP_POLL_MS = 100

_STANDARD_ERROR = 2


class CameraProcess:
    """One child. The kernel kills it if the thread that made it ends."""

    def __init__(self, settings: GenicamSettings, *, trial: bool = False) -> None:
        self._sending = threading.Lock()
        self._ring = create_ring()
        self._map = RingMap(self._ring)
        their_commands, self._commands = Pipe(duplex=False)
        self._reports, their_reports = Pipe(duplex=False)
        self._inbox = Inbox(self._reports)
        with their_commands, their_reports:
            try:
                self._child = _spawn(their_commands.fileno(), their_reports.fileno(), self._ring)
            except OSError:
                os.close(self._ring)
                raise
        self._plan = _plan(settings, trial)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._end()
        self._reports.close()
        del self._map  # It has a descriptor of its own.
        os.close(self._ring)

    def send(self, command: Command | Plan) -> bool:
        """Returns whether it went. A child that is gone shows in `reports`."""
        with self._sending, suppress(OSError):
            send(self._commands, command)
            return True
        return False

    def take(self, place: Place) -> NDArray[np.uint8]:
        """Copies a frame out of the ring, and frees its slot."""
        data = self._map.at(place).copy()
        self.send(Release(place.slot))
        return data

    def reports(self, stop: threading.Event) -> Iterator[Report]:
        """Sets the child to work, and gives all that it says.

        Unless stopped, it ends with a failed `Check` that says why.
        """
        self.send(self._plan)
        # A stalled child must never hold the station up. Each command is written whole or not.
        os.set_blocking(self._commands.fileno(), False)
        subject, patience_s = "producer", STARTING_PATIENCE_S
        try:
            while reports := self._receive(patience_s, stop):
                yield from reports
                match reports[-1]:  # Each of these comes alone.
                    case Attempting() as attempt:
                        subject = attempt.subject
                    case Armed():
                        patience_s = RUNNING_PATIENCE_S
                    case Check(ok=False):
                        return
        except TimeoutError:
            self._child.kill()
            yield Check(False, subject, f"the driver hung for {patience_s:g} s: check the cable")
        except (EOFError, OSError):
            yield Check(False, subject, _cause_of_death(self._end()))

    def _receive(self, patience_s: float, stop: threading.Event) -> list[Report]:
        deadline_s = time.monotonic() + patience_s
        while not stop.is_set():
            overdue = time.monotonic() > deadline_s
            if reports := self._inbox.take(STOP_POLL_MS):
                return reports
            if overdue:
                raise TimeoutError
        return []

    def _end(self) -> int:
        with self._sending:
            self._commands.close()
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(EXIT_PATIENCE_S)
        self._child.kill()
        return self._child.wait()


def _spawn(*descriptors: int) -> subprocess.Popen[bytes]:
    """Not `multiprocessing`, whose children import the main module, and with it the vision code."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.child", *map(str, descriptors)],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        pass_fds=descriptors,
        stdin=subprocess.DEVNULL,
        stdout=_STANDARD_ERROR,  # drivers chatter
        process_group=0,  # Ctrl-C is for the station, which first settles the products in flight
    )


def _plan(settings: GenicamSettings, trial: bool) -> Plan:
    sources = {FREE_RUN: None, SOFTWARE: "Software"}
    return Plan(
        producer=str(settings.producer.absolute()),
        serial=settings.serial,
        trigger_source=sources.get(settings.trigger, settings.trigger),
        activation=settings.edge and f"{settings.edge.title()}Edge",
        features={key: str(value) for key, value in settings.features.items()},
        pixel_formats=frozenset(PIXEL_FORMATS),
        use_trigger_counter=settings.use_trigger_counter,
        use_timestamps=settings.use_timestamps,
        trial=trial,
    )


def _cause_of_death(status: int) -> str:
    if status in (0, -signal.SIGKILL, -signal.SIGTERM):
        return "the camera's process was ended from outside: check for a shortage of memory"
    how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    return f"the driver crashed ({how}): check for a newer one, or try another maker's producer"
