"""Measures what stands between the characters of a line: a stop, a colon, a dash or a space.

Printers draw these least alike, and a speck is as good as any template of one. So they are sought
in the ink that the characters leave over, and weighed with the room that there is for them.
"""

from typing import NamedTuple

import cv2
import numpy as np

from inspector.kernels.rendering import SAMPLES, Floats
from inspector.vision.match.line import LineMatch
from inspector.vision.read.grammar import Choices
from inspector.vision.read.line import ink_about
from inspector.vision.read.spacing import spacing_of
from inspector.vision.strip import STRIP_SAMPLES

_VS = np.arange(-9, 12) / SAMPLES
_LOW, _MIDDLE = _VS > 0.9, abs(_VS - 0.4) < 1
"""The rows in which a stop may stand, and a dash."""
_CLEARANCE, _CLEAR_SHARE = (0.3, 1.2), 0.17
"""The units from a character to a stop: a share of their gap, within these bounds."""
_APART = 2.2
"""The least units from one stop to another."""
_COLON, _BAR = np.ones((5, 3), np.uint8), np.ones((5, 1), np.uint8)
"""In samples: how far a colon may lean or each of its dots be split, and the shortest dash."""
_DOT, _UPPER_DOT, _DASH = 0.5, 0.27, 0.4
"""The darkness at which each is as likely as not: of the line's, or of the dot's below it."""
_INK_NATS, _ROOM_NATS = 16, 22
"""For the whole of that darkness, and for the whole of an advance."""
_STOP, _SPACE_BY_A_STOP = 0.25, 0.6
"""In advances, the room that says nothing for or against each."""
_CRAMPED_NATS = (6, 2)
"""The most that a lack of room says against a stop: in dots, and in a solid face, which kerns."""


class _Marks(NamedTuple):
    """The ink that is left over in a gap, in shares of the line's darkness."""

    dot: float
    upper_dot: float
    earlier_dot: float
    dash: float
    offset: float
    """The units from the middle of the gap to the dot."""


def gaps_in(match: LineMatch) -> list[Choices]:
    """For each gap between two of its characters."""
    left_over = _left_over(match)
    marks = [_marks(match, left_over, at) for at in range(len(match.places) - 1)]
    spacing = spacing_of(match, np.array([max(m.dot, m.dash) < _DOT for m in marks], bool))
    return [
        _choices(
            each, room, each.offset / spacing.advance, wide, _CRAMPED_NATS[match.typeface.solid]
        )
        for each, room, wide in zip(marks, spacing.rooms, spacing.spaces, strict=True)
    ]


def _choices(marks: _Marks, room: float, offset: float, wide: float, cramped: float) -> Choices:
    """`wide` is what the room says for a space."""
    roomy = max(wide, _ROOM_NATS * min(room - _STOP, 0), -cramped)
    stop = roomy + _INK_NATS * (marks.dot - _DOT)
    colon = stop + _INK_NATS * (marks.upper_dot - _UPPER_DOT * max(marks.dot, _DOT))
    support = {".": stop, ":": colon, "-": roomy + _INK_NATS * (marks.dash - _DASH)}
    sides = ((room - 1) / 2 + side * offset for side in (1, -1))
    before, after = (" " * (min(side, room - 1) > _SPACE_BY_A_STOP) for side in sides)
    spaced = {before + sign + after: nats for sign, nats in support.items()}
    spaced[f".:{after}"] = colon + _INK_NATS * (marks.earlier_dot - _DOT)
    return {part: -nats for part, nats in ({"": 0.0, " ": wide} | spaced).items()}


def _marks(match: LineMatch, left_over: Floats, at: int) -> _Marks:
    """After this character."""
    fit, pair = match.fit, slice(at, at + 2)
    cell, boxes = fit.cells[pair].mean(axis=0), match.templates.boxes[fit.shapes[pair]]
    half = (fit.cells[at + 1, 0, 0] - fit.cells[at, 0, 0]) / cell[0, 1] / 2
    first, last = boxes[0, 2] - half, half + boxes[1, 0]
    clearance = np.clip(_CLEAR_SHARE * (last - first), *_CLEARANCE)
    first, last = first + clearance, last - clearance
    us = np.linspace(first, last, int(np.clip((last - first) * SAMPLES, 0, 300)) + 1)
    ink = ink_about(left_over, cell[None], us, _VS)[0] / fit.darkness[pair].mean()
    lows, upwards = ink[:, _LOW].max(axis=1), cv2.dilate(ink, _COLON)[:, ::-1]
    # An upper dot is ink that rises again, after it has fallen from the lower one's.
    falls = np.maximum.accumulate(upwards, axis=1) - upwards
    rises = np.minimum(falls, np.maximum.accumulate(upwards[:, ::-1], axis=1)[:, ::-1] - upwards)
    uppers = rises.max(axis=1)
    best = int((lows + uppers).argmax())
    earlier = lows[us < us[best] - _APART].max(initial=0)
    dash = cv2.erode(ink, _BAR, borderValue=(0,))[:, _MIDDLE].max()
    return _Marks(*map(float, (lows[best], uppers[best], earlier, dash, us[best])))


def _left_over(match: LineMatch) -> Floats:
    """The strip's darkness, less its haze and each character's template."""
    dark, fit, window = match.strip.dark.astype(np.float32), match.fit, match.typeface.window
    for shape, cell, darkness in zip(fit.shapes, fit.cells, fit.darkness, strict=True):
        axes = cell[:, :0:-1] * (STRIP_SAMPLES / SAMPLES)
        corner = cell[:, 0] * STRIP_SAMPLES - axes @ (np.array(window[::-1]) // 2)
        ink = match.templates.ink[shape].reshape(window) * darkness
        dark -= cv2.warpAffine(ink, np.column_stack([axes, corner]), dark.shape[::-1])
    return np.asarray(dark - np.median(fit.haze))
