"""What no gate needs is made when first read, and the verdict then lets go of its pictures."""

import pickle
import weakref
from dataclasses import replace

import pytest

from inspector.message.code import Code
from tests.vision.drawn import dots_of, printed, sized_verifier

TEXT = "0123"


def inspected(actual="0128"):
    return sized_verifier(TEXT).inspect(printed(dots_of(actual)), Code.literal(TEXT))


@pytest.mark.parametrize("field", ["characters", "measures"])
def test_pictures_are_held_only_until_either_field_is_read(field):
    seen = inspected(TEXT)
    verdict, pictures = seen.verdict, weakref.ref(seen.lines[0].match.fit.pictures)
    del seen
    assert verdict.passed
    assert pictures() is not None
    assert getattr(verdict, field)
    assert pictures() is None


def test_a_copy_of_an_unread_verdict_is_whole_and_holds_no_pictures():
    sent = pickle.dumps(inspected().verdict)
    assert len(sent) < 5_000
    assert pickle.loads(sent) == replace(inspected().verdict) == inspected().verdict
    assert [bool(each.findings) for each in pickle.loads(sent).characters] == [0, 0, 0, 1]
