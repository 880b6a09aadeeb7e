"""Stores what the station does, without ever making it wait."""

import logging
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from inspector.config.records import RecordSettings
from inspector.errors import InputError
from inspector.events import Entry, Event, Outcome, SettingsChange
from inspector.records.album import Album
from inspector.records.backlog import Backlog
from inspector.records.database import DATABASE_NAME, TABLES
from inspector.records.ledger import Ledger
from inspector.records.lot_ends import LotEnds, Picture
from inspector.records.rows import EventKind, EventRow, ProductRow, event_row, product_row, storable
from inspector.records.timekeeper import Timekeeper

WRITE_EVERY_S = 0.5
"""The most that a crash loses while the disk keeps up. Less would wear flash memory for little."""
MAX_WAITING_PRODUCTS = 10_000
"""Over three minutes of a stalled disk at 50 products a second, in a few megabytes."""
MAX_WAITING_EVENTS = 1_000
MAX_WAITING_IMAGE_BYTES = 256 << 20
_MOST_COMPRESSED_BYTES = 3 << 20
"""To compress more than one picture and this much in each round would take a tenth of a core from
the verdicts, so a flood of rejects is stored uncompressed."""
_CLOSE_WAIT_S = 10
_STORE_WAIT_S = 5
_FULL_DISK_BYTES = 1 << 20
_OVERFLOWING = "the disk does not keep up"

log = logging.getLogger(__name__)


