"""Pass, reject, alarm and heartbeat lines, and the line's sensors, through gpiod."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

import gpiod
from gpiod.line import Bias, Direction, Value
from gpiod.line import Edge as Detect

from inspector.config.gpio import GpioSettings, InputWire, Wire
from inspector.errors import InputError
from inspector.outputs.base import Edge, Inputs, Result, Sensor, Signals

CONSUMER = "print-inspector"
KERNEL_EDGES = 1024
"""The most unread edges that the kernel will keep. Left alone, it keeps 16 a line."""
WAKE_S = 0.1
REOPEN_S = 1.0


class Gpio:
    """Holds the lines for as long as it runs, and takes them again if the chip comes back."""

    name = "gpio"
    settled = True

    def __init__(self, settings: GpioSettings) -> None:
        self._settings = settings
        self._chip, self._wires = settings.chip, settings.wires
        self._sensors = {
            w.line: Sensor(key) for key, w in self._wires.items() if isinstance(w, InputWire)
        }
        self._signals = Signals()
        self._request: gpiod.LineRequest | None = None
        self._last_edge: dict[int, int] = {}
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._watcher: threading.Thread | None = None
        self.trouble = "not started"
        self.dropped = 0

    def take(self) -> None:
        """Requests the lines, at the levels last shown."""
        try:
            self._open()
        except (OSError, ValueError) as error:
            cause = next(obstacles(self._settings), f"{self._chip}: {error}")
            raise InputError(f"gpio: {cause}") from error

    def start(self, inputs: Inputs) -> None:
        self.take()
        self._watcher = threading.Thread(
            target=self._watch, args=[inputs], name="gpio", daemon=True
        )
        self._watcher.start()

    def report(self, result: Result) -> None:
        """Wires say nothing until the product is at the gate."""

    def show(self, signals: Signals, by_s: float = math.inf) -> bool:
        with self._lock:
            if self._request and (levels := self._levels(signals)) != self._levels(self._signals):
                try:
                    # The clock is read last of all, since a stall after it makes a pulse late.
                    if time.monotonic() > by_s:
                        return False
                    self._request.set_values(levels)
                except OSError as error:
                    self.trouble = f"{self._chip} does not answer: {error}"
            self._signals = signals
            return True

    def close(self) -> None:
        self._closing.set()
        if self._watcher:
            self._watcher.join()
        self.show(Signals(alarm=not self._signals.shadow))  # Some chips keep the last level.
        self._release()

    def _levels(self, signals: Signals) -> dict[int | str, Value]:
        on = {
            "pass": signals.passing,
            "reject": signals.rejecting,
            "alarm": signals.alarm,
            "heartbeat": signals.beats % 2 == 1,
        }
        return {
            wire.line: Value.ACTIVE if on[key] else Value.INACTIVE
            for key, wire in self._wires.items()
            if key in on
        }

    def _open(self) -> None:
        with self._lock:
            self._request = gpiod.request_lines(
                str(self._chip),
                {wire.line: _line_settings(wire) for wire in self._wires.values()},
                consumer=CONSUMER,
                event_buffer_size=KERNEL_EDGES,
                output_values=self._levels(self._signals),
            )
            self._last_edge.clear()
            self.trouble = ""

    def _release(self) -> None:
        with self._lock:
            request, self._request = self._request, None
        if request:
            request.release()

    def _watch(self, inputs: Inputs) -> None:
        while not self._closing.is_set():
            if self.trouble:
                self._reopen(inputs)
            elif edges := self._wait_for_edges():
                inputs.sense(edges)

    def _reopen(self, inputs: Inputs) -> None:
        self._release()
        inputs.lose_track()
        if not self._closing.wait(REOPEN_S):
            inputs.lose_track()
            with suppress(OSError, ValueError):  # `trouble` keeps the first cause.
                self._open()

    def _wait_for_edges(self) -> list[Edge]:
        assert self._request
        try:
            return list(self._read_edges(self._request))
        except OSError as error:
            self.trouble = f"{self._chip} does not answer: {error}"
            return []

    def _read_edges(self, request: gpiod.LineRequest) -> Iterator[Edge]:
        if not request.wait_edge_events(WAKE_S):
            return
        for event in request.read_edge_events():
            missed = (event.line_seqno - self._last_edge.get(event.line_offset, 0) - 1) % 2**32
            self._last_edge[event.line_offset] = event.line_seqno
            self.dropped += missed
            yield Edge(self._sensors[event.line_offset], event.timestamp_ns / 1e9, missed)


def make_safe(settings: GpioSettings, *, shadow: bool) -> None:
    """Leaves the outputs as an orderly stop does. It cannot take those of a running station."""
    gpio = Gpio(settings)
    gpio.show(Signals(alarm=not shadow, shadow=shadow))
    gpio.take()
    gpio.close()


def obstacles(settings: GpioSettings) -> Iterator[str]:
    """Whatever would keep the lines from being taken, with its remedy. Takes none of them."""
    try:
        with gpiod.Chip(str(settings.chip)) as chip:
            lines = chip.get_info().num_lines
            for key, wire in settings.wires.items():
                if wire.line >= lines:
                    yield f"{key} is on line {wire.line}, but {settings.chip} ends at {lines - 1}"
                elif (info := chip.get_line_info(wire.line)).used:
                    yield f"{key} is on line {wire.line}, which '{info.consumer}' holds"
    except PermissionError:
        yield f"{settings.chip} is closed to this user: join the group that owns it"
    except OSError as error:
        yield f"{settings.chip} is not a GPIO chip ({error.strerror}): `gpiodetect` lists them"


def _line_settings(wire: Wire) -> gpiod.LineSettings:
    if not isinstance(wire, InputWire):
        return gpiod.LineSettings(direction=Direction.OUTPUT, active_low=wire.active_low)
    return gpiod.LineSettings(
        direction=Direction.INPUT,
        edge_detection=Detect.RISING,  # To the kernel this means "to on", whatever the polarity.
        active_low=wire.active_low,
        bias=Bias[wire.bias.upper()],
        debounce_period=timedelta(milliseconds=wire.debounce_ms),
    )
