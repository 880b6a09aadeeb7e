"""Events for the tests of records."""

import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
from click.testing import CliRunner

from inspector.cli import main
from inspector.config.records import RecordSettings
from inspector.events import Outcome
from inspector.records.recorder import Recorder
from inspector.vision.verdict import CharacterVerdict, Finding, Reason, Verdict

GOOD = Verdict("L8", 0.9, ())
_WRONG = Finding(Reason.WRONG_CHARACTER, "line 1, character 2: expected 8, reads as 3")
_BOX = ((10.0, 10.0), (30.0, 10.0), (30.0, 50.0), (10.0, 50.0))
BAD = Verdict("L8", 0.2, (_WRONG,), (CharacterVerdict(0, 1, "8", 0.2, _BOX, (_WRONG,)),))
NOISE = np.random.default_rng(0).integers(0, 256, (100, 100), np.uint8)
"""It does not compress, so its file takes about 10 kB."""
FOR_EVER = {"keep_days": 36_500, "keep_images_days": 36_500, "min_free_mb": 0}


def product(number, result=GOOD, **changes):
    outcome = Outcome(number, datetime.now(UTC), result, "L8", "cream", "v1", lot="8")
    return replace(outcome, **changes)


def started(folder, **settings):
    recorder = Recorder(folder, RecordSettings(**FOR_EVER | settings))
    recorder.start()
    return recorder


def record(folder, events, **settings):
    recorder = started(folder, **settings)
    for event in events:
        recorder.observe(event)
    recorder.close()
    return recorder


def column(folder, query):
    with closing(sqlite3.connect(folder / "records.sqlite3")) as connection:
        return [row[0] for row in connection.execute(query)]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
