"""What codes usually say settles a close call, and no other."""

import pytest

from inspector.vision.read.grammar import familiarity
from inspector.vision.read.wording import likeliest_wording


def worded(text, at, **rivals):
    places = [{character: 0.0} for character in text]
    places[at] |= rivals
    return likeliest_wording(places)


@pytest.mark.parametrize(
    ("seen", "at", "rival", "meant"),
    [
        ("29 FE8", 5, "B", "29 FEB"),
        ("28/O6/27", 3, "0", "28/06/27"),
        ("L0T 4592", 1, "O", "LOT 4592"),
        ("L8365B 14.09", 9, ":", "L8365B 14:09"),
        ("2:0180601", 1, "", "20180601"),
    ],
)
def test_a_close_call_goes_to_the_usual_text_and_a_clear_one_to_the_ink(seen, at, rival, meant):
    assert worded(seen, at, **{rival: 1.0}).text == meant
    assert worded(seen, at, **{rival: 8.0}) == (seen, [])


def test_a_character_is_unsure_if_a_rival_is_as_likely_or_its_ink_was_overruled():
    assert worded("4735", 2, **{"8": 0.5}) == ("4735", [2])
    assert worded("28/O6/27", 3, **{"0": 4.0}) == ("28/06/27", [3])


def test_a_code_is_more_familiar_than_artwork():
    codes, artwork = ("EXP 28/06/27", "18 MAY 17:23"), ("NOODLES 7", "8 858998")
    assert min(map(familiarity, codes)) > 5 + max(map(familiarity, artwork))
