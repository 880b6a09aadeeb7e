"""Settles what a line says, from each character's superpositions and the company that it keeps."""

from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from inspector.kernels.rendering import Floats, Ints
from inspector.vision.match.line import LineMatch, match_line
from inspector.vision.match.register import ROUGHLY, register
from inspector.vision.match.superpose import unexplained
from inspector.vision.read.gaps import gaps_in
from inspector.vision.read.grammar import Choices, likeliest
from inspector.vision.read.line import Line
from inspector.vision.read.spelling import ALPHABET, STOPS
from inspector.vision.score.close_calls import elastic_lead
from inspector.vision.score.confusables import whole_font
from inspector.vision.templates.setting import Setting

_NOISE_DOTS, _REGISTERED = 0.15, 5
_HOPELESS = 8
"""The usual misfits by which a shape may trail, and still be worth registering."""
_NATS = 3.0
"""What one usual misfit of the line says against a character."""
_CLOSE, _ELASTIC = 1.5, 1.5
"""A rival that costs less than this more is superposed elastically, whose lead counts so much."""
_CLOSE_CALL = 7.0
"""In nats. What the ink puts further behind its favourite is not read, however usual it is."""
_SURE = 1.8
"""The nats by which a character must lead, in all, and may trail by its ink alone."""


class Wording(NamedTuple):
    text: str
    unsure: list[int]
    """Places in the text."""


@lru_cache(maxsize=8)
def wording_of(line: Line) -> Wording:
    return likeliest_wording(_places_in(line))


def _places_in(line: Line) -> list[Choices]:
    """The choices for each character, and for each gap between two."""
    match = line.match
    characters = [c for c in ALPHABET if c in match.typeface.numbers and c not in STOPS]
    rows = (_NATS * _evidence(match, characters)).tolist()
    own = [dict(zip(characters, row, strict=True)) for row in rows]
    gaps = gaps_in(_matched_as(match, [min(each, key=each.__getitem__) for each in own]))
    return [*chain.from_iterable(zip(own, gaps, strict=False)), own[-1]]


def _matched_as(match: LineMatch, characters: list[str]) -> LineMatch:
    setting = Setting(tuple(characters), match.typeface, None)
    start = setting.choices[:, 0].copy(), *match.fit[1:4]
    return match_line(match.strip, start, setting, match.model, ROUGHLY)


def likeliest_wording(places: list[Choices]) -> Wording:
    """What codes usually say decides among the choices that the ink leaves close."""
    close = [_close_calls(choices) for choices in places]
    best, *others = likeliest(close)
    rivals = [other.parts for other in others if other.cost < best.cost + _SURE]
    text, unsure = "", []
    for at, part in enumerate(best.parts):
        if close[at][part] > _SURE or any(r[at].strip() != part.strip() for r in rivals):
            unsure += [len(text) + index for index, each in enumerate(part) if each != " "]
        text += part
    return Wording(text, unsure)


def _close_calls(choices: Choices) -> Choices:
    least = min(choices.values())
    return {part: cost - least for part, cost in choices.items() if cost < least + _CLOSE_CALL}


def _evidence(match: LineMatch, characters: list[str]) -> Floats:
    """Against each of the characters at each place, in the line's usual misfits."""
    numbers, font = match.typeface.numbers, whole_font(match.typeface, match.model)
    shapes = np.array([n for each in characters for n in numbers[each]], np.int32)
    fitted = np.array([match.number(at) for at in range(len(match.places))], np.int32)
    left = np.array([unexplained(picture, font, shapes) for picture in match.fit.pictures])
    unit = match.usual_misfit + _NOISE_DOTS
    for at, row in enumerate(left):
        nearest = row.argsort()[:_REGISTERED]
        nearest = nearest[row[nearest] < row.min() + _HOPELESS * unit]
        # The picture was cut to suit the fitted shape, so each rival gets a turn at that.
        own = np.array([_registered(match, fitted, at, shape) for shape in shapes[nearest]])
        row += own.min() - row.min() + unit
        row[nearest] = own
        row /= unit
        row -= row[shapes == fitted[at]]
        for rival in nearest if (own_name := match.shape(at).character).isalnum() else ():
            if abs(row[rival]) < _CLOSE and shapes[rival] not in numbers[own_name]:
                lead = elastic_lead(match, fitted, at, int(shapes[rival]))
                row[rival] = row[rival] / 2 + _ELASTIC * lead
    firsts = np.cumsum([0, *(len(numbers[each]) for each in characters[:-1])])
    return np.asarray(np.minimum.reduceat(left, firsts, axis=1))


def _registered(match: LineMatch, fitted: Ints, at: int, shape: int) -> float:
    """The dots that a shape leaves unexplained, if it starts at the size of its neighbours."""
    near = slice(max(at - 2, 0), at + 3)
    shapes, cells, own = fitted[near].copy(), match.fit.cells[near].copy(), at - near.start
    shapes[own], cells[own, :, 1:] = shape, np.median(cells[:, :, 1:], axis=0)
    start = shapes, cells, match.fit.darkness[near], match.fit.haze[near]
    font = whole_font(match.typeface, match.model)
    fit = register(match.strip.dark, font, shapes[:, None].copy(), start, ROUGHLY)
    return float(unexplained(fit.pictures[own], font, shapes[own : own + 1])[0])
