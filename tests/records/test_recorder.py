import sqlite3
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from inspector.config.records import RecordSettings
from inspector.errors import InputError
from inspector.events import Fault, FaultKind, Reset, SettingsChange, Uninspected
from inspector.files.images import read_image
from inspector.records import album, database, lot_ends, recorder
from inspector.records.archive import Selection, open_archive
from rigs.shift import (
    BAD,
    NOISE,
    column,
    product,
    record,
    restore,
    run,
    started,
    wait_until,
)

NOW = datetime.now(UTC)
USED_BYTES = (
    "SELECT 4096 * (page_count - freelist_count) FROM pragma_page_count, pragma_freelist_count"
)
NOTHING_DROPPED = {"products": 0, "events": 0, "images": 0}


@pytest.fixture(autouse=True)
def _brisk(monkeypatch):
    monkeypatch.setattr(recorder, "WRITE_EVERY_S", 0.01)


def pictured(folder):
    return [int(path.name.split("-")[1]) for path in sorted(folder.glob("images/*/*Z-*.png"))]


def test_every_kind_of_event_is_stored(tmp_path):
    events = [
        SettingsChange(NOW, "cream", "v1", "text: L8", "+text: L8"),
        product(1),
        product(2, BAD, lot="'; DROP TABLE products --", job="cr\udce8me", count=7),
        product(3, Uninspected.LOST_FRAME),
        Fault(NOW, FaultKind.REJECTS_IN_A_ROW, "2 in a row"),
        Reset(NOW, "the page"),
        SettingsChange(NOW, "cream", "v1", "txet", "", error="unknown key"),
    ]
    assert record(tmp_path, events).dropped() == NOTHING_DROPPED
    with open_archive(tmp_path) as archive:
        products, stored = list(archive.products(Selection())), list(archive.events(Selection()))
    assert [(p.number, p.verdict, p.reasons, p.quality) for p in products] == [
        (1, "pass", "", 0.9),
        (2, "reject", "wrong_character", 0.2),
        (3, "reject", "lost_frame", None),
    ]
    assert (products[1].lot, products[1].job, products[1].count) == (events[2].lot, "cr?me", 7)
    assert [event[1:-1] for event in stored] == [
        ("change", "cream", "+text: L8", "v1", "text: L8"),
        ("fault", "rejects_in_a_row", "2 in a row", "", ""),
        ("reset", "the page", "", "", ""),
        ("refused_change", "cream", "unknown key", "", ""),
    ]


def test_numbers_go_on_from_the_last_run(tmp_path):
    assert record(tmp_path, [product(41), product(42)]).last_product_number() == 0
    assert record(tmp_path, []).last_product_number() == 42


def test_every_reject_and_a_sample_of_passes_keep_an_exact_picture(tmp_path):
    passes = [product(n, pixels=NOISE) for n in range(1, 8)]
    record(tmp_path, [*passes, product(8, BAD, pixels=NOISE)], pass_image_every=3)
    assert pictured(tmp_path) == [1, 4, 7, 8]
    assert np.array_equal(read_image(next(tmp_path.glob("images/*/*-8-reject.png"))), NOISE)


def test_each_lot_keeps_the_pictures_of_its_first_and_last_pack(tmp_path):
    lots = enumerate("AAAABCCCAAA", 1)
    packs = [product(n, lot=lot, pixels=NOISE) for n, lot in lots]
    packs[5] = product(6, Uninspected.LOST_FRAME, lot="C")
    record(tmp_path, packs)
    assert sorted(pictured(tmp_path)) == [1, 4, 5, 7, 8, 9, 11]
    with open_archive(tmp_path) as archive:
        found = [p.number for p in archive.products(Selection()) if archive.picture(p)]
    assert found == [1, 4, 5, 7, 8, 9, 11]


