"""A character that no font has is learnt from the lesson."""

from dataclasses import replace

import numpy as np
import pytest

from inspector.fonts.catalogue import load_font
from inspector.fonts.font import Glyph
from tests.teach.coder import FONT, lesson, passes, printed, taught, teach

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