class Recorder:
    """An `Observer`. Rows and pictures have a thread each, so that pictures never delay rows."""

    def __init__(self, data_dir: Path, settings: RecordSettings) -> None:
        self._data_dir = data_dir
        self._settings = settings
        self._ledger = Ledger(data_dir, settings)
        self._album = Album(data_dir, settings, self._ledger.catalogue)
        self._products = Backlog[ProductRow](MAX_WAITING_PRODUCTS)
        self._events = Backlog[EventRow](MAX_WAITING_EVENTS)
        self._pictures = Backlog[Picture](MAX_WAITING_IMAGE_BYTES)
        self._lot_ends = LotEnds(self._offer_picture)
        self._station = ""
        self._passes = 0
        self._losses_noted = 0
        self._last_number: int | None = None
        self._clock: Timekeeper | None = None
        self._picture_expiry_ms = 0
        self._failing: dict[str, str] = {}
        self._closing, self._album_closed = threading.Event(), threading.Event()
        self._writing = threading.Lock()
        self._threads: list[threading.Thread] = []

    def last_product_number(self) -> int:
        """The last number that was stored before this run, or 0."""
        if self._last_number is None:
            self._last_number = self._open()
        return self._last_number

    def account_for(self, last_number: int) -> None:
        """Before `start`: notes once which numbers up to this an earlier run left unrecorded."""
        first = self.last_product_number() + 1
        gap = (
            f"products {first} to {last_number} have no record: the station stopped before it "
            "could store them, or never used these numbers"
        )
        noted = False
        with suppress(OSError, sqlite3.Error):
            noted = first > last_number or self._ledger.has_event(EventKind.GAP, gap)
        if not noted:
            self._events.offer(EventRow(_now_ms(), EventKind.GAP, "", gap))

    def start(self, station: str = "") -> None:
        """Raises `InputError` if the folder or the database is unusable. A full disk is not.

        Given the station's name, it records this start, and the stop when it is closed.
        """
        self.last_product_number()
        self._station = station
        self._note(EventKind.START)
        for name, keep in (("records", self._keep_rows), ("images", self._keep_pictures)):
            self._threads.append(threading.Thread(target=keep, name=name, daemon=True))
            self._threads[-1].start()

    def observe(self, event: Event) -> None:
        if isinstance(event, Outcome):
            self._products.offer(self._with_picture(event))
            return
        if not (isinstance(event, SettingsChange) and event.stored):
            self._events.offer(event_row(event))
        if isinstance(event, SettingsChange):
            self._lot_ends.end()

    def store(self, *events: Entry | SettingsChange) -> bool:
        """Waits until these and all before them are on the disk. If that fails, these never are."""
        if self._closing.is_set() or not self._writing.acquire(timeout=_STORE_WAIT_S):
            return False
        try:
            return self._try("records", partial(self._write_rows, *map(event_row, events)))
        finally:
            self._writing.release()

    def last_source(self, kind: str) -> str | None:
        """That of the last stored event of this kind, if one can be read."""
        with self._writing, suppress(OSError, sqlite3.Error, InputError):
            return self._ledger.last_source(kind)
        return None

    def close(self) -> None:
        """Stores what is waiting, but does not wait long for a disk that has hung."""
        self._note(EventKind.STOP)
        self._lot_ends.end()
        self._closing.set()
        deadline = time.monotonic() + _CLOSE_WAIT_S
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))
        if not self._threads:
            self._ledger.close()

    def dropped(self) -> Mapping[str, int]:
        """How many of each kind could not be stored, or were lost with the database."""
        return {
            "products": self._products.dropped + self._ledger.lost["products"],
            "events": self._events.dropped + self._ledger.lost["events"],
            "images": self._pictures.dropped,
        }

    def pruned(self) -> Mapping[str, int]:
        """How many of each kind were deleted for their age, or to make room."""
        return {table: self._ledger.pruned[table] for table in TABLES} | {
            "images": self._album.pruned
        }

    @property
    def trouble(self) -> str:
        """Why no record can be stored just now, or nothing."""
        overflowing = self._products.dropped + self._events.dropped > self._losses_noted
        return self._failing.get("records", _OVERFLOWING if overflowing else "")

    def mark(self, secret: str) -> str:
        """Stands for a secret on record. It shows a change, and says nothing without the key."""
        return f"secret {self._ledger.catalogue.key.mac('secret', secret.encode())[:4].hex()}"

    def _note(self, kind: EventKind) -> None:
        if self._station:
            self._events.offer(EventRow(_now_ms(), kind, storable(self._station)))

    def _open(self) -> int:
        try:
            self._read_clock()
            return self._ledger.last_product_number()
        except (OSError, sqlite3.Error) as error:
            self._ledger.close()
            if _is_full(self._data_dir):
                return 0
            raise InputError(
                f"{self._data_dir / DATABASE_NAME}: cannot keep records here: {error}"
            ) from error

    def _read_clock(self) -> Timekeeper:
        if self._clock is None:
            self._clock = Timekeeper(self._ledger.spans(), _now_ms(), time.monotonic())
        self._clock.advance(_now_ms(), time.monotonic())
        self._picture_expiry_ms = self._clock.expiry_ms(self._settings.keep_images_days)
        return self._clock

    def _with_picture(self, outcome: Outcome) -> ProductRow:
        """The product's row, once its picture has been seen to."""
        if outcome.challenge:
            return self._with_proof(outcome)
        every, passes_before = self._settings.pass_image_every, self._passes
        self._passes += outcome.passed
        unwanted = self._settings.max_images_mb == 0 or (outcome.passed and not every)
        if outcome.pixels is None or unwanted:
            return product_row(outcome, pictured=False)
        chosen = not outcome.passed or passes_before % every == 0
        return self._lot_ends.see(product_row(outcome, pictured=chosen), outcome.pixels)

    def _with_proof(self, outcome: Outcome) -> ProductRow:
        """A challenge pack's picture is always wanted, but is no end of a lot."""
        if outcome.pixels is None or self._settings.max_images_mb == 0:
            return product_row(outcome, pictured=False)
        row = product_row(outcome, pictured=True)
        self._offer_picture((row, outcome.pixels))
        return row

    def _offer_picture(self, picture: Picture) -> None:
        self._pictures.offer(picture, picture[1].nbytes)

    def _keep_rows(self) -> None:
        self._until_closed(self._catch_up)
        if self._album_closed.wait(_CLOSE_WAIT_S):  # Its last pictures have yet to be listed.
            self._catch_up()
        for backlog in (self._products, self._events):
            backlog.remove(len(backlog.waiting()), stored=False)
        with self._writing:
            self._ledger.close()
        if any(self.dropped().values()):
            log.warning("could not be stored in this run: %s", self.dropped())

    def _catch_up(self) -> None:
        with self._writing:
            self._try("records", self._write_rows)

    def _write_rows(self, *more: EventRow) -> None:
        """Rows that the disk refuses go on waiting, so a short outage loses nothing."""
        products, events, now_ms = self._products.waiting(), self._events.waiting(), _now_ms()
        losses = self._products.dropped + self._events.dropped
        gap = f"{losses - self._losses_noted} records could not be stored"
        gaps = [EventRow(now_ms, EventKind.GAP, "", gap)] if losses > self._losses_noted else []
        self._ledger.add(products, [*events, *gaps, *more], self._read_clock())
        self._products.remove(len(products), stored=True)
        self._events.remove(len(events), stored=True)
        self._losses_noted = losses

    def _keep_pictures(self) -> None:
        """Not at a low priority: a busy machine would hold it up while it has the interpreter."""
        self._try("old images", self._album.take_stock)
        self._until_closed(self._write_pictures)
        self._album_closed.set()

    def _write_pictures(self) -> None:
        self._lot_ends.end(only_if_idle=True)
        self._try("old images", lambda: self._album.prune(self._picture_expiry_ms))
        pictures = self._pictures.waiting()
        hurried = sum(pixels.nbytes for _, pixels in pictures[1:]) > _MOST_COMPRESSED_BYTES
        for picture in pictures:
            stored = self._try("images", partial(self._album.add, *picture, hurried=hurried))
            self._pictures.remove(1, stored=stored)

    def _until_closed(self, write: Callable[[], object]) -> None:
        while not self._closing.wait(WRITE_EVERY_S):
            write()
        write()

    def _try(self, subject: str, work: Callable[[], None]) -> bool:
        """Logs when the work begins to fail and when it recovers, not each time."""
        try:
            work()
        except (OSError, sqlite3.Error, InputError) as error:
            if subject not in self._failing:
                log.error("cannot keep %s in %s: %s", subject, self._data_dir, error)
            self._failing[subject] = str(getattr(error, "strerror", None) or error)
            return False
        if subject in self._failing:
            log.info("keeping %s again", subject)
        self._failing.pop(subject, None)
        return True


def _now_ms() -> int:
    return time.time_ns() // 1_000_000


def _is_full(folder: Path) -> bool:
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    return shutil.disk_usage(existing).free < _FULL_DISK_BYTES