def test_the_last_picture_is_kept_at_a_changeover_or_once_the_line_stands(tmp_path, monkeypatch):
    running = started(tmp_path)
    packs = [product(n, pixels=NOISE) for n in range(1, 6)]
    for event in (*packs[:3], SettingsChange(NOW, "cream", "v1", "", ""), *packs[3:]):
        running.observe(event)
    wait_until(lambda: pictured(tmp_path) == [1, 3])
    monkeypatch.setattr(lot_ends, "IDLE_S", 0)
    wait_until(lambda: pictured(tmp_path) == [1, 3, 5])
    running.close()


def test_pictures_can_be_turned_off(tmp_path):
    kept = record(tmp_path, [product(1, BAD, pixels=NOISE)], max_images_mb=0)
    assert (pictured(tmp_path), kept.dropped()) == ([], NOTHING_DROPPED)


def test_the_oldest_pictures_give_way_across_runs(tmp_path):
    days = {n: NOW - timedelta(days=5 - n // 2, seconds=-n) for n in range(1, 10)}
    rejects = [product(n, BAD, pixels=NOISE, seen_at=at) for n, at in days.items()]
    record(tmp_path, rejects[:6], max_images_mb=0.045)
    record(tmp_path, rejects[6:], max_images_mb=0.045)
    assert pictured(tmp_path) == [6, 7, 8, 9]


def test_what_is_too_old_is_deleted_and_other_files_are_left(tmp_path):
    ages = {1: timedelta(days=20), 2: timedelta(hours=49), 3: timedelta(hours=47)}
    rejects = [product(n, BAD, pixels=NOISE, seen_at=NOW - age) for n, age in ages.items()]
    others = [Reset(NOW - ages[1], "x"), SettingsChange(NOW - ages[1], "cream", "v1", "", "")]
    record(tmp_path, rejects + others)
    oldest = min(tmp_path.glob("images/*"))
    for name in ("mine.png", ".0123.part"):
        (oldest / name).touch()
    record(tmp_path, [], keep_days=10, keep_images_days=2)
    assert column(tmp_path, "SELECT number FROM products") == [2, 3]
    assert column(tmp_path, "SELECT kind FROM events") == ["change"]
    assert pictured(tmp_path) == [3]
    assert [path.name for path in oldest.iterdir()] == ["mine.png"]


def test_pictures_are_kept_after_someone_clears_the_folder(tmp_path):
    running = started(tmp_path, max_images_mb=0.025)
    for number in range(1, 7):
        running.observe(product(number, BAD, pixels=NOISE))
        wait_until(lambda number=number: number in pictured(tmp_path))
        if number == 3:
            (tmp_path / "images").rename(tmp_path / "bin")
    running.close()
    assert (pictured(tmp_path), running.dropped()) == ([5, 6], NOTHING_DROPPED)


def test_the_database_stays_within_its_size(tmp_path):
    for first in range(0, 40_000, 8_000):
        running = started(tmp_path, max_database_mb=1)
        for number in range(first, first + 8_000):
            running.observe(product(number))
        wait_until(lambda n=number: column(tmp_path, "SELECT max(number) FROM products") == [n])
        wait_until(lambda: column(tmp_path, USED_BYTES)[0] <= 1e6)
        running.close()
    numbers = column(tmp_path, "SELECT number FROM products ORDER BY id")
    assert len(numbers) > 4_000
    assert numbers == list(range(40_000 - len(numbers), 40_000))
    assert (tmp_path / "records.sqlite3").stat().st_size < 2.5e6


def test_a_stalled_database_never_holds_the_station_and_losses_are_on_record(tmp_path):
    running, extra = started(tmp_path), 25
    with closing(sqlite3.connect(tmp_path / "records.sqlite3")) as blocker:
        blocker.execute("BEGIN IMMEDIATE")
        for number in range(recorder.MAX_WAITING_PRODUCTS + extra):
            running.observe(product(number))
        running.observe(Fault(NOW, FaultKind.REJECT_RATE, "too many"))
        assert running.dropped() == NOTHING_DROPPED | {"products": extra}
        assert running.trouble
    wait_until(lambda: column(tmp_path, "SELECT 1 FROM events WHERE kind = 'fault'"))
    running.close()
    assert column(tmp_path, "SELECT count(*) FROM products") == [recorder.MAX_WAITING_PRODUCTS]
    assert "25 records could not be stored" in column(tmp_path, "SELECT detail FROM events")
    assert "may be short" in run("report", tmp_path).output


@pytest.mark.parametrize(("rejects", "compressed"), [(2, True), (8, False)])
def test_a_flood_of_rejects_is_stored_whole_but_uncompressed(tmp_path, rejects, compressed):
    pixels = np.tile(np.arange(250, dtype=np.uint8), (1000, 4))
    running = recorder.Recorder(tmp_path, RecordSettings(min_free_mb=0))
    for number in range(rejects):
        running.observe(product(number, BAD, pixels=pixels))
    running.start()
    running.close()
    files = list(tmp_path.glob("images/*/*.png"))
    assert [file.stat().st_size < pixels.nbytes for file in files] == [compressed] * rejects
    assert all(np.array_equal(read_image(file), pixels) for file in files)


def test_stalled_pictures_do_not_hold_the_rows(tmp_path, monkeypatch):
    go, write = threading.Event(), album.write_atomically
    monkeypatch.setattr(album, "write_atomically", lambda *a: go.wait() and write(*a))
    monkeypatch.setattr(recorder, "MAX_WAITING_IMAGE_BYTES", 3 * NOISE.nbytes)
    running = started(tmp_path)
    for number in range(5):
        running.observe(product(number, BAD, pixels=NOISE))
    wait_until(lambda: column(tmp_path, "SELECT count(*) FROM products") == [5])
    go.set()
    running.close()
    assert (pictured(tmp_path), running.dropped()["images"]) == ([0, 1, 2], 2)


@pytest.mark.parametrize("version", range(1, len(database.MIGRATIONS) + 1))
def test_an_archive_of_each_version_is_read_and_left_as_it_is(tmp_path, version):
    restore(tmp_path, version)
    before = (tmp_path / "records.sqlite3").read_bytes()
    outputs = "--out", tmp_path / "a.html", "--out", tmp_path / "a.csv"
    assert run("report", tmp_path, "--lot", 8, *outputs).output.startswith("3 products: 1 passed")
    assert (tmp_path / "records.sqlite3").read_bytes() == before


@pytest.mark.parametrize("version", range(1, len(database.MIGRATIONS) + 1))
def test_a_station_carries_on_from_each_version(tmp_path, version):
    restore(tmp_path, version)
    assert record(tmp_path, [product(4)]).last_product_number() == 3
    result = run("report", tmp_path, "--out", tmp_path / "a.html", "--out", tmp_path / "a.csv")
    assert result.output.startswith("4 products: 2 passed, 2 rejected")


def test_a_migration_runs_once_and_wholly_or_not_at_all(tmp_path, monkeypatch):
    restore(tmp_path, 1)
    released, addition = database.MIGRATIONS, "ALTER TABLE products ADD weight DEFAULT 5;"
    monkeypatch.setattr(database, "MIGRATIONS", (*released, f"{addition} NONSENSE;"))
    with pytest.raises(InputError, match="NONSENSE"):
        started(tmp_path)
    monkeypatch.setattr(database, "MIGRATIONS", (*released, addition))
    record(tmp_path, [])
    record(tmp_path, [])
    assert column(tmp_path, "SELECT weight FROM products") == [5, 5, 5]


def test_newer_records_are_refused(tmp_path):
    column(tmp_path, "PRAGMA user_version = 99")
    with pytest.raises(InputError, match="version 99 are newer"):
        started(tmp_path)
    assert "version 99 are newer" in run("report", tmp_path).stderr


def test_a_damaged_database_is_named_and_left_alone(tmp_path):
    (tmp_path / "records.sqlite3").write_text("not records " * 100)
    with pytest.raises(InputError, match=r"records\.sqlite3: .*not a database"):
        started(tmp_path)
    assert run("report", tmp_path).exit_code == 2
    assert (tmp_path / "records.sqlite3").read_text() == "not records " * 100
