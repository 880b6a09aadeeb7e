"""The station's two clocks."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial


@dataclass(frozen=True)
class Clock:
    """Products are tracked on `monotonic`. `wall` may jump: it only dates codes and records."""

    monotonic: Callable[[], float] = time.monotonic
    wall: Callable[[], datetime] = partial(datetime.now, UTC)  # noqa: RUF009

    def date_of(self, at_s: float) -> datetime:
        return self.wall() - timedelta(seconds=self.monotonic() - at_s)
