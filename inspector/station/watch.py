"""Tells a file that has been saved from one that is still being written."""

from collections.abc import Callable, Iterable
from pathlib import Path

Stamp = tuple[int, int, int, int] | None
"""What changes whenever a file does. None for one that is not there."""


def stamps(paths: Iterable[Path]) -> dict[Path, Stamp]:
    return {path: _stamp(path) for path in paths}


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


class Watch:
    """Polls, since that also works on network shares and across an editor's renames."""

    def __init__(self, settle_s: float, clock: Callable[[], float]) -> None:
        self._settle_s, self._clock = settle_s, clock
        self._since: dict[Path, tuple[Stamp, float]] = {}

    def settled(self, paths: Iterable[Path]) -> bool:
        """Whether each has been seen to stay the same for long enough."""
        now_s, current = self._clock(), stamps(paths)
        for path, stamp in current.items():
            if path not in self._since or self._since[path][0] != stamp:
                self._since[path] = stamp, now_s
        return all(now_s - self._since[path][1] >= self._settle_s for path in current)
