"""A seeded sample of `make photo-accuracy`."""

from functools import cache

import pytest

from benchmarks.damage import damaged
from benchmarks.photo_accuracy import examine, untaught
from benchmarks.photos import UNSET, field_photos, photos
from inspector.message.code import Code
from inspector.vision.verdict import Reason

pytestmark = pytest.mark.skipif(not photos(), reason=UNSET)


@cache
def outcome_of(photo):
    return examine(photo, most=1)


def passing(wanted):
    labelled = [
        photo for photo in (*photos(), *field_photos()) if photo.verdict == "pass" and wanted(photo)
    ]
    return [outcome_of(photo).counts["pass passed"] for photo in labelled]


@pytest.mark.parametrize("photo", (*photos(), *field_photos()), ids=str)
def test_no_bad_label_wrong_digit_wipe_or_blot_passes(photo):
    outcome = outcome_of(photo)
    assert outcome.counts["digits"] == any(map(str.isdigit, photo.text))
    assert outcome.escapes == []


@pytest.mark.parametrize(
    "photo", [p for p in photos() if p.series in ("pack", "can-bottom")], ids=str
)
def test_a_production_print_passes_and_a_wrong_digit_is_pointed_at(photo):
    counts = outcome_of(photo).counts
    assert (counts["pass passed"], counts["pointed"]) == (1, counts["digits"])


@pytest.mark.parametrize("photo", [p for p in photos() if p.series == "pack"], ids=str)
def test_a_blot_on_a_small_letter_is_rejected_as_one(photo):
    own = untaught().verify(photo.pixels(), [photo.code])
    (small,) = (character for character in own.characters if character.expected == "s")
    verdict = untaught().verify(damaged(photo.pixels(), own, small, "blot"), [photo.code])
    assert [(c.expected, c.reasons) for c in verdict.characters if c.findings] == [
        ("s", (Reason.BLOT,))
    ]


@pytest.mark.parametrize(
    ("kind", "share"), [("", 0.97), ("inkjet", 0.85), ("solid", 0.8), ("binarised", 0.85)]
)
def test_most_good_prints_of_each_kind_pass(kind, share):
    passed = passing(lambda photo: photo.kind == kind)
    if not passed:
        pytest.skip("there is no folder of photographs from the field")
    assert sum(passed) >= share * len(passed)


def test_a_bold_1_does_not_pass_for_a_7():
    for photo in (photo for photo in field_photos() if photo.text.startswith("140826")):
        assert not untaught().verify(photo.pixels(), [Code.literal("7" + photo.text[1:])]).passed


def test_an_8_with_a_void_in_it_does_not_pass_for_a_6():
    for photo in (photo for photo in field_photos() if photo.text.endswith("16:18")):
        assert not untaught().verify(photo.pixels(), [Code.literal(photo.text[:-1] + "6")]).passed
