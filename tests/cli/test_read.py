import json
from pathlib import Path

import cv2
import numpy as np
import pytest
from click.testing import CliRunner

import inspector
from inspector.cli import main
from inspector.files.images import read_image, write_image
from tests.vision.typeset import typeset

FIXTURES = Path(__file__).parents[2] / "fixtures"
GOOD, TEXT = FIXTURES / "prints/00000-plain-good.png", "EXP 28/06/27|L8365B"


def test_each_image_has_one_object_whatever_became_of_it(tmp_path):
    noise = np.random.default_rng(1).normal(180, 6, (300, 500)).astype(np.uint8)
    write_image(blank := tmp_path / "blank.png", noise)
    images = [str(GOOD), str(blank), "absent.png"]
    result = CliRunner().invoke(main, ["read", *images, "--json"])
    read = [json.loads(line) for line in result.stdout.splitlines()]
    assert [(r["image"], r["text"]) for r in read] == list(zip(images, [TEXT, "", ""], strict=True))
    assert (result.exit_code, "absent.png" in result.stderr) == (2, True)
    assert CliRunner().invoke(main, ["read", str(blank)]).exit_code == 1


@pytest.mark.parametrize("turn", [cv2.ROTATE_90_CLOCKWISE, cv2.ROTATE_180])
def test_a_light_print_is_read_any_way_round(turn):
    assert inspector.read(cv2.rotate(255 - read_image(GOOD), turn)).text == TEXT


def test_solid_lines_of_two_sizes_are_read():
    assert inspector.read(typeset("BB 17.03.2028", "LOT 4592", sizes=(52, 40))).text == (
        "BB 17.03.2028|LOT 4592"
    )


def test_a_character_between_two_others_is_marked(tmp_path):
    three, eight = (typeset(f"2027 4{digit}5").astype(float) for digit in "38")
    blends = [(three + share * (eight - three)).astype(np.uint8) for share in np.arange(0, 1, 0.12)]
    read = [inspector.read(each, font="sans") for each in blends]
    assert (read[0].unsure, read[-1].text) == ((), "2027 485")
    doubtful = next(b for b, each in zip(blends, read, strict=True) if each.unsure == ((0, 6),))
    write_image(image := tmp_path / "a.png", doubtful)
    result = CliRunner().invoke(main, ["read", str(image), "--font", "sans"])
    assert (result.exit_code, result.stdout.splitlines()[2]) == (0, "        ^  unsure")


@pytest.mark.parametrize("text", ["EXQ 38/16/27", "L 472 B 15.37", "F3B 29:68 4-15"])
def test_a_clear_print_is_read_as_it_stands_however_odd(text):
    assert inspector.read(typeset(text)).text == text


def test_small_print_beside_a_code_is_left_out():
    lines = "Use by", "29 FEB", "L 472 B 15:37", "Keep refrigerated"
    assert inspector.read(typeset(*lines, sizes=(26, 56, 44, 26))).text == "29 FEB|L 472 B 15:37"


def test_the_smallest_frame_has_no_code():
    assert inspector.read(np.zeros((16, 16), np.uint8)).text == ""


def test_a_font_without_digits_is_refused(tmp_path):
    (font := tmp_path / "font.yaml").write_text('name: bars\nglyphs: {I: "#\\n#\\n#\\n#\\n#"}')
    result = CliRunner().invoke(main, ["read", str(GOOD), "--font", str(font)])
    assert (result.exit_code, "the font bars has no digits" in result.stderr) == (2, True)
