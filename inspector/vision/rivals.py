"""Judges each character against its look-alikes, on the dots where they differ."""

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
_DECISIVE_DOTS = 3.5
"""An advantage of this many dots is a full margin, however much more the shapes differ."""
_LEAST_DISTANCE = 0.5
_OTHER_CLASS_ALLOWANCE = 0.55
"""Nobody reads a B in a date for a ragged 8, so a rival of another class has to win outright."""
_INTERCHANGEABLE = ("0Oo", "1Il|!i", ".,", ":;")
"""People read these as one another, whatever the font."""
_SHORTLIST = 6


@dataclass(frozen=True, eq=False)
class Rivals:
    """The shapes of other characters that could pass for one shape."""

    shapes: Ints
    distances: Floats
    """What each costs on a perfect print of that shape: the dots that tell them apart."""
    allowances: Floats


@lru_cache(maxsize=4096)
def rivals_of(typeface: Typeface, number: int, accepted: str) -> Rivals:
    """A shape that is also a drawing of an accepted character, as O often is of 0, is no rival."""
    shape, differences = typeface.shapes[number], typeface.differences(number)
    alike = accepted + "".join(group for group in _INTERCHANGEABLE if set(group) & set(accepted))
    drawn_apart = (
        np.min([typeface.differences(n) for n in typeface.numbers_of(accepted)], axis=0) > 0
    )
    near = differences <= max(_RIVAL_SHARE * len(shape.must), 4)
    numbers = [
        int(other)
        for other in np.argsort(differences, kind="stable")
        if near[other]
        and drawn_apart[other]
        and typeface.shapes[other].glyph.character not in alike
    ][:_MOST_RIVALS]
    classes = {_class_of(character) for character in accepted}
    allowances = [
        0 if _class_of(typeface.shapes[n].glyph.character) in classes else _OTHER_CLASS_ALLOWANCE
        for n in numbers
    ]
    shapes = np.array(numbers, np.int32)
    return Rivals(
        shapes, _on_a_perfect_print(typeface, number, shapes), np.array(allowances, np.float32)
    )


def _class_of(character: str) -> str:
    if character.isdigit():
        return "0"
    return "A" if character.isupper() else "a" if character.islower() else character


def _on_a_perfect_print(typeface: Typeface, number: int, others: Ints) -> Floats:
    dots = typeface.shapes[number].must
    marks = np.array([dots.real, dots.imag, np.ones(len(dots)), np.ones(len(dots))], np.float32)
    firsts, cell = np.array([0, len(dots)], np.int32), np.eye(2, 3, 1, dtype=np.float32)[None]
    _, costs = fit_shapes(marks, firsts, *typeface.table, _tries(0, others), cell, _SHIFTS)
    distances: Floats = costs.sum(axis=1).clip(_LEAST_DISTANCE)
    return distances


def _tries(character: int, shapes: Ints) -> Ints:
    return np.column_stack([np.full(len(shapes), character), shapes]).astype(np.int32)


def margins(match: LineMatch) -> list[tuple[float, str]]:
    """For each character, its margin over its closest rival, up to 1, and who that rival is."""
    own = match.costs.sum(axis=1).tolist()
    results = [(1.0, "")] * len(own)
    for character, (slot, number) in enumerate(
        zip(match.template.slots, match.shapes.tolist(), strict=True)
    ):
        rivals = rivals_of(match.typeface, number, slot.accepted)
        scales = np.minimum(rivals.distances, _DECISIVE_DOTS)
        # Ink this near to its own shape cannot be nearer than this to a rival's.
        at_least = (rivals.distances - _DOUBT * own[character]) / scales + rivals.allowances
        close = np.flatnonzero(at_least < _SAFE_MARGIN)
        if len(close):
            _, costs = match.fit(_tries(character, rivals.shapes[close]), _SHIFTS)
            each = (costs.sum(axis=1) - own[character]) / scales[close] + rivals.allowances[close]
            rival = match.typeface.shapes[rivals.shapes[close[each.argmin()]]]
            results[character] = min(float(each.min()), 1.0), rival.glyph.character
    return results


_DOUBT = 3.0
_SAFE_MARGIN = 0.6


def reading(match: LineMatch, character: int) -> tuple[str, float]:
    """The character of the whole font that best fits the ink in one cell, and its cost."""
    tries = _tries(character, np.arange(len(match.typeface.shapes), dtype=np.int32))
    shortlist = tries[match.fit(tries, IN_PLACE)[1].sum(axis=1).argsort()[:_SHORTLIST]]
    _, costs = match.fit(shortlist, 2 * _SHIFTS)
    best = cheapest(shortlist, costs, character + 1)[character]
    return match.typeface.shapes[shortlist[best, 1]].glyph.character, float(costs[best].sum())
