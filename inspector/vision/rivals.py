"""Judges each character against its look-alikes, on the dots where they differ.

Both shapes are fitted to the same ink with the same freedom. Whatever they share costs them
alike, so the difference in cost is the evidence of the dots that tell them apart.
"""

from collections.abc import Container
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from inspector.grids.cells import cheapest
from inspector.grids.fitting import EXACT, MISSING, TOTAL, Floats, Ints, fit_shapes
from inspector.grids.tally import LOST
from inspector.vision.match import IN_PLACE, LineMatch
from inspector.vision.templates import LineTemplate
from inspector.vision.twins import LineTwins, Margin, Twins
from inspector.vision.typeface import Typeface

_RIVAL_SHARE = 0.6
"""A shape that differs in more than this share of a character's dots cannot pass for it."""
_STRETCHED_SHARE = 0.4
"""The same for a shape of another width, by what it costs once it is fitted."""
_PUNCTUATION_DOTS = 3
"""A mark of punctuation is so small that it has to be this near to be mistaken for more."""
_MOST_RIVALS, _MOST_TWINS = 32, 10
_SHIFTS = np.array([0, -0.7, 0.7], np.complex64)
_DISTANCE_DOTS = (0.8, 4.0)
"""However little or much two shapes differ, evidence is weighed as if it were within this."""
_FULL_MARGIN = 0.6
"""A character that has this share of that evidence in its favour is unmistakable."""
_SAFE_SHARE = 0.2
"""Ink that has gone less than this share of the way to a rival need not be tried against it."""
_OTHER_CLASS_ALLOWANCE = (0.6, 1.5)
"""Nobody reads a B in a date for a ragged 8, so a rival of another class has to win outright.
It is for a clean line and for a rough one, and each lost dot takes half of it away."""
_LETTER_ALLOWANCE = (0.3, 0.9)
"""H, K, M and N differ by less than real dots stray. So in a rough line a letter keeps a tie."""
_LOSS_DOUBT = (0.2, 0.0)
"""A gap that shows as one lost dot may be two, so it takes this off the margin."""
_TRACE_DOTS, _TRACE_ALLOWANCE = 0.97, (0.0, 1.3)
"""On a rough surface, a colon that still has a trace of its dot is not a full stop."""
_RULED_OUT_MARGIN = 0.6
"""The least over a twin that the darkness of its dots has ruled out."""
_WELL_FITTED_DOTS = 0.5
"""A shape that costs more may be askew, and so probe the wrong places."""
_INTERCHANGEABLE = ("0Oo", "1Il|!i", ".,", ":;")
"""People read these as one another, whatever the font."""
_SHORTLIST = 6


@dataclass(frozen=True, eq=False)
class Rivals:
    """The shapes of other characters that could pass for one shape."""

    shapes: Ints
    of_its_class: NDArray[np.bool_]
    distances: Floats
    """The advantage that a perfect print of either shape has over the other, whichever is less."""
    safe_costs: Floats
    """A character that costs less than this has a full margin."""
    safest: float
    twins: Twins


@lru_cache(maxsize=2048)
def rivals_of(typeface: Typeface, number: int, accepted: str) -> Rivals:
    shapes = _look_alikes(typeface, number, accepted)
    classes = {_class_of(character) for character in accepted}
    of_its_class = np.array(
        [_class_of(typeface.shapes[n].glyph.character) in classes for n in shapes], bool
    )
    own = np.full_like(shapes, number)
    costs = np.minimum(
        _on_perfect_prints(typeface, own, shapes), _on_perfect_prints(typeface, shapes, own)
    )
    safe_costs = np.float32(_SAFE_SHARE) * costs[:, TOTAL]
    safest = float(safe_costs.min(initial=np.inf))
    twins = Twins.among(typeface, number, shapes[:_MOST_TWINS])
    return Rivals(shapes, of_its_class, costs[:, EXACT], safe_costs, safest, twins)


def _look_alikes(typeface: Typeface, number: int, accepted: str) -> Ints:
    """A shape that is also a drawing of an accepted character, as O often is of 0, is no rival."""
    differences = typeface.differences(number)
    alike = accepted + "".join(group for group in _INTERCHANGEABLE if set(group) & set(accepted))
    apart = np.min([typeface.differences(own) for own in typeface.numbers_of(accepted)], axis=0) > 0
    apart[typeface.numbers_of(alike)] = False
    if accepted.isalnum():
        punctuation = typeface.numbers_of("".join(c for c in typeface.numbers if not c.isalnum()))
        apart[punctuation] &= differences[punctuation] <= _PUNCTUATION_DOTS
    close = apart & (differences <= max(_RIVAL_SHARE * typeface.dots[number], 4))
    near = np.flatnonzero(close)
    nearest = near[np.argsort(differences[near], kind="stable")][:_MOST_RIVALS]
    others = _reached_by_stretching(typeface, number, apart & ~close) if accepted.isalnum() else ()
    return np.append(nearest, others).astype(np.int32)


