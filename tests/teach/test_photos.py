import random
from functools import cache

import cv2
import pytest

from inspector.config.job import job_for_text
from inspector.errors import InputError
from inspector.message.code import Code
from inspector.teach.lesson import Example
from inspector.teach.teacher import teach
from inspector.vision.verifier import Verifier
from tests.vision.photos import UNSET, one_digit_changed, photos

pytestmark = pytest.mark.skipif(not photos(), reason=UNSET)
each_series = pytest.mark.parametrize(
    "series", ["pack", "can-bottom", "white-cap", "stroke-can", "stroke-can-b"]
)


def photos_of(series, verdict="pass"):
    return [photo for photo in photos() if (photo.series, photo.verdict) == (series, verdict)]


def learn(lesson, text):
    examples = [Example(str(photo), photo.pixels(), Code.literal(text)) for photo in lesson]
    return teach(examples, job_for_text(text))


@cache
def verifier_of(series):
    lesson = photos_of(series)[:3]
    return Verifier(learn(lesson, lesson[0].text).job)


def knocked(pixels):
    """A little turned, moved and brighter. Any brighter, and white cans lose their palest dots."""
    height, width = pixels.shape[:2]
    motion = cv2.getRotationMatrix2D((width / 2, height / 2), 4, 1)
    motion[:, 2] += 12, -8
    moved = cv2.warpAffine(pixels, motion, (width, height), borderMode=cv2.BORDER_REPLICATE)
    return cv2.convertScaleAbs(moved, alpha=1.04)


@each_series
@pytest.mark.parametrize("change", [lambda pixels: pixels, knocked], ids=["as taken", "knocked"])
def test_every_good_photograph_passes(series, change):
    for photo in photos_of(series):
        assert verifier_of(series).verify(change(photo.pixels()), [photo.code]).findings == (), (
            photo
        )


@each_series
def test_no_text_with_one_digit_changed_passes(series):
    rng = random.Random(1)
    for photo in photos_of(series):
        pixels = photo.pixels()
        for text, _ in rng.sample(list(one_digit_changed(photo.text)), 8):
            assert not verifier_of(series).verify(pixels, [Code.literal(text)]).passed, (
                photo,
                text,
            )


@each_series
def test_a_lesson_with_one_wrong_digit_is_refused(series):
    lesson = photos_of(series)[:3]
    text, (line, index) = random.Random(1).choice(list(one_digit_changed(lesson[0].text)))
    with pytest.raises(InputError, match=f"{lesson[0]}: line {line + 1}, character {index + 1}:"):
        learn(lesson, text)


def test_the_damaged_can_is_rejected_and_cannot_be_taught():
    (damaged,) = photos_of("stroke-can-b", "reject")
    assert not verifier_of("stroke-can-b").verify(damaged.pixels(), [damaged.code]).passed
    with pytest.raises(InputError, match=str(damaged)):
        learn([*photos_of("stroke-can-b"), damaged], damaged.text)
