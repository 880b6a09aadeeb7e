"""`inspector teach --zone`, and the commands that take its job."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from inspector.cli import main
from inspector.config.job import load_job
from rigs.shift import run

PRINT = Path(__file__).parents[2] / "fixtures/cases/two-places.png"
AT = "--at", "2025-12-28T10:00"
DRAFT = """# Line 3, cream
zones:
  date:
    text: EXP {DD/MM/YY + 18 months}
    search:
      region: [0, 0, 700, 200]  # above the seam
"""
LOT = "--zone", "lot", "--region", "450,300,450,200", "--text", "L{lot}", "--lot", "6358A2"


def teach(job, *options):
    return run("teach", PRINT, "--out", job, *AT, *options)


@pytest.fixture(scope="module")
def taught(tmp_path_factory):
    (job := tmp_path_factory.mktemp("taught") / "cream.yaml").write_text(DRAFT)
    for options in (("--zone", "date", "--text", "EXP 28/06/27"), LOT):
        result = teach(job, "--font", "5x7", *options)
        assert result.exit_code == 0, result.output
    return job


def test_each_zone_is_taught_and_the_file_keeps_its_fields_and_comments(taught):
    assert set(DRAFT.splitlines()) <= set(taught.read_text().splitlines())
    job = load_job(taught)
    assert [zone.job.settings.taught.name for zone in job.zones] == [
        "cream.date.taught.json",
        "cream.lot.taught.json",
    ]
    assert job.baseline["date/centre_y_px"][0] < 200 < job.baseline["lot/centre_y_px"][0]
    assert job.settings.fresh_lot
    assert run("text", "--job", taught, *AT).output == "EXP 28/06/27\nL6358A2\n"
    assert run("check", PRINT, "--job", taught, *AT).exit_code == 0
    late = run("check", PRINT, "--job", taught, "--at", "2025-12-29T10:00", "--json")
    assert (late.exit_code, json.loads(late.stdout)["failed_zones"]) == (1, ["date"])


def test_a_job_travels_with_every_zones_lesson_and_is_updated_there(taught, tmp_path):
    run("job", "export", taught, "--out", tmp_path / "a.zip")
    run("job", "import", tmp_path / "a.zip", "--to", tmp_path)
    copy = tmp_path / taught.name
    assert load_job(copy).version == load_job(taught).version
    assert teach(copy, "--zone", "lot", "--update").exit_code == 0
    assert [len(zone.job.taught.prints) for zone in load_job(copy).zones] == [1, 2]


def test_a_new_job_begins_with_its_first_zone(tmp_path):
    assert teach(tmp_path / "new.yaml", "--font", "5x7", *LOT).exit_code == 0
    assert run("check", PRINT, "--job", tmp_path / "new.yaml").exit_code == 0


def confirm(job, typed, *options):
    arguments = ["teach", PRINT, "--out", job, "--font", "5x7", *AT, *options]
    return CliRunner().invoke(main, list(map(str, arguments)), typed, catch_exceptions=False)


def test_zones_are_taught_with_no_text_each_from_its_own_region(tmp_path):
    job = tmp_path / "new.yaml"
    assert confirm(job, "\n", "--zone", "date", "--region", "0,0,700,200").exit_code == 0
    assert confirm(job, "\n", *LOT[:4], *LOT[6:]).exit_code == 0
    settings = load_job(job).settings
    assert (settings.lines, settings.fresh_lot) == (("EXP {DD/MM/YY + 18 months}", "L{lot}"), True)
    assert run("check", PRINT, "--job", job, *AT).exit_code == 0
    assert run("check", PRINT, "--job", job, "--at", "2025-12-29T10:00").exit_code == 1


def test_a_proposal_follows_the_jobs_calendar_and_may_not_change_another_zone(tmp_path):
    draft = "zones: {label: {barcode: 'X{lot}'}}\nvariables: {lot: A1}\n"
    (job := tmp_path / "a.yaml").write_text(draft := draft + "calendar: {date_rolls_at: '11:00'}\n")
    result = confirm(job, "\n", *LOT[:4], *LOT[6:])
    assert (result.exit_code, job.read_text()) == (2, draft)
    assert "needs other variables than the zones" in result.output
    assert confirm(job, "\n", "--zone", "date", "--region", "0,0,700,200").exit_code == 0
    assert set(run("text", "--job", job, *AT).output.splitlines()) == {"XA1", "EXP 28/06/27"}


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (("--text", "L6358A2", "--update"), "has zones (date, lot): teach one, with --zone"),
        (("--zone", "new"), "or confirm a reading"),
        (("--zone", "../a", "--text", "A"), "a zone's name is"),
        (("--zone", "lot", "--text", "L6358A3"), "nothing was taught"),
        (("--zone", "lot", "--region", "1,2,3"), "is not a region"),
        (("--zone", "lot", "--region", "850,450,40,40"), "outside the zone's region"),
        (("--region", "0,0,99,99", "--text", "A"), "name one with --zone"),
    ],
)
def test_a_refused_lesson_changes_nothing(taught, options, complaint):
    before = {path: path.read_bytes() for path in taught.parent.iterdir()}
    result = teach(taught, *options)
    assert (result.exit_code, complaint in result.output) == (2, True), result.output
    assert {path: path.read_bytes() for path in taught.parent.iterdir()} == before


def test_a_lesson_never_turns_one_kind_of_job_into_the_other(tmp_path):
    (plain := tmp_path / "plain.yaml").write_text("text: A")
    assert "has no zones" in teach(plain, *LOT).output
    (zoned := tmp_path / "zoned.yaml").write_text("zones: {lot: {barcode: A}}")
    assert "needs no teaching" in teach(zoned, *LOT).output
    assert "has zones" in teach(zoned, "--text", "EXP 28/06/27", "--font", "5x7").output
    assert zoned.read_text() == "zones: {lot: {barcode: A}}"