def _reached_by_stretching(typeface: Typeface, number: int, among: NDArray[np.bool_]) -> Ints:
    """A narrow 0 shares few dots with a D, but can be stretched over one."""
    dots, a_column_apart = typeface.dots, np.abs(typeface.widths - typeface.widths[number]) == 1
    alike = among & a_column_apart & (np.abs(dots - dots[number]) <= _RIVAL_SHARE * dots[number])
    others = np.flatnonzero(alike).astype(np.int32)
    costs = _on_perfect_prints(typeface, others, np.full_like(others, number))[:, TOTAL]
    return np.asarray(others[costs <= _STRETCHED_SHARE * dots[number]])


def _class_of(character: str) -> str:
    if character.isdigit():
        return "0"
    return "A" if character.isupper() else "a" if character.islower() else character


def _on_perfect_prints(typeface: Typeface, printed: Ints, tried: Ints) -> Floats:
    prints = [typeface.shapes[number].must for number in printed]
    dots = np.concatenate([np.empty(0, np.complex64), *prints])
    marks = np.array([dots.real, dots.imag, np.ones(len(dots)), np.ones(len(dots))], np.float32)
    firsts = np.cumsum([0, *map(len, prints)], dtype=np.int32)
    cells = np.tile(np.eye(2, 3, 1, dtype=np.float32), (len(prints), 1, 1))
    tries = _tries(np.arange(len(prints)), tried)
    return fit_shapes(marks, firsts, typeface.table, tries, cells, _SHIFTS)[1]


def _tries(characters: int | NDArray[np.intp], shapes: Ints) -> Ints:
    tries = np.empty((len(shapes), 2), np.int32)
    tries[:, 0], tries[:, 1] = characters, shapes
    return tries


def margins_of(match: LineMatch, tallies: Floats, passed_over: Container[int]) -> dict[int, Margin]:
    """For each character that may have no full margin. Some are `passed_over` for fitting."""
    rivals, twins, safest = _of_line(match.typeface, match.template, match.shapes.tobytes())
    margins = twins.margins(match)
    for at in range(len(rivals)) if match.worst >= safest else ():
        if match.costs.item(at, TOTAL) >= rivals[at].safest and at not in passed_over:
            fitted = _fitted_margin(match, at, rivals[at], tallies.item(at, LOST))
            margins[at] = min(fitted, margins.get(at, fitted), key=itemgetter(0))
    return margins


@lru_cache(maxsize=256)
def _of_line(
    typeface: Typeface, template: LineTemplate, shapes: bytes
) -> tuple[list[Rivals], LineTwins, float]:
    each = zip(np.frombuffer(shapes, np.int32).tolist(), template.slots, strict=True)
    rivals = [rivals_of(typeface, shape, slot.accepted) for shape, slot in each]
    return rivals, LineTwins([own.twins for own in rivals]), min(own.safest for own in rivals)


def _fitted_margin(match: LineMatch, character: int, rivals: Rivals, lost: float) -> Margin:
    accepted, cost = match.template.slots[character].accepted, match.costs[character, TOTAL]
    close = np.flatnonzero(rivals.safe_costs <= cost)
    # The character's own shape is fitted again, so that no rival gains by a luckier start.
    shapes = np.append(rivals.shapes[close], match.shapes[character])
    exact = match.fit(_tries(character, shapes), _SHIFTS)[1][:, EXACT]
    advantages = exact[:-1] - min(exact[-1], match.costs[character, EXACT])
    margins = advantages / (_FULL_MARGIN * rivals.distances[close].clip(*_DISTANCE_DOTS))
    other_class, own_class = (
        # A bold font forgives so much already.
        match.tolerance(_OTHER_CLASS_ALLOWANCE) / match.typeface.boldness,
        match.tolerance(_LETTER_ALLOWANCE),
    )
    allowances = np.where(rivals.of_its_class[close], own_class * accepted.isalpha(), other_class)
    margins += allowances * max(1 - lost / 2, 0) - match.tolerance(_LOSS_DOUBT) * (lost > 0)
    if lost and not accepted.isalnum() and match.costs[character, MISSING] < _TRACE_DOTS:
        margins += match.tolerance(_TRACE_ALLOWANCE)
    if cost < _WELL_FITTED_DOTS:
        ruled_out = np.isin(rivals.shapes[close], rivals.twins.ruled_out(match, character))
        margins[ruled_out] = margins[ruled_out].clip(_RULED_OUT_MARGIN)
    rival = match.typeface.shapes[rivals.shapes[close[margins.argmin()]]]
    return min(float(margins.min()), 1.0), rival.glyph.character


def reading(match: LineMatch, character: int) -> tuple[str, float]:
    """The character of the whole font that best fits the ink in one cell, and its cost."""
    tries = _tries(character, np.arange(len(match.typeface.shapes), dtype=np.int32))
    shortlist = tries[match.fit(tries, IN_PLACE)[1][:, TOTAL].argsort()[:_SHORTLIST]]
    shapes, _, costs = cheapest(shortlist, *match.fit(shortlist, 2 * _SHIFTS), character + 1)
    return match.typeface.shapes[shapes[character]].glyph.character, costs.item(character, TOTAL)
