"""Reloads, changeovers and lots, all prepared away from the products and swapped in between two."""

import difflib
import logging
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta

from inspector.config.job import Job, load_job
from inspector.config.station import StationSettings
from inspector.errors import InputError
from inspector.events import SettingsChange
from inspector.message.code import Code
from inspector.outputs.base import Changeover
from inspector.station.clock import Clock
from inspector.station.product import Judge, Recipe
from inspector.station.watch import Watch, stamps

log = logging.getLogger(__name__)

LOOK_AHEAD = timedelta(seconds=10)
"""How long before a rollover its templates are built."""
LONGEST_LOT = 64


class _UnsettledError(Exception):
    """A file of the job may be only half saved."""


class JobKeeper:
    """Whatever cannot be loaded and prepared is refused, and the last good recipe runs on."""

    def __init__(
        self,
        settings: StationSettings,
        recipe: Recipe,
        make_judge: Callable[[Job], Judge],
        apply: Callable[[Recipe, SettingsChange], None],
        clock: Clock,
    ) -> None:
        self._job_files, self._make_judge = settings.job_files, make_judge
        self._apply, self._clock = apply, clock
        self._watch = Watch(settings.settle_ms / 1000, clock.monotonic)
        self._tried = stamps(recipe.job.files)
        self._changeovers: deque[Changeover] = deque(maxlen=1)
        self._prepared: tuple[Code, ...] = ()
        self._lock = threading.Lock()
        self.recipe = recipe
        self._file_error = self._changeover_error = ""

    @property
    def error(self) -> str:
        """Why a change was refused, until it has been made good."""
        return self._file_error or self._changeover_error

    def begin(self) -> None:
        """Records the job that the station starts with."""
        with self._lock:
            self._take(self.recipe)

    def request(self, changeover: Changeover) -> None:
        """Returns at once. A newer request replaces one that has not been begun."""
        self._changeovers.append(changeover)

    def set_lot(self, lot: str) -> None:
        with self._lock:
            self._take(replace(self.recipe, chosen_lot=_checked(lot)))

    def reload(self) -> None:
        """Does not wait for the files to settle: whoever asks says that they are whole."""
        with self._lock:
            self._reload(trusted=True)

    def tend(self) -> None:
        """Call often."""
        with self._lock:
            self._watch.settled(self._job_files.values())
            if self._changeovers:
                self._change_over(self._changeovers.popleft())
            if self._watch.settled(self._tried) and stamps(self._tried) != self._tried:
                self._reload(trusted=False)
            self._look_ahead()

    def _reload(self, *, trusted: bool) -> None:
        old, self._tried = self.recipe, stamps(self._tried)
        try:
            job = self._load(old.job_number, trusted=trusted)
            self._tried = {
                path: self._tried.get(path, now) for path, now in stamps(job.files).items()
            }
            changed = (job.source, job.version) != (old.job.source, old.job.version)
            if changed or trusted or self._file_error:
                new = replace(old, job=job, judge=self._make_judge(job))
                # Whoever set the lot last wins, be it in the file or from outside.
                self._take(new if new.job_lot == old.job_lot else replace(new, chosen_lot=""))
        except _UnsettledError as unsettled:
            self._tried = dict.fromkeys(unsettled.args)
        except Exception as error:  # noqa: BLE001 (no file may stop the line)
            self._file_error = _cause(error)
            self._refuse(self._file_error)

    def _change_over(self, changeover: Changeover) -> None:
        number, new = changeover.job_number, self.recipe
        try:
            if number != new.job_number:
                job = self._load(number, trusted=False)
                new = Recipe(number, job, self._make_judge(job))
            self._take(replace(new, chosen_lot=_checked(changeover.lot)))
        except _UnsettledError:
            if not self._changeovers:
                self._changeovers.append(changeover)
        except Exception as error:  # noqa: BLE001
            self._changeover_error = f"the PLC asked for job {number}: {_cause(error)}"
            self._refuse(self._changeover_error)
            changeover.done(False)
        else:
            changeover.done(True)

    def _load(self, number: int, *, trusted: bool) -> Job:
        if number not in self._job_files:
            raise InputError(f"the station file has no job {number} under `jobs`")
        path = self._job_files[number]
        if not trusted and not self._watch.settled([path]):
            raise _UnsettledError(path)
        job = load_job(path)
        if not trusted and not self._watch.settled(job.files):
            raise _UnsettledError(*job.files)
        return job

    def _take(self, new: Recipe) -> None:
        old = self.recipe
        new.judge.prepare(new.codes(self._clock.wall(), 0))
        if new.job_number != old.job_number:
            self._tried = stamps(new.job.files)
        if new.job is not old.job:
            self._file_error = ""
        self.recipe, self._prepared, self._changeover_error = new, (), ""
        self._apply(new, self._event(_difference(old, new)))

    def _refuse(self, error: str) -> None:
        self._apply(self.recipe, replace(self._event(""), error=error))

    def _event(self, difference: str) -> SettingsChange:
        job = self.recipe.job
        return SettingsChange(
            self._clock.wall(), job.name, job.version, job.source, difference, baseline=job.baseline
        )

    def _look_ahead(self) -> None:
        codes = self.recipe.codes(self._clock.wall() + LOOK_AHEAD, 0)
        if codes != self._prepared:
            self._prepared = codes
            try:
                self.recipe.judge.prepare(codes)
            except InputError as error:
                log.error("the next code cannot be verified: %s", error)


def _cause(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"the job cannot be used: {error!r}"


def _checked(lot: str) -> str:
    if len(lot) > LONGEST_LOT or not lot.isprintable():
        raise InputError(f"a lot number is one line of at most {LONGEST_LOT} printable characters")
    return lot.strip()


def _difference(old: Recipe, new: Recipe) -> str:
    before, after = old.job.source.splitlines(), new.job.source.splitlines()
    lines = list(difflib.unified_diff(before, after, old.job.name, new.job.name, lineterm="", n=1))
    if new.lot != old.lot:
        lines.append(f"lot: {old.lot or '(none)'} -> {new.lot or '(none)'}")
    if not lines and new.job.version != old.job.version:
        lines.append("a file that the job names has changed")
    return "\n".join(lines)
