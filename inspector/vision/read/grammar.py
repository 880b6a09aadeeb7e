"""What date and lot codes usually say, as a weighted automaton. Costs are in nats.

A line is a chain of fields. Any single character is one, so every text has a finite cost, but a
date, a time or a word of the trade costs less than its characters would one by one.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import product
from math import log
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

import numpy as np

from inspector.kernels.rendering import Floats, Ints

_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"
_WORDS = (
    "B BB BBD BBE BBF BATCH BEFORE BEST BY DATE E END EXP EXPIRY L LOT LOTE LOTTO M MFD MFG MHD "
    "MRP P PKD PRD PRO PROD SELL USE USED AM PM"
)
_UNITS = "No Rs Dt If"
_OTHER_WORDS = {2: 0.08, 3: 0.14, 4: 0.03}
"""By their lengths, the shares of the words that are not listed."""
_FIGURES = {"0": "0", "2": "2", "a": "01", "b": "012", "c": "0123", "e": "123", "s": "012345"}
_FIGURES["9"] = digits
"""The digits that may stand at a place of a date or a time."""
_DAY, _MONTH, _YEAR, _LONG_YEAR, _HOUR, _MINUTE = "c9", "a9", "e9", "20e9", "b9", "s9"
_DATES = {
    (_DAY, _MONTH, _YEAR): 0.25,
    (_DAY, _MONTH, _LONG_YEAR): 0.18,
    (_LONG_YEAR, _MONTH, _DAY): 0.12,
    (_MONTH, _DAY, _YEAR): 0.04,
    (_MONTH, _DAY, _LONG_YEAR): 0.02,
    (_MONTH, _LONG_YEAR): 0.05,
    (_MONTH, _YEAR): 0.02,
}
_SEPARATORS = {"/": 0.3, ".": 0.28, "": 0.28, " ": 0.08, "-": 0.06}
_OTHER_FIGURES = {
    f"{_HOUR}:{_MINUTE}": 0.25,
    f"{_HOUR}:{_MINUTE}:{_MINUTE}": 0.04,
    _LONG_YEAR: 0.03,
    "99.99": 0.02,
}
"""Each with its share of all such fields."""
_OUT_OF_RANGE = 4.0
"""For a digit that no date has at its place. The rest of that date still counts as one."""

_SINGLES = (digits, ascii_uppercase, ascii_lowercase, ".:/-", " ", "<>()")
_FIGURE, _WORD, _EDGE = range(len(_SINGLES), len(_SINGLES) + 3)
_FOLLOWERS = np.array(
    [
        [660, 70, 4, 20, 100, 5, 8, 12, 125],
        [360, 280, 30, 45, 140, 5, 30, 5, 100],
        [20, 5, 650, 80, 150, 10, 5, 2, 80],
        [380, 100, 10, 15, 80, 5, 350, 30, 10],
        [330, 270, 20, 4, 1, 15, 220, 140, 1],
        [200, 200, 50, 10, 150, 10, 200, 20, 160],
        [15, 40, 2, 20, 350, 20, 3, 5, 550],
        [100, 10, 5, 250, 450, 2, 80, 5, 100],
        [220, 200, 5, 2, 1, 13, 280, 280, 1],
    ]
)
"""In a thousand, how often each kind of field follows each: the `_SINGLES`, a date or time, a word,
and the edge of the line."""
_BEAM = 40
_NEVER = 1e4

Choices = Mapping[str, float]
"""What may stand at one place, perhaps nothing, each with the evidence against it."""


class Parse(NamedTuple):
    cost: float
    parts: tuple[str, ...]
    """One for each place."""


class _Automaton(NamedTuple):
    """It has a state for each character of each field, which stands for having just read it."""

    emissions: Mapping[str, Floats]
    firsts: Ints
    lasts: Ints
    """Of each field. Those of one kind are together."""
    kinds: Ints
    kind_starts: Ints
    costs: Floats
    joins: Floats


def likeliest(places: Sequence[Choices]) -> list[Parse]:
    """The texts of least cost, in evidence and in oddity together, the best first."""
    automaton = _automaton()
    # The last state is the start of the line.
    totals = np.full((1, automaton.lasts[-1] + 2), _NEVER, np.float32)
    totals[0, -1], texts = 0, [tuple[str, ...]()]
    for choices in places:
        totals = np.vstack([_after(totals, part) + cost for part, cost in choices.items()])
        texts = [(*text, part) for part in choices for text in texts]
        kept = totals.min(axis=1).argsort()[:_BEAM]
        totals, texts = totals[kept], [texts[each] for each in kept]
    return sorted(map(Parse, _entries(totals)[:, _EDGE].tolist(), texts))


def familiarity(text: str) -> float:
    """The nats that its dates, times and words save, against plain digits and letters."""
    kinds = [next(k for k, members in enumerate(_SINGLES) if c in members) for c in text]
    plain = _automaton().joins[[_EDGE, *kinds], [*kinds, _EDGE]].sum()
    plain += sum(log(len(_SINGLES[kind])) for kind in kinds)
    return float(plain - likeliest([{text: 0}])[0].cost)


def _after(totals: Floats, part: str) -> Floats:
    automaton = _automaton()
    for character in part:
        entries, totals = _entries(totals), np.roll(totals, 1, axis=1)
        totals[:, automaton.firsts] = entries[:, automaton.kinds] + automaton.costs
        totals += automaton.emissions[character]
    return totals


def _entries(totals: Floats) -> Floats:
    """The least cost of going on to each kind of field, from a field that is complete."""
    automaton = _automaton()
    ended = np.minimum.reduceat(totals[:, [*automaton.lasts, -1]], automaton.kind_starts, axis=1)
    return np.asarray((ended[:, :, None] + automaton.joins).min(axis=1))


def _fields() -> Iterator[tuple[int, float, Sequence[str]]]:
    """Each one's kind, its share of that kind, and the characters that each place of it takes."""
    yield from ((kind, 1, [members]) for kind, members in enumerate(_SINGLES))
    dates = product(_DATES.items(), _SEPARATORS.items())
    figures = {mark.join(parts): share * own for (parts, share), (mark, own) in dates}
    for pattern, share in (figures | _OTHER_FIGURES).items():
        yield _FIGURE, share, [_FIGURES.get(each, each) for each in pattern]
    words = f"{_MONTHS} {_WORDS}".split()
    yield from ((_WORD, 0.65 / len(words), word) for word in words)
    others = [word.capitalize() for word in words if len(word) > 1] + _UNITS.split()
    yield from ((_WORD, 0.1 / len(others), word) for word in others)
    yield from ((_WORD, share, [ascii_uppercase] * size) for size, share in _OTHER_WORDS.items())


@cache
def _automaton() -> _Automaton:
    kinds, shares, fields = zip(*_fields(), strict=True)
    states = [members for field in fields for members in field]
    emissions = {
        character: np.array([*(_emission(character, each) for each in states), _NEVER], np.float32)
        for character in "".join(_SINGLES)
    }
    ends = np.cumsum([len(field) for field in fields])
    return _Automaton(
        emissions,
        np.append(0, ends[:-1]),
        ends - 1,
        np.array(kinds),
        np.searchsorted(kinds, range(_EDGE + 1)).astype(np.int32),
        -np.log(shares, dtype=np.float32),
        -np.log(_FOLLOWERS / _FOLLOWERS.sum(axis=1, keepdims=True), dtype=np.float32),
    )


def _emission(character: str, members: str) -> float:
    if character in members:
        return log(len(members))
    return log(len(members)) + _OUT_OF_RANGE if (character + members).isdigit() else _NEVER
