"""Reloads, changeovers and lots, all prepared away from the products and swapped in between two."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

from inspector.commands import SaveJob
from inspector.config.job import Job, load_job
from inspector.config.station import MAIN_JOB, UNNUMBERED, StationSettings
from inspector.errors import InputError
from inspector.events import EntryKind, SettingsChange
from inspector.message.code import Code
from inspector.message.lot import LOT, check_lot
from inspector.outputs.base import Changeover
from inspector.station.approvals import Approvals
from inspector.station.choice import UNKNOWN_CHANGE, Choice, PlcChange, product_of
from inspector.station.clock import Clock
from inspector.station.difference import difference
from inspector.station.journal import Journal
from inspector.station.recipe import Judge, Recipe
from inspector.station.saving import described, require_unchanged, saved
from inspector.station.shelf import Shelf, UnsettledError

log = logging.getLogger(__name__)

LOOK_AHEAD = timedelta(seconds=10)
"""How long before a rollover its templates are built."""
RETRY_S = 2.0
"""A refused job is tried again this often, since what it lacks may be any file that it names."""
LONGEST_REFUSAL = 500
SETTLE_TRIES, SETTLE_STEP_S = 50, 0.1
"""How long someone who chooses a job waits for its files to be seen unchanged."""

# Who is on record for a change that has no asker.
START, SAVED_FILE, SIGNAL, PLC = "the start", "a saved file", "SIGHUP", "the PLC"
_MAYBE_OLD = "its change id may be from before the upgrade; send a new one"


class JobKeeper:
    """Whatever cannot be loaded and prepared is refused, and the last good recipe runs on.

    Every change, whoever asks for it, goes through `_take`: check, record, keep, apply.
    """

    def __init__(
        self,
        settings: StationSettings,
        choice: Choice,
        make_judge: Callable[[Job], Judge],
        keep: Callable[[Choice], bool],
        apply: Callable[[Recipe, SettingsChange], None],
        clock: Clock,
        journal: Journal,
    ) -> None:
        """`keep` stores a choice, and says whether a restart would know of it."""
        numbered = choice.job_number <= UNNUMBERED
        if numbered and choice.job_number not in settings.job_files and not settings.plc:
            log.warning("job %d has left the station file, so `job` runs", choice.job_number)
            choice = Choice()
        self._shelf, self._choice = Shelf(settings, clock.monotonic), choice
        self._make_judge, self._keep, self._apply, self._clock = make_judge, keep, apply, clock
        self._journal = journal
        self.approvals = Approvals(settings.data_dir, required=settings.access.approval)
        self._changeovers: deque[Changeover] = deque(maxlen=1)
        self._withdrawn = self._begun = False
        self._prepared: tuple[Code, ...] = ()
        self._retry_at_s = math.inf
        self._lock = threading.Lock()
        self.recipe = Recipe(choice.job_number)
        self._file_error = self._changeover_error = self._ignored_error = ""

    @property
    def error(self) -> str:
        """Why a change was refused, until it has been made good."""
        return self._file_error or self._changeover_error or self._ignored_error

    def begin(self) -> None:
        """Loads the job to start with, if it can, and then warms its judge."""
        self.reload(START)
        if self.recipe.judge:
            self.recipe.judge.warm_up()
        self._begun = True

    def request(self, changeover: Changeover) -> None:
        """Returns at once. A newer request replaces one that has not been begun."""
        self._withdrawn = False
        self._changeovers.append(changeover)

    def withdraw(self) -> None:
        """The PLC shows no change id, so whichever it shows next is new. Returns at once."""
        self._withdrawn = True

    def set_lot(self, lot: str, who: str) -> None:
        with self._lock:
            job, choice = self._running(), self._with_lot(self._choice, lot)
            if choice.lacks_lot(job):
                raise InputError("this job needs a lot number, and does not run on its own")
            self._take(choice, job, who, ordered=True)

    def set_variables(self, variables: Mapping[str, str], who: str) -> None:
        with self._lock:
            job = self._running()
            known = sorted(job.settings.variables.keys() - {LOT})
            for name, value in variables.items():
                if name not in known:
                    settable = ", ".join(known) or "none but the lot, which has its own command"
                    raise InputError(f"the job has no variable '{name}' to set; it has {settable}")
                if not value.strip():
                    raise InputError(f"the variable '{name}' is blank")
            chosen = {name: value.strip() for name, value in variables.items()}
            self._take(self._choice.but(chosen_variables=chosen), job, who, ordered=True)

    def choose(self, number: int, lot: str, who: str) -> None:
        for _ in range(SETTLE_TRIES):
            with self._lock, suppress(UnsettledError):
                return self._switch(number, lot, who)
            time.sleep(SETTLE_STEP_S)
        raise InputError("the job's files have not yet settled: try again")

    def save(self, save: SaveJob, who: str) -> None:
        """Applies it at once if it is the running job's file. One that is refused is put back."""
        with self._lock:
            require_unchanged(save)
            running = self._shelf.holds(self._choice.job_number, save.path)
            if running and save.now is None:
                raise InputError("this product is running: change over to another first")
            entry = self._journal.entry(EntryKind.EDIT, who, save.path.stem, described(save))
            self._journal.write_ahead(entry)
            try:
                with saved(save):
                    if running:
                        self._take_saved(who)
                    elif save.now is not None:
                        load_job(save.path)
            except InputError as error:
                self._journal.note(EntryKind.DENIED, who, SaveJob.right, f"not done: {error}")
                raise

    def reload(self, who: str = SIGNAL) -> None:
        """Does not wait for the files to settle: whoever asks says that they are whole."""
        with self._lock:
            self._reload(who, trusted=True)

    def tend(self) -> None:
        """Call often."""
        with self._lock:
            self._shelf.look()
            if self._changeovers:
                self._change_over(self._changeovers.popleft())
            if self._withdrawn and self._choice.plc_change and not self._changeovers:
                self._note(plc_change=None)
            if self._shelf.saved_again() or self._clock.monotonic() >= self._retry_at_s:
                self._reload(SAVED_FILE, trusted=False)
            self._notice_ignored_file()
            self._look_ahead()

    def _running(self) -> Job:
        if self.recipe.job is None:
            raise InputError("no job is running: correct the job file first")
        return self.recipe.job

    def _reload(self, who: str, *, trusted: bool) -> None:
        old, number = self.recipe.job, self._choice.job_number
        try:
            job = self._shelf.reload(number, trusted=trusted)
            same = old is not None and (job.source, job.version) == (old.source, old.version)
            if trusted or self._file_error or not same:
                self._take(self._choice_for(job), job, who, ordered=False)
        except UnsettledError:
            pass
        except Exception as error:  # noqa: BLE001 (no file may stop the daemon)
            self._retry_at_s = self._clock.monotonic() + RETRY_S
            before, self._file_error = self._file_error, _cause(error)
            if trusted or self._file_error != before:
                self._refuse(self._file_error, who)

    def _take_saved(self, who: str) -> None:
        """The lot goes on while the same code is expected, even with newly taught shapes."""
        old, before, now = self.recipe, self._choice, self._clock.wall()
        job = self._shelf.reload(before.job_number, trusted=True)
        if replace(old, job=job).codes(now, 0)[0] == old.codes(now, 0)[0]:
            self._choice = before.but(product=product_of(job))
        try:
            self._take(self._choice_for(job), job, who, ordered=True)
        except InputError:
            if self.approvals.waiting is not job:
                self._choice = before
                raise
            self._note()
            self._reload(who, trusted=True)  # Which says so, and tries until it is approved.

    def _choice_for(self, job: Job) -> Choice:
        """A lot or a variable that does not suit the job must not keep it from starting."""
        choice = self._choice.with_job(self._choice.job_number, job)
        starts = self.recipe.job is None or choice.product != self._choice.product
        if starts and (choice.chosen_lot or choice.chosen_variables):
            try:
                self._prepare(choice, job)
            except InputError as error:
                log.error("the variables and the lot must be set again: %s", error)
                return choice.with_lot_lost().with_job(choice.job_number, job)
        return choice

    def _with_lot(self, choice: Choice, lot: str) -> Choice:
        """A lot that follows hard on a saved job is meant for that job, loaded yet or not."""
        refused = self._file_error and choice.job_number == self._choice.job_number
        on_disk = "" if refused else self._shelf.digest(choice.job_number)
        return choice.with_lot(lot.strip(), on_disk)

    def _change_over(self, changeover: Changeover) -> None:
        number, last = changeover.job_number, self._choice.plc_change
        change = PlcChange(change_id=changeover.change_id, job_number=number, lot=changeover.lot)
        try:
            if changeover.first and last and last.change_id == change.change_id:
                refusal = _answer_again(last, change)
            elif changeover.first and last == UNKNOWN_CHANGE and not self._is_running(change):
                refusal = self._decline(change, _MAYBE_OLD)
            else:
                refusal = self._obey(change)
        except UnsettledError:
            if not self._changeovers:
                self._changeovers.append(changeover)
            return
        if refusal:
            self._changeover_error = f"the PLC asked for job {number}: {refusal}"
            self._refuse(self._changeover_error, PLC)
        changeover.done(not refusal)

    def _obey(self, change: PlcChange) -> str:
        """Why the change is refused, or nothing once it has taken effect."""
        try:
            self._switch(change.job_number, change.lot, PLC, plc_change=change)
        except UnsettledError:
            raise
        except Exception as error:  # noqa: BLE001
            return self._decline(change, _cause(error))
        return ""

    def _decline(self, change: PlcChange, refusal: str) -> str:
        self._note(plc_change=change.model_copy(update={"refusal": refusal[:LONGEST_REFUSAL]}))
        return refusal

    def _is_running(self, change: PlcChange) -> bool:
        return (change.job_number, change.lot) == (self._choice.job_number, self._choice.chosen_lot)

    def _switch(self, number: int, lot: str, who: str, **more: object) -> None:
        job = self.recipe.job
        if job is None or number != self._choice.job_number:
            job = self._shelf.load(number)
        choice = self._with_lot(self._choice.with_job(number, job), lot)
        self._take(choice.but(main_job=self._shelf.main_digest(), **more), job, who, ordered=True)

    def _take(self, choice: Choice, job: Job, who: str, *, ordered: bool) -> None:
        """An order that a restart would forget is refused. A saved file is its own memory."""
        if job is not self.recipe.job:
            self.approvals.demand(job)
        old, new = self.recipe, self._prepare(choice, job)
        if self._begun and old.judge is None and new.judge:
            new.judge.warm_up()
        change = self._event(new, difference(old, new), who)
        if who != START:  # A full disk must not keep a station from starting.
            change = self._journal.announce(change)
        if not self._keep(choice) and ordered:
            self._keep(self._choice)
            refusal = "it cannot be saved, so a restart would forget it: check the disk"
            if change.stored:
                self._refuse(f"the last change was not made: {refusal}", who)
            raise InputError(refusal)
        if ordered and job is not old.job:
            self._shelf.follow(job)
        if job is not old.job:
            self._file_error, self._retry_at_s = "", math.inf
        self._choice, self.recipe, self._prepared, self._changeover_error = choice, new, (), ""
        self._apply(new, change)

    def _prepare(self, choice: Choice, job: Job) -> Recipe:
        """Raises `InputError` for a lot that the job cannot verify."""
        try:
            if choice.chosen_lot:
                check_lot(choice.chosen_lot, job.settings.lot_pattern)
        except ValueError as error:
            raise InputError(str(error)) from None
        judge = (job is self.recipe.job and self.recipe.judge) or self._make_judge(job)
        lot, lacks_lot = choice.chosen_lot, choice.lacks_lot(job)
        recipe = Recipe(choice.job_number, job, judge, lot, lacks_lot, choice.chosen_variables)
        judge.prepare(recipe.codes(self._clock.wall(), 0))
        return recipe

    def _note(self, **changes: object) -> None:
        """Keeps what has no bearing on the recipe."""
        self._choice = self._choice.but(**changes)
        self._keep(self._choice)

    def _notice_ignored_file(self) -> None:
        """Whoever saves the main job expects it to run, which it does not while another does."""
        number, error = self._choice.job_number, ""
        if number != MAIN_JOB and not self._choice.main_job:
            self._note(main_job=self._shelf.main_digest())
        if number != MAIN_JOB and self._shelf.main_digest() != self._choice.main_job:
            error = (
                f"{self._shelf.name(MAIN_JOB)} has changed, but {self._shelf.name(number)} has "
                "been chosen: change over, or put the file back"
            )
        before, self._ignored_error = self._ignored_error, error
        if error and not before:
            self._refuse(error, SAVED_FILE)

    def _refuse(self, error: str, who: str) -> None:
        self._apply(self.recipe, replace(self._event(self.recipe, "", who), error=error))

    def _event(self, recipe: Recipe, changed: str, who: str) -> SettingsChange:
        at, job = self._clock.wall(), recipe.job
        source, baseline = (job.source, job.baseline) if job else ("", {})
        return SettingsChange(
            at, recipe.name, recipe.version, source, changed, baseline=baseline, who=who
        )

    def _look_ahead(self) -> None:
        codes = self.recipe.codes(self._clock.wall() + LOOK_AHEAD, 0)
        if self.recipe.judge and codes != self._prepared:
            self._prepared = codes
            try:
                self.recipe.judge.prepare(codes)
            except InputError as error:
                log.error("the next code cannot be verified: %s", error)


def _answer_again(last: PlcChange, shown: PlcChange) -> str:
    """The refusal, if any, for a change id from before the restart. It is never obeyed twice."""
    if (shown.job_number, shown.lot) != (last.job_number, last.lot):
        return f"change id {last.change_id} has been used for another job or lot; send a new one"
    return last.refusal


def _cause(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"the job cannot be used: {error!r}"
