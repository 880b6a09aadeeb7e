"""Each part of the scorer, on prints in which the answer is known."""

import cv2
import numpy as np
import pytest

from inspector.config.job import job_for_text
from inspector.fonts.catalogue import load_font
from inspector.message.code import Code
from inspector.vision.score.close_calls import elastic_misfit
from inspector.vision.score.confusables import confusables_of
from inspector.vision.score.topology import drift_of
from inspector.vision.templates.render import render
from inspector.vision.templates.typeface import Model, Typeface
from inspector.vision.verifier import Verifier
from tests.vision.drawn import GROUND, INK, PITCH_PX, dots_of, printed

TEXT, AT = "L240871 55", 4
EIGHT = np.s_[:, 7 * AT : 7 * AT + 5]
FIVE_BY_SEVEN = Typeface(load_font("5x7"))


def scored(pixels, text=TEXT):
    (line,) = Verifier(job_for_text(text, "5x7")).inspect(pixels, Code.literal(text)).lines
    return line


def with_dots(cells, inked):
    dots = dots_of(TEXT)
    for cell in cells:
        dots[EIGHT][cell] = inked
    return printed(dots)


def of_radius(radius_px, blur_px=0.0):
    fine = np.full((4 * 180, 4 * 570), GROUND, np.uint8)
    for row, column in np.argwhere(dots_of(TEXT)).tolist():
        centre = 4 * (80 + column * PITCH_PX), 4 * (70 + row * PITCH_PX)
        cv2.circle(fine, centre, round(4 * radius_px), INK, cv2.FILLED)
    pixels = cv2.resize(fine, None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA)
    return cv2.GaussianBlur(pixels, (0, 0), blur_px) if blur_px else pixels


def test_a_bolder_model_renders_more_ink_with_crests_as_dark():
    eight = (FIVE_BY_SEVEN.numbers["8"][0],)
    thin, bold = (render(FIVE_BY_SEVEN, eight, Model(gain, 0.3)).ink for gain in (-0.3, 0.3))
    assert bold.sum() > 1.3 * thin.sum()
    assert (thin.max(), bold.max()) == pytest.approx((1, 1), abs=0.1)


def test_the_model_follows_the_size_of_the_dots_and_the_blur():
    small, large, blurred = (
        scored(p).match.model for p in (of_radius(2), of_radius(4), of_radius(3, 2.5))
    )
    assert small.gain < 0 < large.gain
    assert blurred.blur > small.blur


def test_each_character_is_registered_to_a_tenth_of_a_dot():
    motion = np.array([[1.1, -0.15, 12], [0.05, 1, -9]])
    pixels = cv2.warpAffine(printed(dots_of(TEXT)), motion, (660, 220), borderValue=GROUND)
    due = np.array([(80 + PITCH_PX * (7 * place + 2), 88, 1) for place in (0, 1, 2, 3, 4, 5)])
    found = scored(pixels).match.centres[:6]
    assert np.abs(found - due @ motion.T @ (1, 1j)).max() < 0.1 * PITCH_PX


@pytest.mark.parametrize("count", range(4))
def test_missing_ink_is_counted_in_dots(count):
    missing = scored(with_dots([(6, 1 + n) for n in range(count)], False)).missing.dots
    assert missing[AT] == pytest.approx(count, abs=0.2)
    assert np.delete(missing, AT).max() == 0


@pytest.mark.parametrize("count", range(3))
def test_extra_ink_is_counted_in_dots(count):
    extra = scored(with_dots([(1, 2), (5, 2)][:count], True)).extra.dots
    assert extra[AT] == pytest.approx(count, abs=0.3 * count + 0.1)
    assert np.delete(extra, AT).max() < 0.1


def test_the_margin_falls_as_an_8_loses_the_dots_that_part_it_from_a_3():
    left = [(2, 0), (4, 0), (3, 1)]
    margins = [scored(with_dots(left[:count], False)).identities.margins[AT] for count in range(4)]
    assert margins[0] == 1
    assert margins == sorted(margins, reverse=True)
    assert margins[-1] < 0


def test_the_nearest_confusables_of_an_8_are_its_look_alikes_and_an_o_is_none_of_a_0():
    def nearest(character):
        found = confusables_of(
            FIVE_BY_SEVEN, Model(), FIVE_BY_SEVEN.numbers[character][0], character
        )
        return [FIVE_BY_SEVEN.shapes[n].character for n in found.shapes[found.distances < 1e3]]

    assert set(nearest("8")[:4]) <= set("B369S")
    assert not {"0", "O", "o"} & set(nearest("0"))


def test_the_elastic_superposition_forgives_a_gap_that_moves_but_not_one_that_closes():
    def stroke(gap_at):
        picture = np.zeros((21, 27), np.float32)
        picture[8:13, 3:24] = 1
        if gap_at:
            picture[:, gap_at : gap_at + 2] = 0
        return cv2.GaussianBlur(picture, (0, 0), 0.8)

    assert elastic_misfit(stroke(13), stroke(12)) < 0.2 * elastic_misfit(stroke(None), stroke(12))


def test_only_a_disc_of_ink_is_a_blot():
    middle = 80 + PITCH_PX * (7 * AT + 2), 88
    blotted = cv2.circle(of_radius(4), middle, round(1.75 * PITCH_PX), INK, cv2.FILLED)
    assert scored(of_radius(4)).damage.blot.max() < 0.5
    assert np.flatnonzero(scored(blotted).damage.blot > 1).tolist() == [AT]


def test_a_lost_side_moves_the_centroid_and_opens_the_loops():
    line = scored(with_dots([(row, 4) for row in range(7)], False))
    assert drift_of(line.match, AT) > 0.1 > drift_of(line.match, 0)
    assert line.changes[AT].opened_loops == 2


def test_a_print_that_is_smeared_all_over_does_not_excuse_itself():
    smeared = cv2.erode(printed(dots_of(TEXT)), np.ones((3, 3 * PITCH_PX), np.uint8))
    assert not Verifier(job_for_text(TEXT)).verify(smeared, [Code.literal(TEXT)]).passed


def test_a_ragged_line_is_judged_less_strictly_than_a_clean_one():
    ragged = printed(dots_of(TEXT), on=printed(dots_of(TEXT), at=(82, 72), ink=150))
    assert scored(printed(dots_of(TEXT))).leeway.strictness > 0.9
    assert scored(ragged).leeway.strictness < scored(printed(dots_of(TEXT))).leeway.strictness


def test_a_pool_is_as_dark_as_ink_all_over_and_a_ring_is_none():
    middle, radius = (80 + PITCH_PX * (7 * AT + 2), 88), round(1.75 * PITCH_PX)
    pool, ring = (cv2.circle(of_radius(4), middle, radius, INK, t) for t in (cv2.FILLED, 2))
    assert scored(pool).evidence.pools[AT] > 0.85
    assert scored(ring).evidence.pools[AT] == 0
