"""A character that no font has is learnt from the lesson."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from inspector.config.job import load_job
from inspector.files.images import read_image, write_image
from inspector.fonts.catalogue import load_font
from inspector.fonts.font import Glyph
from tests.teach.coder import FONT, inspector, lesson, passes, printed, taught, teach

DRAWINGS = {
    "合": "...#... ..#.#.. .#...#. #.###.# ....... .#####. .#####.",
    "日": "##### #...# #...# ##### #...# #...# #####",
    "月": ".#### .#..# .#### .#..# .#### .#..# #..##",
}
DOTS = {c: np.array([list(row) for row in rows.split()]) == "#" for c, rows in DRAWINGS.items()}
CODER = replace(
    FONT, glyphs={**FONT.glyphs, **{c: (Glyph.from_dots(c, dots),) for c, dots in DOTS.items()}}
)
TEXT = "合L8365|06月28日"


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new")
    result = taught(folder / "job.yaml", *lesson(folder, TEXT, font=CODER), text=TEXT)
    assert "No font has 合 日 月" in result.output
    return folder / "job.yaml"


def test_each_is_drawn_as_it_is_printed_wherever_it_stands(job):
    font = load_font(job.with_suffix(".font.yaml"))
    assert {c: font.glyphs[c][0].dots.tolist() for c in DOTS} == {
        c: dots.tolist() for c, dots in DOTS.items()
    }


@pytest.mark.parametrize("said", [TEXT, "日L8365|06月28日", "合L8365|06日28月", "合L8365|06月28"])
def test_only_the_right_characters_pass(job, tmp_path, said):
    image = printed(tmp_path / "a.png", said, seed=7, font=CODER)
    assert passes(job, image, TEXT) == (said == TEXT)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [("合L8365", "no print shows ink where the text has '合'"), ("合格|L8365", "fewer than 2")],
)
def test_one_that_cannot_be_found_is_refused(tmp_path, text, complaint):
    image = printed(tmp_path / "a.png", "L8365")
    result = teach(tmp_path / "job.yaml", image, "--font", "5x7", text=text)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [image])
    assert complaint in result.output


@pytest.mark.parametrize(
    "draft", ["zones: {lot: {text: A, font: f.yaml}}", "font: f.yaml\nzones: {lot: {text: A}}"]
)
def test_a_zone_keeps_the_font_file_that_draws_it(tmp_path, draft):
    rows = "".join(f"    {row}\n" for row in DRAWINGS["合"].split())
    (tmp_path / "f.yaml").write_text(f"name: f\nextends: 5x7\nglyphs:\n  合: |\n{rows}")
    (job := tmp_path / "job.yaml").write_text(draft)
    prints = lesson(tmp_path, "合124", font=CODER)
    assert "No font has" not in taught(job, *prints, "--zone", "lot", text="合124").output
    assert load_job(job).zones[0].job.settings.font == "f.yaml"


ZONED = """variables: {plant: B7}
calendar: {date_rolls_at: '11:00'}
zones:
  lot:
    text: 合{plant}{DD}
    search: {mirrored: true, region: [0, %d, %d, %d]}
"""


@pytest.mark.parametrize("said", [("--text", "合{plant}{DD}"), ()])
def test_a_zones_is_drawn_as_its_job_says_to_read_it(tmp_path, said):
    """Above the zone stands the same text, with another character."""
    own, other = (
        read_image(printed(tmp_path / "a.png", text, font=CODER)) for text in ("合B727", "日B727")
    )
    height, width = own.shape
    other = cv2.resize(other, (width, height))
    write_image(image := tmp_path / "a.png", np.fliplr(np.vstack([other, other, own])).copy())
    (job := tmp_path / "job.yaml").write_text(ZONED % (2 * height, width, height))
    at = "--at", "2027-06-28T10:00"
    result = inspector("teach", image, "--out", job, "--zone", "lot", *at, *said)
    assert result.exit_code == 0, result.output
    [glyph] = load_job(job).zones[0].job.fonts[0].glyphs["合"]
    assert glyph.dots.tolist() == DOTS["合"].tolist()
