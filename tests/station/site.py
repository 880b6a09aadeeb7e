"""A station's whole logic, with its real files and its PLC's handshake, and no thread or socket."""

import errno
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

from inspector.camera.base import Sighting
from inspector.events import Outcome
from inspector.outputs.handshake import Handshake
from inspector.outputs.registers import CommandBlock, Flag
from inspector.station.clock import Boot, Clock
from inspector.station.commands import Commands
from inspector.station.core import Core, LastRecord
from inspector.station.journal import Journal
from rigs.station.shades import ShadeJudge
from tests.station.bench import NOON, station

SETTLE_S = 0.05
PATIENT_PLC = {"role": "server", "lost_after_ms": 600_000, "buffer_results": 1000}


class Book:
    """The records, as far as a journal needs them."""

    def __init__(self):
        self.stored, self.waiting, self.writable = [], [], True

    @property
    def trouble(self):
        return "" if self.writable else "No space left on device"

    def observe(self, event):
        self.waiting.append(event)

    def store(self, *events):
        if self.writable:
            self.stored, self.waiting = [*self.stored, *self.waiting, *events], []
        return self.writable

    def last_source(self, kind):
        sources = (e.source for e in reversed(self.stored) if getattr(e, "kind", "") == kind)
        return next(sources, None)


class Site:
    """Job 0 is `job.yaml` and job 1 `other.yaml`. It also stands for the observers."""

    def __init__(self, folder, job, other="text: OTHER\nfont: 5x7", **settings):
        self.job, self.other, self.data = (
            folder / "job.yaml",
            folder / "other.yaml",
            folder / "data",
        )
        self.job.write_text(job)
        self.other.write_text(other)
        basics = {"jobs": {1: self.other}, "modbus": PATIENT_PLC, "settle_ms": 1000 * SETTLE_S}
        self.settings = station(job=self.job, data_dir=self.data, **basics | settings)
        self.now_s, self.clock_ahead = 0.0, timedelta()
        self.boot_id = "first"
        self.clock = Clock(
            lambda: self.now_s,
            lambda: self.wall,
            lambda: Boot(self.boot_id, NOON + self.clock_ahead),
        )
        self.commands, self.events, self.results = CommandBlock(), [], []
        self.book = Book()
        self.journal = Journal(self.book, self.clock, strict=bool(self.settings.access.users))
        self.disk = "sound"
        """Or "full", where files can only be written over; "choked", where they can only be
        emptied, as on a full copy-on-write disk; or "read-only"."""
        self.start()

    @property
    def wall(self):
        return NOON + timedelta(seconds=self.now_s) + self.clock_ahead

    @property
    def status(self):
        return self.core.status()

    @property
    def flags(self):
        return Flag(self.plc.status().flags)

    @property
    def outcomes(self):
        return [event for event in self.events if isinstance(event, Outcome)]

    def start(self):
        """After a crash, unless `stop` came first."""
        last = next((LastRecord(o.number, o.seen_at) for o in self.outcomes[-1:]), LastRecord())
        self.plc = Handshake(self.settings.modbus, lambda: self.now_s)
        self.plc.heard()
        with self._on_disk():
            self.core = Core(
                self.settings,
                ShadeJudge,
                [self.plc],
                [self],
                self.clock,
                last,
                self._drive,
                self.journal,
            )
            self.core.remember()
            self.core.jobs.begin()
        self.wait()

    def stop(self):
        with self._on_disk():
            self.core.line.close()
            self.core.remember(exactly=True)
        self.scan()

    def restart(self):
        self.stop()
        self.start()

    def wait(self, seconds=0.0):
        """Lets at least so long go by, and all chores be done."""
        self.now_s += seconds
        for _ in range(3):
            self.now_s += SETTLE_S * 1.1
            self.scan()
            with self._on_disk():
                self.core.jobs.tend()
                self.remember()

    def remember(self):
        with self._on_disk():
            self.core.remember()

    def save(self, text, file=None):
        (file or self.job).write_text(text)
        self.wait()

    def set_lot(self, lot):
        with self._on_disk():
            self.core.jobs.set_lot(lot, "a person")

    def obey(self, command, asker):
        with self._on_disk():
            Commands(self.settings.access.may, self.core, self.journal, None).obey(command, asker)

    def command(self, **changes):
        self.commands = replace(self.commands, **changes)
        self.wait()

    def trigger(self, pixels):
        self.now_s += 0.001
        with self._drive() as line:
            line.sight(Sighting(self.now_s, pixels))

    def judge(self):
        """Judges the next product that waits. Returns whether there was one."""
        with self._drive() as line:
            if product := line.take():
                line.judge(product, product.recipe.judge.verify(product.pixels, product.codes), {})
        self.scan()
        return product is not None

    def passes(self, pixels):
        self.trigger(pixels)
        self.judge()
        return self.outcomes[-1].passed

    def observe(self, event):
        self.events.append(event)

    def reset(self, source="a person"):
        self.core.reset(source, source)

    def change_over(self, changeover):
        self.core.jobs.request(changeover)

    def withdraw_changeover(self):
        self.core.jobs.withdraw()

    def scan(self):
        """The PLC writes all of its commands, and takes every result."""
        self.plc.heard()
        with self._drive():
            self.plc.obey(self.commands, self)
        while (status := self.plc.status()).flags & Flag.RESULT_VALID:
            self.results.append((status.product, bool(status.flags & Flag.PASSED)))
            self.plc.obey(replace(self.commands, result_ack=status.product), self)

    @contextmanager
    def _drive(self):
        self.core.line.health.hear_camera(self.now_s, up=True)
        yield self.core.line
        self.core.line.advance()

    @contextmanager
    def _on_disk(self):
        refused = {"full": ("xb",), "choked": ("xb", "r+b"), "read-only": ("xb", "r+b", "wb")}
        real_open = Path.open

        def open_unless_refused(path, mode="r", *more, **options):
            if mode in refused.get(self.disk, ()):
                raise OSError(errno.ENOSPC, "No space left on device")
            return real_open(path, mode, *more, **options)

        with ExitStack() as stack:
            stack.enter_context(patch.object(Path, "open", open_unless_refused))
            stack.enter_context(patch("os.fsync"))  # No power is cut here.
            yield
