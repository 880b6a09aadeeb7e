import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from inspector.cli import main
from inspector.config.job import job_for_text, load_job
from inspector.errors import InputError

FONT = "name: tiny\nglyphs:\n  1: |\n" + "    .#.\n" * 5 + "  Ä: |\n" + "    #.#\n" * 5
JOB = """\
text:
  - EXP: {DD/MM/YYYY + 18 months}
  - {lot} {hh:mm}
variables: {lot: 0123}
calendar: {time_zone: Europe/Berlin}
"""


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("jobs/tiny.yaml", FONT)


def save(name, text):
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, "utf-8")
    return path


def run(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


@pytest.mark.parametrize(
    "source", ["text: [01, NO]", "text: 01|NO", "text: |\n  01\n  NO\n", "text:\n- '01' # A\n- NO"]
)
def test_lines_can_be_written_several_ways(source):
    assert load_job(save("a.yaml", source)).settings.text == ("01", "NO")


def test_a_font_file_is_found_beside_the_job_and_watched():
    job = load_job(save("jobs/cream.yaml", "text: 1Ä\nfont: tiny.yaml"))
    assert (job.name, [font.name for font in job.fonts]) == ("cream", ["tiny"])
    assert job.files == (Path("jobs/cream.yaml"), Path("jobs/tiny.yaml"))


def test_options_replace_the_files_text_and_font():
    path = save("jobs/a.yaml", "text: ABC\nfont: 5x7\nlimits: {min_quality: 0.7}")
    job = load_job(path, text="1|11", font="jobs/tiny.yaml")
    assert (job.settings.text, job.fonts[0].name) == (("1", "11"), "tiny")
    assert job.settings.limits.min_quality == 0.7
    with pytest.raises(InputError, match=r"^--text: the font tiny has no '2'"):
        load_job(path, text="2", font="jobs/tiny.yaml")


def test_without_a_font_those_that_have_every_character_are_tried():
    for_digits, for_lower_case = job_for_text("123").fonts, job_for_text("123 g").fonts
    assert for_lower_case == tuple(font for font in for_digits if "g" in font.glyphs)


def test_the_source_of_a_job_from_text_is_a_job_file():
    job = job_for_text("{DD}: 0123|NO", "5x7")
    assert load_job(save("a.yaml", job.source)).version == job.version


def test_the_version_follows_what_judges_and_nothing_else():
    source = "text: 1\nfont: tiny.yaml\n"
    version = load_job(save("jobs/a.yaml", source)).version
    assert load_job(save("jobs/b.yaml", f"# Note\n{source}version: 1")).version == version
    assert load_job(save("jobs/b.yaml", source + "limits: {min_quality: 0.97}")).version != version
    save("jobs/tiny.yaml", FONT.replace(".#.", "##.", 1))
    assert load_job(Path("jobs/a.yaml")).version != version


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("font: 5x7", "line 1: text: this key is required"),
        ("text: []", "line 1: text: the text is empty"),
        ("text:\n- A\n- {DD/MM/YYY}", "line 3: text item 2: in {DD/MM/YYY}"),
        ("font: tiny.yaml\ntext:\n- 1\n- {DD}", "line 4: text item 2: the font tiny has no '0'"),
        ("text: A\nfont: gone.yaml", "line 2: font: jobs/gone.yaml: no such font"),
        ("text: A\nvariables:\n  shift: A", "line 3: variables.shift: {shift} is built in"),
        ("text: A\ncounter:\n  start: 10000", "line 3: counter.start: 10000 does not fit"),
        ("text: A\ncalendar:\n  time_zone: Europe/Berln", "did you mean 'Europe/Berlin'?"),
        ("text: A\ncalendar:\n  time_zone: Europe", "'Europe' is not a time zone"),
        ("text: A\ncalendar:\n  date_rolls_at: 6", "write it like 06:00"),
        ("text: A\ncalendar:\n  month_letters: ABC", "there must be 12, not 3"),
        ("text: A\ncalendar:\n  shifts: {A: 6:00, B: 06:00}", "start at the same time"),
        ("text: {mm}\ncalendar:\n  tolerance_minutes: 6", "line 3: calendar.tolerance_minutes"),
    ],
)
def test_a_bad_job_is_refused_at_its_line(source, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        load_job(save("jobs/a.yaml", source))


def test_a_half_saved_job_loads_or_gets_a_message():
    refused = 0
    for length in range(len(JOB)):
        try:
            load_job(save("a.yaml", JOB[:length]), font="5x7")
        except InputError as error:
            assert "a.yaml" in str(error)
            refused += 1
    assert refused > len(JOB) / 2


@pytest.mark.parametrize("at", ["2025-12-28T14:09", "2025-12-28 14:09:59", "2025-12-28T13:09Z"])
def test_text_prints_the_lines_and_nothing_else(at):
    save("a.yaml", JOB)
    result = run("text", "--job", "a.yaml", "--at", at)
    assert (result.exit_code, result.output) == (0, "EXP: 28/06/2027\n0123 14:09\n")


def test_text_shows_every_code_that_would_pass():
    save("a.yaml", JOB)
    result = run("text", "--job", "a.yaml", "--at", "9:00", "--lot", "X", "--all")
    assert [line[-8:] for line in result.output.splitlines()] == [
        "|X 09:00",
        "|X 08:59",
        "|X 09:01",
    ]


@pytest.mark.parametrize("at", ["01/02/2027", "", "1:", "9999-12-31", "2027-02-30"])
def test_an_unclear_time_is_a_wrong_call(at):
    save("a.yaml", JOB)
    result = run("text", "--job", "a.yaml", "--at", at)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "--at" in result.stderr


def test_validate_tells_the_kind_of_file_from_its_content():
    save("a.yaml", JOB)
    save("s.yaml", "station: one\njob: a.yaml\ncamera: {kind: simulated}")
    result = run("validate", "jobs/tiny.yaml", "s.yaml")
    assert result.exit_code == 0
    assert re.findall(r"a good (\w+)", result.output) == ["font", "job", "station"]


def test_validate_reads_a_stations_jobs_and_goes_on_after_a_bad_file():
    save("a.yaml", JOB)
    save("b.yaml", "txet: A")
    save("s.yaml", "station: one\njob: a.yaml\njobs: {1: b.yaml}\ncamera: {kind: simulated}")
    save("f.yaml", FONT.replace("glyphs", "glyph"))
    result = run("validate", "s.yaml", "f.yaml")
    assert result.exit_code == 2
    assert "b.yaml, line 1: txet: unknown key; did you mean 'text'?" in result.stderr
    assert "f.yaml, line 2: glyph: unknown key; did you mean 'glyphs'?" in result.stderr
    assert "a good station" not in result.stdout
