"""What the station tells the line, and what the line tells the station."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from inspector.events import FaultKind


@dataclass(frozen=True)
class Signals:
    """Every level that the station shows. The defaults are the safe values."""

    passing: bool = False
    rejecting: bool = False
    alarm: bool = True
    ready: bool = False
    shadow: bool = False
    beats: int = 0
    fault: FaultKind | None = None
    job_number: int = 0
    last_seen: int = 0
    """The number of the latest product, which may have no verdict yet."""
    lot: str = ""
    records_failing: bool = False


@dataclass(frozen=True)
class Result:
    """One product's verdict, for a PLC that tracks products itself."""

    number: int
    trigger_id: int
    triggered_at_s: float
    passed: bool
    """Whether to keep it, which in shadow mode is always."""
    reason: str
    quality: float
    zone: int = 0
    """The place in its job, from 1, of the zone that `reason` is from. 0 for a plain job."""


class Sensor(StrEnum):
    """The inputs, by their keys in the station file."""

    PRODUCT = "product_sensor"
    GATE = "gate_sensor"
    ENCODER = "encoder"
    REJECT_CONFIRM = "reject_confirm"
    RESET = "reset"


@dataclass(frozen=True)
class Edge:
    """An input went on."""

    sensor: Sensor
    at_s: float
    missed: int = 0
    """How many edges of this input were lost just before this one."""
    trigger_id: int = 0
    """The PLC's own number for the product that it announces."""


@dataclass(frozen=True)
class Changeover:
    """The PLC's choice of job and lot. `done` is told whether it took effect."""

    job_number: int
    lot: str
    done: Callable[[bool], None]
    change_id: int = 0
    first: bool = False
    """Whether it is the first that the PLC has shown since the start, and so may be an old one."""


class Inputs(Protocol):
    """What an output's own thread may tell the station. Each call returns at once."""

    def sense(self, edges: Sequence[Edge]) -> None: ...

    def lose_track(self) -> None:
        """The inputs went unwatched, so products may have moved unseen."""

    def reset(self, source: str) -> None: ...

    def change_over(self, changeover: Changeover) -> None: ...

    def withdraw_changeover(self) -> None:
        """The PLC shows no change id."""


class Output(Protocol):
    """Wires or a PLC. `report` and `show` never wait or raise: a product is on its way."""

    @property
    def name(self) -> str: ...

    @property
    def trouble(self) -> str:
        """Why verdicts do not reach the line, or nothing while they do."""

    @property
    def settled(self) -> bool:
        """Whether the line has taken every result."""

    @property
    def dropped(self) -> int:
        """How many results or edges have been lost to a full buffer."""

    def start(self, inputs: Inputs) -> None:
        """Raises `InputError` where the device or port cannot be had."""

    def report(self, result: Result) -> None: ...

    def show(self, signals: Signals, by_s: float = math.inf) -> bool:
        """Returns False, and changes nothing, if a wire would be set later than `by_s`."""

    def close(self) -> None: ...
