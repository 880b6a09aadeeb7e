"""A job that knows its print's size lays each line in a band, and must judge as any other does."""

from unittest import mock

import numpy as np
import pytest
import yaml

from inspector.config.job import job_for_text
from inspector.config.search import Search
from inspector.message.code import Code
from inspector.teach.lesson import Example
from inspector.teach.teacher import teach
from inspector.vision.locate import find
from inspector.vision.verdict import Reason
from inspector.vision.verifier import Verifier
from tests.vision.drawn import GROUND, PITCH_PX, dots_of, printed, sized_verifier

TEXT = "EXP 28/06/27|L8365B 14:09"


def verify(pixels, text=TEXT):
    """The verdict, and whether the whole code had to be sought."""
    with mock.patch.object(find, "segment", wraps=find.segment) as search:
        return sized_verifier(text).verify(pixels, [Code.literal(text)]), search.called


@pytest.mark.parametrize("text", [TEXT, "L8365B", "A4|EXP 28/06/27|14:09", "0808 88|8080 00"])
@pytest.mark.parametrize("quarters", range(4))
def test_a_good_print_needs_no_search_and_each_character_is_in_its_place(text, quarters):
    upright = printed(dots_of(text))
    marker = np.zeros_like(upright)
    marker[67 + 10 * PITCH_PX * text.count("|"), 77] = 1
    verdict, sought = verify(np.rot90(upright, quarters).copy(), text)
    assert (verdict.passed, verdict.quality > 0.9) == (True, True)
    assert not sought or quarters % 2
    first = next(c for c in verdict.characters if c.line == text.count("|"))
    due = np.argwhere(np.rot90(marker, quarters))[0, ::-1]
    np.testing.assert_allclose(first.corners[0][quarters % 2 - 1], due[quarters % 2 - 1], atol=1)


@pytest.mark.parametrize(
    ("actual", "reason"),
    [
        ("EXP 28/08/27|L8365B 14:09", Reason.WRONG_CHARACTER),
        ("EXP 28/06/27|L83 5B 14:09", Reason.MISSING_CHARACTER),
        ("EXP 28/06/271|L8365B 14:09", Reason.EXTRA_CHARACTER),
        ("EXP 28/06/27|L8365B 14:098B8", Reason.EXTRA_CHARACTER),
        ("EXP 28/06/27|L8365B 14:09 8", Reason.EXTRA_CHARACTER),
        ("  EXP 28/06/27|8 L8365B 14:09", Reason.EXTRA_CHARACTER),
        ("EXP 28/06/27", Reason.MISSING_LINE),
        ("L8365B 14:09|EXP 28/06/27", Reason.MISSING_LINE),
    ],
)
def test_each_fault_is_named(actual, reason):
    pack = np.full((260, 800), GROUND, np.uint8)
    assert reason in verify(printed(dots_of(actual), on=pack, at=(140, 70)))[0].reasons


def test_one_line_cannot_stand_for_two_of_the_same_text():
    assert not verify(printed(dots_of("L8365B")), "L8365B|L8365B")[0].passed


def test_lines_that_are_unevenly_spaced_are_still_found():
    text = "EXP 28/06/27|L8365B 14:09|NET 400 G 12"
    dots = np.insert(dots_of(text), [18] * 8, False, axis=0)
    verdict, sought = verify(printed(dots), text)
    assert (verdict.passed, sought) == (True, True)


@pytest.mark.parametrize("sag_pitches", [1, 2, 3, 5])
def test_a_line_that_bends_out_of_its_band_passes(sag_pitches):
    level = np.pad(dots_of(TEXT), ((0, sag_pitches), (0, 0)))
    cells = np.array_split(level, range(7, level.shape[1], 7), axis=1)
    sags = np.linspace(-1, 1, len(cells)) ** 2 * sag_pitches
    pixels = printed(np.zeros_like(level))
    for number, (cell, sag) in enumerate(zip(cells, sags, strict=True)):
        printed(cell, on=pixels, at=(80 + 7 * PITCH_PX * number, 70 + round(sag * PITCH_PX)))
    assert verify(pixels)[0].passed


def test_a_logo_many_times_as_wide_as_a_character_passes(tmp_path):
    logo = np.ones((7, 32), bool)
    logo[1:-1, 1:-1] = False
    shapes = {"@": logo} | {digit: dots_of(digit) for digit in "2804"}
    glyphs = {
        character: "\n".join("".join(".#"[dot] for dot in row) for row in dots.astype(int))
        for character, dots in shapes.items()
    }
    (font := tmp_path / "logo.yaml").write_text(yaml.safe_dump({"name": "logo", "glyphs": glyphs}))
    text, digits = "2804" * 4, np.pad(dots_of("2804" * 4), ((0, 0), (0, 2)))
    verifier = sized_verifier(text + "@", str(font))
    assert verifier.verify(printed(np.hstack([digits, logo])), [Code.literal(text + "@")]).passed


@pytest.mark.parametrize(
    ("search", "artwork_at"),
    [
        (Search(pitch_across_px=(3, 12), pitch_down_px=(3, 12)), (600, 190)),
        (Search(pitch_down_px=(5.4, 6.6)), (620, 70)),
    ],
)
def test_a_very_short_line_does_not_settle_the_pose(search, artwork_at):
    text = "1|EXP 28/06/27"
    pixels = printed(dots_of(text), on=np.full((300, 900), GROUND, np.uint8))
    printed(dots_of("8B8"), on=pixels, at=artwork_at)
    assert sized_verifier(text, search=search).verify(pixels, [Code.literal(text)]).passed


@pytest.mark.parametrize("spaces", [4, 7])
def test_a_taught_print_is_found_across_a_wide_gap(spaces):
    code = Code.literal("31.07.25 31.07.26")
    pixels = printed(dots_of(str(code).replace(" ", " " * spaces)))
    lesson = [Example(str(shift), np.roll(pixels, shift, 1), code) for shift in range(3)]
    assert Verifier(teach(lesson, job_for_text(str(code))).job).verify(pixels, [code]).passed
