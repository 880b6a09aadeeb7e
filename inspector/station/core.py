"""All that a station decides and remembers, with no thread, camera or socket."""

import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from inspector.config.job import Job
from inspector.config.station import StationSettings
from inspector.errors import InputError
from inspector.events import FaultKind, Observer, SettingsChange, Status
from inspector.message.calendar import Calendar
from inspector.outputs.base import Output
from inspector.records.archive import Selection, open_archive
from inspector.records.rows import from_ms
from inspector.station.choice import UNKNOWN_CHANGE, Choice
from inspector.station.clock import Boot, Clock, behind, stepped
from inspector.station.first_pack import FirstPackCheck
from inspector.station.jobs import JobKeeper
from inspector.station.journal import Journal
from inspector.station.line import Line, Resumed
from inspector.station.memory import Memory, State, reserved_after
from inspector.station.recipe import Judge, Recipe, any_counter_of
from inspector.vision.verdict import Reason

NOTE_TIME_EVERY_MINUTES = 10
BOOT_JITTER = timedelta(seconds=1)
"""Readings of the boot's time differ by less, and must not each cost a write."""


@dataclass(frozen=True)
class LastRecord:
    """The product that was stored last."""

    number: int = 0
    at: datetime | None = None


def last_record(data_dir: Path) -> LastRecord:
    """Records that cannot be read are the recorder's to complain of."""
    with suppress(InputError), open_archive(data_dir) as archive:
        for product in archive.products(Selection(), "ORDER BY id DESC LIMIT 1"):
            return LastRecord(product.number, from_ms(product.at_ms))
    return LastRecord()


class Core:
    """Takes up where the last run left off. Call `jobs.tend` and `remember` often."""

    def __init__(
        self,
        settings: StationSettings,
        make_judge: Callable[[Job], Judge],
        outputs: Sequence[Output],
        observers: Sequence[Observer],
        clock: Clock,
        recorded: LastRecord,
        drive: Callable[[], AbstractContextManager[Line]],
        journal: Journal,
    ) -> None:
        """`drive` gives `line` to the calling thread alone, and advances it afterwards."""
        self._settings, self._outputs, self._clock, self._drive = settings, outputs, clock, drive
        self._memory, self._saving = Memory(settings.data_dir, clock.monotonic), threading.Lock()
        state = self._memory.load()
        self._choice, self._journal, self._boot = state.choice, journal, clock.boot()
        if state.job_version and settings.plc:
            self._choice = self._choice.but(plc_change=UNKNOWN_CHANGE)
        self._latched: set[object] = set()
        self.jobs = JobKeeper(
            settings, self._choice, make_judge, self._keep, self._apply, clock, journal
        )
        resumed = resume(state, recorded, clock.wall(), self._boot)
        self.first_pack = FirstPackCheck(journal)
        observers = [*observers, self.first_pack]
        self.line = Line(
            settings, self.jobs.recipe, outputs, observers, clock, resumed, journal.is_failing
        )

    def remember(self, *, exactly: bool = False) -> None:
        """`exactly` is for a line that has stopped."""
        self._follow_the_clock()
        with self._saving:
            forgetful = not self._save(exactly=exactly)
        if forgetful != self.line.forgetful:
            with self._drive() as line:
                line.forgetful = forgetful

    def status(self) -> Status:
        """Takes no lock, so that no product ever waits for a scrape."""
        line, recipe, now = self.line, self.line.recipe, self._clock.wall()
        approvals = self.jobs.approvals
        loosened = approvals.loosened(recipe.job)
        reviewed = approvals.waiting or (recipe.job if loosened else None)
        return Status(
            station=self._settings.station,
            ready=line.signals.ready,
            shadow=self._settings.shadow,
            camera_up=line.health.camera_up,
            outputs_up={output.name: not output.trouble for output in self._outputs},
            queue_depth=line.pending.queue_depth,
            job=recipe.name,
            settings_version=recipe.version,
            expected=() if recipe.lacks_lot else recipe.codes(now, line.run.count)[0].shown,
            lot=recipe.lot,
            fault=line.latch.fault,
            settings_error=self.jobs.error,
            holds=line.holds,
            lot_checked=recipe.lot_checked,
            clock_doubt=line.latch.doubts.get(FaultKind.CLOCK_IN_DOUBT, ""),
            disk_trouble=self._memory.trouble,
            has_users=self._settings.access.users is not None,
            challenge=line.challenges.status,
            loosened=loosened,
            review=approvals.review(reviewed) if reviewed else None,
            job_number=recipe.job_number,
            calendar=recipe.job.settings.calendar if recipe.job else Calendar(),
            first_pack=self.first_pack.status(recipe.name, recipe.lot),
        )

    def reset(self, source: str, who: str) -> None:
        with self._drive() as line:
            line.reset(source, who)

    def arm(self, packs: Sequence[Reason], who: str) -> None:
        with self._drive() as line:
            line.challenges.arm(packs, who)

    def _follow_the_clock(self) -> None:
        """The line sees a step first, so that the step is never saved without its doubt."""
        boot = self._clock.boot()
        if boot and self._boot and abs(boot.at - self._boot.at) > BOOT_JITTER:
            with self._drive() as line:
                line.advance()
                self._boot = boot

    def _keep(self, choice: Choice) -> bool:
        with self._saving:
            self._choice = choice
            return self._save(exactly=False)

    def _save(self, *, exactly: bool) -> bool:
        """A reset does not wait for its record, but only outlives a crash together with it."""
        state = self._state(exactly=exactly)
        latched: set[object] = {*filter(None, [state.fault]), *state.doubts}
        if self._latched - latched:
            self._journal.catch_up()
        self._latched = latched
        return self._memory.save(state)

    def _apply(self, recipe: Recipe, change: SettingsChange) -> None:
        with self._drive() as line:
            line.change(recipe)
            line.tell(change)

    def _state(self, *, exactly: bool) -> State:
        line, run, now, boot = self.line, self.line.run, self._clock.wall(), self._boot
        minute = now.minute - now.minute % NOTE_TIME_EVERY_MINUTES
        return State(
            **dict(self._choice),
            fault=line.latch.fault,
            doubts=dict(line.latch.doubts),
            last_number=line.last_number if exactly else reserved_after(line.last_number),
            counter=run.counter,
            count=run.count if run.counter else 0,
            running_at=now if exactly else now.replace(minute=minute, second=0, microsecond=0),
            boot=boot,
            clock_confirmed_after=line.clock_confirmed_after,
            schedule=line.challenges.schedule,
        )


def resume(state: State, recorded: LastRecord, now: datetime, boot: Boot | None) -> Resumed:
    """What the line takes over, with a doubt about a clock that has been set meanwhile."""
    recorded_at = recorded.at if recorded.number > state.clock_confirmed_after else None
    doubt = behind(now, state.running_at, recorded_at) or stepped(now, boot, state.boot)
    return Resumed(
        last_number=max(state.last_number, recorded.number),
        count=state.count,
        counter=state.counter or (any_counter_of(state.job_number) if state.job_version else ""),
        fault=state.fault,
        doubts=({FaultKind.CLOCK_IN_DOUBT: doubt} if doubt else {}) | state.doubts,
        clock_confirmed_after=state.clock_confirmed_after,
        schedule=state.schedule,
    )
