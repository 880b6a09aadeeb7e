"""The station's two clocks, and the reasons to doubt the one that dates codes."""

import ctypes
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache, partial
from pathlib import Path

LARGEST_STEP = timedelta(seconds=30)
"""Half of the minute that a code may be out by default. A time server's corrections are smaller."""
EARLIEST = datetime(2020, 1, 1, tzinfo=UTC)
"""A computer that has lost the time starts well before this."""
_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")
_TIME_ERROR = 5
_TIMEX_BYTES = 512


@dataclass(frozen=True)
class Boot:
    """One run of the computer, and when it began by the wall clock. Only a step moves that."""

    id: str
    at: datetime


def this_boot() -> Boot | None:
    """None where the system does not say."""
    if sys.platform != "linux" or not _boot_id():
        return None
    up = timedelta(seconds=time.clock_gettime(time.CLOCK_BOOTTIME))
    return Boot(_boot_id(), datetime.now(UTC) - up)


@dataclass(frozen=True)
class Clock:
    """Products are tracked on `monotonic`. `wall` may jump: it only dates codes and records."""

    monotonic: Callable[[], float] = time.monotonic
    wall: Callable[[], datetime] = partial(datetime.now, UTC)  # noqa: RUF009
    boot: Callable[[], Boot | None] = this_boot

    def date_of(self, at_s: float) -> datetime:
        return self.wall() - timedelta(seconds=self.monotonic() - at_s)


class ClockWatch:
    """Slewing moves both clocks alike, so they part only when the wall clock is set."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._origin = clock, clock.date_of(0)

    def doubt(self) -> str:
        """What is wrong with the wall clock since the last call, if anything."""
        before, self._origin = self._origin, self._clock.date_of(0)
        now, step = self._clock.wall(), self._origin - before
        if abs(step) > LARGEST_STEP:
            return _jump(now, step)
        return f"the clock has not been set: it says {_shown(now)}" if now < EARLIEST else ""


def behind(now: datetime, *seen: datetime | None) -> str:
    """How the clock lags behind the times that the station has already seen, if it does."""
    newest = max(filter(None, (now, *seen)))
    if newest - now <= LARGEST_STEP:
        return ""
    return f"the clock said {_shown(now)}, but the station had already run at {_shown(newest)}"


def stepped(now: datetime, boot: Boot | None, last: Boot | None) -> str:
    """How the clock was set since the station last ran, if the computer has been on throughout."""
    if not (boot and last and boot.id == last.id) or abs(boot.at - last.at) <= LARGEST_STEP:
        return ""
    return _jump(now, boot.at - last.at)


def is_synchronised() -> bool | None:
    """Whether a time server keeps the clock, as Linux's adjtimex(2) says. None where unknown."""
    if sys.platform != "linux":
        return None
    state = ctypes.CDLL(None).adjtimex(ctypes.create_string_buffer(_TIMEX_BYTES))  # Only reads.
    return None if state < 0 else bool(state != _TIME_ERROR)


@cache
def _boot_id() -> str:
    try:
        return _BOOT_ID.read_text().strip()
    except OSError:
        return ""


def _jump(now: datetime, step: timedelta) -> str:
    return f"the clock jumped from {_shown(now - step)} to {_shown(now)}"


def _shown(at: datetime) -> str:
    return f"{at.astimezone():%d %b %Y %H:%M:%S}"
