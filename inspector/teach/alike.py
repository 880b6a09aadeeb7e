"""Finds the characters that a taught job could take for each other."""

from collections.abc import Iterator

from inspector.config.limits import Limits
from inspector.teach.teacher import Learnt
from inspector.vision.plan import typefaces_for
from inspector.vision.score import Weights, score_line

Pair = tuple[str, str]

_TOO_ALIKE_DOTS = 1
"""Two characters that differ by no more than this are parted by a single bad dot."""
_NARROW_MARGIN = 0.6
"""If the very prints that were learnt have no more margin than this, later ones will fail."""


def too_alike(learnt: Learnt) -> list[Pair]:
    pairs = (*_drawn_alike(learnt), *_printed_alike(learnt))
    return sorted({(min(pair), max(pair)) for pair in pairs})


def _drawn_alike(learnt: Learnt) -> Iterator[Pair]:
    """Pairs of digits, or of capitals, of which at least one was seen."""
    for typeface in typefaces_for(learnt.job):
        for name in learnt.taught.fonts[typeface.font.name].keys() & typeface.numbers.keys():
            differences = typeface.differences(typeface.numbers[name][0])
            for shape, dots in zip(typeface.shapes, differences, strict=True):
                if dots <= _TOO_ALIKE_DOTS and _of_a_kind(name, shape.glyph.character):
                    yield name, shape.glyph.character


def _printed_alike(learnt: Learnt) -> Iterator[Pair]:
    """Ink that runs together can hide what parts two drawings."""
    for line in (line for reading in learnt.readings for line in reading.inspection.lines):
        for number, score in score_line(line, Weights(), Limits()).doubtful.items():
            if score.margin < _NARROW_MARGIN:
                yield line.match.shape(number).glyph.character, score.rival


def _of_a_kind(one: str, other: str) -> bool:
    both = one + other
    return one != other and (both.isdigit() or (both.isalpha() and both.isupper()))
