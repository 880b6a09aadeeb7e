"""Records come before changes."""

import re
import sqlite3
from contextlib import closing

import pytest

from inspector.config.http import HttpSettings
from inspector.config.records import RecordSettings
from inspector.errors import InputError
from inspector.events import Entry, EntryKind, Reset
from inspector.records.recorder import Recorder
from inspector.station.clock import Clock
from inspector.station.journal import Journal
from rigs.shift import column
from rigs.station.shades import BAD, picture
from tests.station.bench import NOON
from tests.station.site import Site

JOB = "text: L{lot} {size}\nfont: 5x7\nvariables: {lot: 1, size: S}\n"
STRICT = {"access": {"users": "users.json"}, "faults": {"rejects_in_a_row": 1}}


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path, JOB, **STRICT)


def test_a_change_is_stored_while_the_old_value_still_runs(site):
    store, running = site.book.store, []
    site.book.store = lambda *events: running.append(site.status.lot) or store(*events)
    site.set_lot("2")
    assert (running, site.book.stored[-1].difference) == (["1"], "lot: 1 -> 2")


def test_with_users_nothing_changes_unrecorded_but_a_fault_clears_and_a_start_runs(site):
    site.passes(picture(BAD))
    site.book.writable = False
    with pytest.raises(InputError, match="cannot be recorded"):
        site.set_lot("2")
    site.command(change_id=1, job=1)
    site.command(change_id=0)
    site.save(JOB.replace("L", "M"))
    site.reset()
    assert (site.status.expected, site.status.fault) == (("L1 S",), None)
    site.book.writable = True
    site.wait(3)
    assert site.status.expected == ("M1 S",)
    site.book.writable = False
    site.restart()
    assert site.status.ready


def test_without_users_a_change_goes_ahead_and_its_record_waits(tmp_path):
    site = Site(tmp_path, JOB)
    site.book.writable = False
    site.set_lot("2")
    assert (site.status.lot, site.events[-1].stored) == ("2", False)


def test_a_change_that_is_recorded_but_cannot_be_saved_is_taken_back_on_record(site):
    site.disk = "read-only"
    with pytest.raises(InputError, match="cannot be saved"):
        site.set_lot("2")
    assert "was not made" in site.events[-1].error


def test_a_cleared_latch_is_not_saved_before_its_record(site):
    site.passes(picture(BAD))
    site.remember()
    site.reset()
    site.book.observe(site.events[-1])
    site.remember()
    assert isinstance(site.book.stored[-1], Reset)


def test_variables_outlive_a_restart_and_a_lot_and_end_with_the_product(site):
    site.core.jobs.set_variables({"size": " XL "}, "a person")
    site.set_lot("2")
    site.restart()
    assert site.status.expected == ("L2 XL",)
    site.save(JOB.replace("L", "M"))
    assert site.status.expected == ("M1 S",)


def test_what_a_locked_database_refused_is_never_stored_later(tmp_path):
    recorder = Recorder(tmp_path, RecordSettings())
    recorder.start()
    assert recorder.store(Entry(NOON, EntryKind.RELEARN, "first"))
    with closing(sqlite3.connect(tmp_path / "records.sqlite3")) as other:
        other.execute("BEGIN IMMEDIATE")
        assert not recorder.store(Entry(NOON, EntryKind.RELEARN, "refused"))
    recorder.close()
    assert column(tmp_path, "SELECT who FROM events") == ["first"]


def test_stock_is_recorded_only_when_it_differs(tmp_path):
    for limit in (5, 5, 0):
        recorder = Recorder(tmp_path, RecordSettings())
        recorder.start()
        values = {"name": "a: b\nc", "faults": {"in_a_row": limit}}
        Journal(recorder, Clock()).take_stock(EntryKind.STATION_FILE, "", values)
        recorder.close()
    details = column(tmp_path, "SELECT detail FROM events")
    assert details == ["The first on record.", "faults.in_a_row: 5 -> 0"]


def test_a_changed_secret_is_on_record_but_not_the_secret(tmp_path):
    for token in ("xyzzy-one", "xyzzy-one", "xyzzy-two"):
        recorder, http = Recorder(tmp_path, RecordSettings()), HttpSettings(token=token)
        recorder.start()
        values = http.model_dump(mode="json", context={"mark": recorder.mark})
        Journal(recorder, Clock()).take_stock(EntryKind.STATION_FILE, "", values)
        recorder.close()
    _, change = column(tmp_path, "SELECT detail FROM events")
    assert re.fullmatch(r"token: secret \w{8} -> secret \w{8}", change)
    assert "xyzzy" not in str(column(tmp_path, "SELECT source FROM events"))
