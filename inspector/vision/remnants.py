"""Tells a shape that has lost one dot from what is left of a larger one that has lost several.

A closed 4 without its stem is very nearly an open 4, but not quite in the place of one.
"""

import numpy as np

from inspector.grids.fitting import EXTRA, STRAIN
from inspector.vision.match import NEARBY, LineMatch, pose_of

_STEP_PITCHES, _STEP_DOTS = 0.4, 2.0
"""A character may stand this far off its neighbours' line. Each pitch more is worth these dots."""


def doubt_of(match: LineMatch, character: int) -> float:
    """In dots, for a character that lacks some. It is 0 if the rest are just where they belong."""
    typeface, own = match.typeface, match.shapes.item(character)
    kin = typeface.numbers[typeface.shapes[own].glyph.character]
    larger = [(character, n) for n in kin if typeface.dots[n] > typeface.dots[own]]
    if typeface.solid or not larger:
        return 0.0
    costs = match.fit(np.array(larger, np.int32), NEARBY)[1]
    astray = match.costs[character, EXTRA] + match.costs[character, STRAIN]
    explained = float(astray - (costs[:, EXTRA] + costs[:, STRAIN]).min())
    return max(explained, 0) + _STEP_DOTS * max(_step(match, character) - _STEP_PITCHES, 0)


def _step(match: LineMatch, character: int) -> float:
    """The pitches by which it is above or below the line through its neighbours."""
    place = complex(*match.cells[character, :, 0])
    beside = [at for at in (character - 1, character + 1) if 0 <= at < len(match.cells)]
    steps = [pose_of(match.cells[at]).to_grid(place).imag for at in beside]
    return abs(sum(steps)) / max(len(steps), 1)
