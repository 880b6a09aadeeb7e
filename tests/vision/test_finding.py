"""Where the code is found, and what is said when it is not."""

from unittest import mock

import cv2
import numpy as np
import pytest

from inspector.config.job import job_for_text
from inspector.config.search import Search
from inspector.message.code import Code
from inspector.vision import verifier
from inspector.vision.verdict import Reason
from tests.vision.drawn import GROUND, INK, PITCH_PX, dots_of, printed, sized_verifier

TEXT = "EXP 28/06/27|L8365B 14:09"


def reasons(pixels, judge=None):
    judge = judge or verifier.Verifier(job_for_text(TEXT))
    return judge.verify(pixels, [Code.literal(TEXT)]).reasons


@pytest.mark.parametrize(("pitch_px", "size"), [(3.5, (3648, 5472)), (5, (6000, 8600))])
def test_fine_print_is_found_in_a_large_frame(pitch_px, size):
    zoom = pitch_px / PITCH_PX
    code = cv2.resize(printed(dots_of(TEXT)), None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA)
    pixels = np.full(size, GROUND, np.uint8)
    pixels[size[0] // 2 :, size[1] // 2 :][: len(code), : code.shape[1]] = code
    assert reasons(pixels) == ()


def test_a_code_just_outside_the_region_is_not_taken_for_no_print():
    judge = sized_verifier(TEXT, search=Search(region=(100, 100, 700, 300)))
    blank = np.full((800, 1200), GROUND, np.uint8)
    assert reasons(printed(dots_of(TEXT), on=blank.copy(), at=(200, 440)), judge) == (
        Reason.CUT_OFF,
    )
    assert reasons(blank, judge) == (Reason.NO_PRINT,)


@pytest.mark.parametrize("radius_px", [13, 25, 45])
def test_a_pale_code_with_one_black_blot_is_not_taken_for_no_print(radius_px):
    pixels = cv2.circle(
        printed(dots_of(TEXT), ink=GROUND - 50), (300, 90), radius_px, INK, cv2.FILLED
    )
    assert reasons(pixels)
    assert Reason.NO_PRINT not in reasons(pixels)


@pytest.mark.parametrize(
    ("text", "passed"), [("14:07 0103", True), ("14:17 0103", False), (" ", False)]
)
def test_a_print_is_found_and_registered_once_however_many_codes_are_accepted(text, passed):
    codes = [Code.literal(f"14:{m:02d} {n:04d}") for m in range(11) for n in range(100, 106)]
    with mock.patch.object(verifier, "find_print", wraps=verifier.find_print) as search:
        verdict = verifier.Verifier(job_for_text("0")).verify(printed(dots_of(text)), codes)
    assert (verdict.passed, search.call_count) == (passed, 1)
    assert verdict.text == (text if passed else str(codes[0]))


def test_stretched_print_is_found_though_a_wide_gap_parts_its_words():
    words = printed(dots_of("F16350     02/21"))
    stretched = cv2.resize(words, None, fx=1.8, fy=1)
    judge = verifier.Verifier(job_for_text("0"))
    assert judge.verify(stretched, [Code.literal("F16350 02/21")]).passed
