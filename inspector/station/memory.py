"""What a station remembers across a restart, in its data folder.

`state.json` is replaced as a whole, which needs room on the disk. `state.spare` is written over in
place, which needs none. The spare is blank while `state.json` is up to date, and holds the state
while that is not. Anything else in it, such as nothing at all, says that the state was lost.
"""

import fcntl
import logging
import math
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pydantic import AwareDatetime, BaseModel, Field, NonNegativeInt, ValidationError

from inspector.errors import InputError
from inspector.events import Fault, FaultKind
from inspector.files.atomic import write_atomically
from inspector.files.text import read_text
from inspector.station.choice import Choice
from inspector.station.clock import Boot
from inspector.station.schedule import Schedule

log = logging.getLogger(__name__)

STATE_FILE, SPARE_FILE = "state.json", "state.spare"
STATE_VERSION = 1
NUMBERS_RESERVED = 1000
"""Product numbers are saved this far ahead, so that none is used twice after a crash."""
SPARE_BYTES = 8192
CATCH_UP_S = 2.0
"""How often `state.json` catches up with the spare. A count alone is not flushed in between, to
spare flash memory, so a power cut loses this much of it."""
FULL_DISK_BYTES = 1 << 20
_LOST = "the disk could not be written before the restart, so a lot, a job or a fault may be lost"


class _Versioned(BaseModel):
    version: int


class State(Choice):
    version: int = STATE_VERSION
    fault: Fault | None = None
    doubts: dict[FaultKind, str] = Field(default_factory=dict)
    """What still waits for a person's word."""
    last_number: NonNegativeInt = 0
    """No product has had a higher number."""
    count: NonNegativeInt = 0
    counter: str = ""
    job_version: str = ""
    """Only a file from before `counter` has one."""
    running_at: AwareDatetime | None = None
    boot: Boot | None = None
    clock_confirmed_after: NonNegativeInt = 0
    """The times of products up to this number say nothing against the clock."""
    schedule: Schedule = Schedule()

    @property
    def choice(self) -> Choice:
        return Choice(**{key: getattr(self, key) for key in Choice.model_fields})


def reserved_after(number: int) -> int:
    return (number // NUMBERS_RESERVED + 2) * NUMBERS_RESERVED


class Memory:
    """Writes only when something has changed."""

    def __init__(self, data_dir: Path, clock: Callable[[], float] = time.monotonic) -> None:
        self._path, self._spare, self._clock = data_dir / STATE_FILE, data_dir / SPARE_FILE, clock
        self._saved: State | None = None
        self._behind, self._catch_up_s = True, -math.inf
        self._failure = ""
        self._known = True
        self.trouble = ""
        """What is wrong with the disk."""

    def load(self) -> State:
        """Refuses a file that it cannot read, since that file may hold a latched fault."""
        state = self._read() if self._path.exists() else None
        try:
            spare = self._spare.read_bytes()
            newer = None if spare.isspace() else State.model_validate_json(spare)
        except (FileNotFoundError, NotADirectoryError):
            newer = None
        except (OSError, ValidationError):
            state = (state or State()).with_lot_lost()
            return state.but(doubts={**state.doubts, FaultKind.STATE_LOST: _LOST})
        return (newer or state) if state else State()

    def save(self, state: State) -> bool:
        """Whether a restart would find this state, or at least that it has been lost."""
        saved, due = self._saved, not self._known or self._clock() >= self._catch_up_s
        if state != saved or (due and (self._behind or not self._path.exists())):
            counted = saved is not None and state == saved.but(count=state.count)
            if due or not counted or not self._write_spare(state, flush=False):
                self._write(state)
            self._saved = state
        self.trouble = self._failure or self._lack_of_room()
        return self._known

    def _read(self) -> State:
        text = read_text(self._path)
        try:
            if _Versioned.model_validate_json(text).version > STATE_VERSION:
                raise InputError(f"{self._path}: was written by a newer print-inspector; upgrade")
            return State.model_validate_json(text)
        except ValidationError as error:
            raise InputError(
                f"{self._path}: is damaged ({error.errors()[0]['msg']}); check the line, then "
                "delete the file, which forgets any latched fault and the chosen job and lot"
            ) from None

    def _write(self, state: State) -> None:
        self._catch_up_s = self._clock() + CATCH_UP_S
        try:
            write_atomically(self._path, state.model_dump_json(indent=2).encode())
            if self._behind or not self._spare.exists():
                self._blank_spare()
        except (InputError, OSError) as error:
            self._fall_back(state, str(error))
        else:
            self._behind, self._failure, self._known = False, "", True

    def _fall_back(self, state: State, failure: str) -> None:
        spared = self._write_spare(state, flush=True)
        self._behind, self._known = True, spared or self._mark_as_lost()
        if not spared:
            failure += "; the lot and any fault would not survive a restart"
        if failure != self._failure:
            log.error("%s", failure)
        self._failure = failure

    def _write_spare(self, state: State, *, flush: bool) -> bool:
        self._behind = True
        return self._path.exists() and self._overwrite(state.model_dump_json().encode(), flush)

    def _blank_spare(self) -> None:
        if not self._overwrite(b"", flush=True):
            self._spare.unlink(missing_ok=True)
            with suppress(InputError):
                write_atomically(self._spare, b"".ljust(SPARE_BYTES))

    def _overwrite(self, content: bytes, flush: bool) -> bool:
        try:
            with self._spare.open("r+b") as file:
                file.write(content.ljust(SPARE_BYTES))
                file.truncate()
                if flush:
                    os.fsync(file.fileno())
        except OSError:
            return False
        return True

    def _mark_as_lost(self) -> bool:
        """An empty file takes no room."""
        try:
            with self._spare.open("wb") as file:
                os.fsync(file.fileno())
        except OSError:
            return False
        return True

    def _lack_of_room(self) -> str:
        with suppress(OSError):
            if shutil.disk_usage(self._path.parent).free < FULL_DISK_BYTES:
                return f"there is no room left in {self._path.parent}"
        return ""


@contextmanager
def claimed(data_dir: Path) -> Iterator[None]:
    """Makes the folder, and keeps a second daemon out of it."""
    try:
        data_dir.mkdir(parents=True, exist_ok=True)
        folder = os.open(data_dir, os.O_RDONLY)
    except OSError as error:
        raise InputError(f"{data_dir}: cannot be the data folder: {error.strerror}") from error
    try:
        try:
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{data_dir}: a running station has this data_dir") from None
        yield
    finally:
        os.close(folder)
