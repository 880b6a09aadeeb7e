import numpy as np
import pytest

from inspector.config.job import job_for_text
from inspector.config.taught import Portrait, grid_of
from inspector.message.code import Code
from inspector.simulate.prints import make_print
from inspector.simulate.setup import Setup
from inspector.teach.lesson import Example, occurrences_in, read_lesson
from inspector.teach.shapes import MAX_SAMPLES, learn_portraits
from inspector.vision.portraits import taught_typeface
from tests.teach.coder import FONT, font_with

TEXT = "L8365 12"
GAPPED_8 = font_with("8", ".###.", "#...#", "#...#", ".###.", "#...#", "#...#", ".#.#.")
SPECKED_8 = font_with("8", ".###.", "#...#", "#...#", ".###.", "#...#", "#.#.#", ".###.")


def eights(*fonts, **setup):
    code, rng = Code.literal(TEXT), np.random.default_rng(1)
    prints = [
        Example("", make_print(code, f, rng, setup=Setup(**setup)).pixels, code) for f in fonts
    ]
    return occurrences_in(read_lesson(prints, job_for_text(TEXT, "5x7")), "5x7")["8"]


def portrait_of(seen, known=None):
    return learn_portraits({"8": seen}, {"8": known} if known else {})["8"]


def shapes_of(portrait):
    typeface = taught_typeface(FONT, {"8": portrait})
    return [typeface.shapes[number] for number in typeface.numbers["8"]]


def with_samples(portrait, changes):
    """One sample for each change to the portrait's first."""
    stored = portrait.model_dump()
    return Portrait(**stored | {"samples": [stored["samples"][0] | each for each in changes]})


@pytest.fixture(scope="module")
def sound():
    return portrait_of(eights(FONT, FONT, FONT))


@pytest.mark.parametrize("flawed", [GAPPED_8, SPECKED_8])
def test_one_flawed_sample_changes_neither_what_must_be_there_nor_what_may(sound, flawed):
    portrait = portrait_of(eights(FONT, FONT, flawed))
    (shape,), (expected,) = shapes_of(portrait), shapes_of(sound)
    assert np.abs(shape.must - expected.must).max() < 0.15
    lower_loop, bottom_bar = np.s_[18:21, 9:12], np.s_[21:24, 9:12]
    assert not grid_of(portrait.maxi)[lower_loop].any()
    assert grid_of(portrait.mini)[bottom_bar].any()


@pytest.mark.parametrize(("deflected", "shapes"), [(1, 1), (3, 2)])
def test_a_deflection_that_recurs_is_a_second_manner(sound, deflected, shapes):
    (x, y), *rest = sound.samples[0].places
    other = {"places": [(x + 0.5, y), *rest]}
    assert len(shapes_of(with_samples(sound, [{}] * 6 + [other] * deflected))) == shapes


def test_a_dot_that_merges_in_good_prints_may_be_there_but_need_not(sound):
    (shape,) = shapes_of(with_samples(sound, [{}, {"merged": [0]}, {"merged": [0]}]))
    dot = complex(*sound.points[0])
    assert np.abs(shape.must - dot).min() > 0.5 > np.abs(shape.may - dot).min()


def test_a_close_neighbours_ink_is_no_part_of_a_portrait():
    portrait = portrait_of(eights(FONT, FONT, FONT, dot_size=1.3, character_gap=0))
    assert not grid_of(portrait.maxi)[:, [0, -1]].any()


def test_the_first_samples_stay_however_many_follow(sound):
    portrait = portrait_of(eights(FONT) * 2 * MAX_SAMPLES, sound)
    assert len(portrait.samples) == MAX_SAMPLES
    assert portrait.samples[:3] == sound.samples
