"""What a station remembers across a restart, in `state.json` in its data folder."""

import fcntl
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import BaseModel, ConfigDict, NonNegativeInt, ValidationError

from inspector.errors import InputError
from inspector.events import Fault
from inspector.files.atomic import write_atomically
from inspector.files.text import read_text

log = logging.getLogger(__name__)

STATE_FILE = "state.json"
STATE_VERSION = 1
NUMBERS_RESERVED = 1000
"""Product numbers are saved this far ahead, so that none is used twice after a crash."""


class _Versioned(BaseModel):
    model_config = ConfigDict(frozen=True)

    version: int


class State(_Versioned):
    version: int = STATE_VERSION
    fault: Fault | None = None
    last_number: NonNegativeInt = 0
    """No product has had a higher number."""
    job_number: NonNegativeInt = 0
    job_version: str = ""
    job_lot: str = ""
    chosen_lot: str = ""
    count: NonNegativeInt = 0


def reserved_after(number: int) -> int:
    return (number // NUMBERS_RESERVED + 2) * NUMBERS_RESERVED


class Memory:
    """Writes only when something has changed."""

    def __init__(self, data_dir: Path) -> None:
        self._path = data_dir / STATE_FILE
        self._saved: State | None = None

    def load(self) -> State:
        """Refuses a file that it cannot read, since that file may hold a latched fault."""
        if not self._path.exists():
            return State()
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

    def save(self, state: State) -> None:
        """A failure is logged, and the next call tries again."""
        if state == self._saved:
            return
        try:
            write_atomically(self._path, state.model_dump_json(indent=2).encode())
            self._saved = state
        except InputError as error:
            log.error("a latched fault would not survive a restart: %s", error)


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
