"""Reads the camera's trigger counter and its clock."""

import time
from typing import Any

from inspector.camera.genicam.messages import ClockRead, Triggered
from inspector.camera.genicam.nodes import Nodes

MAX_COUNTER_STEP = 5000
"""A longer step between two readings is a counter that was reset, not that many products."""

_LATCHES = (
    ("TimestampLatch", "TimestampLatchValue"),
    ("GevTimestampControlLatch", "GevTimestampValue"),
)


def uncached(node: Any) -> Any:
    return node.get_value(False, True)


def counter_step(before: int, after: int) -> int:
    """How many triggers lie between two readings of a counter of 16 bits or more."""
    bits = max(16, before.bit_length())
    step = after - before if after >= before else after - before + (1 << bits)
    return step if step <= MAX_COUNTER_STEP else 0


class TriggerCounter:
    """Counts from the moment that it is made."""

    def __init__(self, nodes: Nodes) -> None:
        self._node = nodes.find("CounterValue")
        self._asked_s = time.monotonic()
        self._count = uncached(self._node)

    def read(self) -> Triggered | None:
        after_s, self._asked_s = self._asked_s, time.monotonic()
        before, self._count = self._count, uncached(self._node)
        step = counter_step(before, self._count)
        return Triggered(after_s, time.monotonic(), step) if step else None


class ClockLatch:
    """Asks the camera for the time."""

    def __init__(self, command: Any, value: Any, tick_hz: float) -> None:
        self._command, self._value, self._tick_hz = command, value, tick_hz

    @classmethod
    def find(cls, nodes: Nodes, tick_hz: float) -> "ClockLatch | None":
        for command, value in _LATCHES:
            if nodes.prefer(command) and nodes.number(value):
                return cls(nodes.find(command), nodes.find(value), tick_hz or 1e9)
        return None

    def read(self) -> ClockRead:
        after_s = time.monotonic()
        self._command.execute()
        ticks = uncached(self._value)
        return ClockRead(after_s, time.monotonic(), ticks / self._tick_hz)
