"""A seeded sample of `make photo-accuracy`."""

from functools import cache

import pytest

from benchmarks.photo_accuracy import examine, untaught
from inspector.vision.verdict import Reason
from tests.vision.photos import UNSET, damaged, photos

pytestmark = pytest.mark.skipif(not photos(), reason=UNSET)


@cache
def outcome_of(photo):
    return examine(photo, most=5)


def passing(wanted):
    labelled = [photo for photo in photos() if photo.verdict == "pass" and wanted(photo)]
    return [outcome_of(photo).counts["pass passed"] for photo in labelled]


@pytest.mark.parametrize("photo", photos(), ids=str)
def test_no_bad_label_wrong_digit_wipe_or_blot_passes(photo):
    outcome = outcome_of(photo)
    assert outcome.counts["digits"] == 5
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


def test_nine_in_ten_good_dot_prints_pass():
    passed = passing(lambda photo: photo.dotted)
    assert sum(passed) >= 0.9 * len(passed) > 0


def test_seven_in_eight_other_printers_pass():
    passed = passing(lambda photo: photo.series == "singles")
    assert sum(passed) >= 14 / 16 * len(passed) > 0
