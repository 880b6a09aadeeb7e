"""Tells a shape that has lost one dot from what is left of a larger one that has lost several.

A closed 4 without its stem is very nearly an open 4, but not quite in the place of one.
"""

import numpy as np

from inspector.grids.fitting import EXTRA, MISSING, STRAIN
from inspector.grids.ridges import DARKNESS, LENGTH, X, Y
from inspector.vision.match import NEARBY, LineMatch, pose_of

_STEP_PITCHES, _STEP_DOTS = 0.4, 2.0
"""A character may stand this far off its neighbours' line. Each pitch more is worth these dots."""
_EXPLAINED_DOTS = 4.0
"""In a shape that lacks a dot, what each dot of stray ink that a larger one explains is worth."""
_NEAR = 2
_INKED_SHARE = 0.6


def doubt_of(match: LineMatch, character: int) -> float:
    """In dots, for a character that lacks some. It is 0 if the rest are just where they belong."""
    typeface, own = match.typeface, match.shapes.item(character)
    kin = typeface.numbers[typeface.shapes[own].glyph.character]
    larger = [(character, n) for n in kin if typeface.dots[n] > typeface.dots[own]]
    if typeface.solid:
        return 0.0
    step, doubt = _step(match, character), 0.0
    if abs(step) > _STEP_PITCHES:
        doubt = _STEP_DOTS * (abs(step) - _STEP_PITCHES) + _left_behind(match, character, step)
    if larger:
        costs = match.fit(np.array(larger, np.int32), NEARBY)[1]
        astray = match.costs[character, EXTRA] + match.costs[character, STRAIN]
        explained = max(float(astray - (costs[:, EXTRA] + costs[:, STRAIN]).min()), 0)
        doubt += _EXPLAINED_DOTS * explained * min(match.costs.item(character, MISSING), 1)
    return doubt


def _step(match: LineMatch, character: int) -> float:
    """The pitches by which it is below the line through its neighbours.

    Punctuation is drawn at several heights, so it is no guide.
    """
    place = complex(*match.cells[character, :, 0])
    guides = [at for at in range(len(match.cells)) if match.shape(at).glyph.character.isalnum()]
    before = [at for at in guides if character - _NEAR <= at < character]
    after = [at for at in guides if character < at <= character + _NEAR]
    steps = [pose_of(match.cells[at]).to_grid(place).imag for at in before[-1:] + after[:1]]
    return sum(steps) / max(len(steps), 1)


def _left_behind(match: LineMatch, character: int, step: float) -> float:
    """The dots that are in the line's rows, but outside a shape that has slid off them."""
    marks, half = match.strip.marks, match.typeface.font.rows / 2
    places = pose_of(match.cells[character]).to_grid(marks[X] + 1j * marks[Y])
    in_place = np.abs(places.real) < match.shape(character).width / 2
    left = (np.abs(places.imag + step) < half) & (np.abs(places.imag) > half)
    inked = marks[DARKNESS] > _INKED_SHARE * match.darkness[character]
    return float(marks[LENGTH, in_place & left & inked].sum())
