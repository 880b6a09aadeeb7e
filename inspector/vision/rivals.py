"""Judges each character against its look-alikes, on the dots where they differ.

Both shapes are fitted to the same ink with the same freedom. Whatever they share costs them
alike, so the difference in cost is the evidence of the dots that tell them apart.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from inspector.grids.cells import cheapest
from inspector.grids.fitting import Floats, Ints, fit_shapes
from inspector.vision.match import IN_PLACE, LineMatch
from inspector.vision.typeface import Typeface

_RIVAL_SHARE = 0.6
"""A shape that differs in more than this share of a character's dots cannot pass for it."""
_MOST_RIVALS = 32
_SHIFTS = np.array([0, -0.7, 0.7], np.float32)
_DISTANCE_DOTS = (0.5, 3.5)
"""However little or much two shapes differ, evidence is weighed as if it were within this."""
_FULL_MARGIN = 0.6
"""A character that has this share of that evidence in its favour is unmistakable."""
_DOUBT = 2.5
"""Each dot of a character's own cost can take at most about this much off its advantage."""
_OTHER_CLASS_ALLOWANCE = 0.9
"""Nobody reads a B in a date for a ragged 8, so a rival of another class has to win outright,
unless the character has lost two dots or more."""
_WHOLE_LETTER_ALLOWANCE = 0.5
"""H, K, M and N differ by less than real dots stray. One with all of its dots keeps a tie."""
_INTERCHANGEABLE = ("0Oo", "1Il|!i", ".,", ":;")
"""People read these as one another, whatever the font."""
_SHORTLIST = 6


@dataclass(frozen=True, eq=False)
class Rivals:
    """The shapes of other characters that could pass for one shape."""

    shapes: Ints
    distances: Floats
    """What each costs on a perfect print of that shape."""
    scales: Floats
    """The advantage over each, in dots, that is a margin of 1."""
    allowances: Floats
    """(3, rivals): margin that is granted with none, one and more of its dots lost."""
    safe_costs: Floats
    """(3, rivals): a character that costs less than this has a full margin."""
    safest: list[float]
    """The least of each row of `safe_costs`."""

    def within(self, dots: float) -> Ints:
        """The rivals of its own class that differ from it by less than this."""
        return self.shapes[(self.allowances[1] == 0) & (self.distances < dots)]


@lru_cache(maxsize=2048)
def rivals_of(typeface: Typeface, number: int, accepted: str) -> Rivals:
    shapes = _look_alikes(typeface, number, accepted)
    classes = {_class_of(character) for character in accepted}
    own_class = [_class_of(typeface.shapes[n].glyph.character) in classes for n in shapes]
    whole = _WHOLE_LETTER_ALLOWANCE if accepted.isalpha() else 0
    allowances = np.where(own_class, [[whole], [0], [0]], [[_OTHER_CLASS_ALLOWANCE]] * 2 + [[0]])
    distances = _on_a_perfect_print(typeface, number, shapes)
    scales = _FULL_MARGIN * distances.clip(*_DISTANCE_DOTS)
    safe_costs = (distances - (1 - allowances) * scales) / _DOUBT
    safest = safe_costs.min(axis=1, initial=np.inf).tolist()
    return Rivals(shapes, distances, scales, allowances, safe_costs, safest)


def _look_alikes(typeface: Typeface, number: int, accepted: str) -> Ints:
    """A shape that is also a drawing of an accepted character, as O often is of 0, is no rival."""
    differences = typeface.differences(number)
    alike = accepted + "".join(group for group in _INTERCHANGEABLE if set(group) & set(accepted))
    apart = np.min([typeface.differences(own) for own in typeface.numbers_of(accepted)], axis=0) > 0
    apart[typeface.numbers_of(alike)] = False
    near = np.flatnonzero(apart & (differences <= max(_RIVAL_SHARE * typeface.dots[number], 4)))
    return near[np.argsort(differences[near], kind="stable")][:_MOST_RIVALS].astype(np.int32)


def _class_of(character: str) -> str:
    if character.isdigit():
        return "0"
    return "A" if character.isupper() else "a" if character.islower() else character


def _on_a_perfect_print(typeface: Typeface, number: int, others: Ints) -> Floats:
    dots = typeface.shapes[number].must
    marks = np.array([dots.real, dots.imag, np.ones(len(dots)), np.ones(len(dots))], np.float32)
    firsts, cell = np.array([0, len(dots)], np.int32), np.eye(2, 3, 1, dtype=np.float32)[None]
    _, costs = fit_shapes(marks, firsts, *typeface.table, _tries(0, others), cell, _SHIFTS)
    return np.asarray(costs.sum(axis=1))


def _tries(character: int, shapes: Ints) -> Ints:
    tries = np.full((len(shapes), 2), character, np.int32)
    tries[:, 1] = shapes
    return tries


def margin_of(match: LineMatch, character: int, cost: float, lost: float) -> tuple[float, str]:
    """The character's margin over its closest rival, up to 1, and who that rival is."""
    accepted, loss = match.template.slots[character].accepted, min(int(lost), 2)
    rivals = rivals_of(match.typeface, match.shapes.item(character), accepted)
    if cost < rivals.safest[loss]:
        return 1.0, ""
    close = np.flatnonzero(rivals.safe_costs[loss] <= cost)
    _, costs = match.fit(_tries(character, rivals.shapes[close]), _SHIFTS)
    margins = (costs.sum(axis=1) - cost) / rivals.scales[close] + rivals.allowances[loss, close]
    rival = match.typeface.shapes[rivals.shapes[close[margins.argmin()]]]
    return min(float(margins.min()), 1.0), rival.glyph.character


def reading(match: LineMatch, character: int) -> tuple[str, float]:
    """The character of the whole font that best fits the ink in one cell, and its cost."""
    tries = _tries(character, np.arange(len(match.typeface.shapes), dtype=np.int32))
    shortlist = tries[match.fit(tries, IN_PLACE)[1].sum(axis=1).argsort()[:_SHORTLIST]]
    _, costs = match.fit(shortlist, 2 * _SHIFTS)
    best = cheapest(shortlist, costs, character + 1)[character]
    return match.typeface.shapes[shortlist[best, 1]].glyph.character, float(costs[best].sum())
