"""Whether each character is itself, rather than a confusable one.

Both templates are superposed on the same picture with the same freedom. What they share costs them
alike, so the difference in what they leave unexplained is the evidence of the ink that parts them.
A character's lead is that evidence as a share of what a perfect print would give.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from inspector.kernels.kernel import kernel, leaf
from inspector.kernels.rendering import Floats, Ints, dot
from inspector.vision.match.fit import Fit
from inspector.vision.match.line import LineMatch
from inspector.vision.match.superpose import PALEST, REACH, best_shift, explained, pull_on
from inspector.vision.score.close_calls import elastic_lead
from inspector.vision.score.confusables import confusables_of, whole_font
from inspector.vision.score.leeway import Leeway
from inspector.vision.templates.render import USUAL_DOTS, Templates
from inspector.vision.templates.setting import Setting
from inspector.vision.templates.typeface import Model

_TELLING_DOTS = (0.1, 0.5, 2.5)
"""However little two shapes differ, the evidence is weighed as if it were the first of these, or
the second where the print has play. However much, it is weighed as if it were the third."""
_FULL_MARGIN = 0.32
"""A character with this lead is unmistakable."""
_UNLIKELY = (0.5, 1.5)
"""The benefit of the doubt, in the line's doubtful dots: for a letter against another of its case,
and for a character against one of another kind. A digit has none against a digit."""
_DOUBTFUL_DOTS = (0.4, 0.25)
"""They are a line's usual misfit beyond the first, and the second more if the print has play."""
_MOST_BENEFIT = 0.8
_FLAW_DOUBT = 0.2
"""What a flawed character in a sound line loses of its margin, since the flaw may be what tells."""
_HANDICAP = (0.6, 0.25)
"""The share of its handicap that a shape which was not in the lesson is spared, and the most lead
that this may give it."""
_ELASTIC_SHARE = (0.5, 0.75)
"""Of a close call, in dots and in solid strokes. A dot font is the printer's own or a dot off it,
so its rigid fit is as good a witness."""
_CLOSE_CALL, _MOST_CLOSE_CALLS = 0.75, 12
"""A lead nearer to 0 than this gets an elastic superposition too, for so many rivals in a line."""


class Identities(NamedTuple):
    """A row for each character."""

    margins: Floats
    """1 where it is unmistakable, 0 for a toss-up, and less where it is more like its rival."""
    rivals: Ints
    """The typeface's number for the shape that comes closest."""


class _Contest(NamedTuple):
    """A row for each character of a line, and in it a column for each of its confusables."""

    numbers: Ints
    rivals: Ints
    distances: Floats
    doubts: Floats
    handicaps: Floats


_CloseCall = tuple[float, int, int, float, float]
"""The rigid lead with its benefit, the character, the rival's shape, that benefit, and the doubt
of its flaw."""


def identities(match: LineMatch, leeway: Leeway, *, ruined: bool) -> Identities:
    """A `ruined` line is a reject whatever it says, so no time is spent on its close calls."""
    contest = _contest(match.setting, match.model, match.fit.shapes.tobytes())
    font = whole_font(match.typeface, match.model)
    elastic = 0.0 if ruined else leeway.play * _ELASTIC_SHARE[leeway.solid]
    found, close = _rigidly(match.fit, font, contest, leeway.unknown, leeway.play, elastic > 0.2)
    for rank, (lead, at, rival, benefit, flaw) in enumerate(sorted(close)):
        if rank < _MOST_CLOSE_CALLS:
            lead += elastic * (elastic_lead(match, contest.numbers, at, rival) + benefit - lead)
        margin = lead / _FULL_MARGIN - flaw
        if margin < found.margins[at]:
            found.margins[at], found.rivals[at] = margin, rival
    return found


def prepare_confusables(setting: Setting) -> None:
    """Ranks them now, for the model that the typeface was taught."""
    typeface = setting.typeface
    for slot in setting.slots:
        for number in typeface.numbers_of(slot.accepted):
            confusables_of(typeface, typeface.lesson.model, number, slot.accepted)


@lru_cache(maxsize=256)
def _contest(setting: Setting, model: Model, shapes: bytes) -> _Contest:
    numbers = np.array(setting.shapes, np.int32)[np.frombuffer(shapes, np.int32)]
    each = [
        confusables_of(setting.typeface, model, number, slot.accepted)
        for number, slot in zip(numbers.tolist(), setting.slots, strict=True)
    ]
    rivals, distances, likely = map(np.array, zip(*each, strict=True))
    letters = np.array([[slot.accepted.isalpha()] for slot in setting.slots])
    doubts = np.where(likely, _UNLIKELY[0] * letters, _UNLIKELY[1]).astype(np.float32)
    handicaps = setting.typeface.handicaps * np.float32(_HANDICAP[0])
    return _Contest(
        numbers, rivals, distances, doubts, handicaps[numbers, None] - handicaps[rivals]
    )


@kernel
def _rigidly(
    fit: Fit,
    font: Templates,
    contest: _Contest,
    usual: float,
    play: float,
    defer: bool,
) -> tuple[Identities, list[_CloseCall]]:
    """The margins over all rivals, but for the close calls if those are to `defer`."""
    found = Identities(np.ones(len(fit.shapes), np.float32), contest.rivals[:, 0].copy())
    scratch, tension, close = np.empty((7, 6), np.float32), np.empty(6, np.float32), []
    for at, number in enumerate(contest.numbers):
        picture, size = fit.pictures[at], font.energies[number] / font.dot_energy
        least = min(_TELLING_DOTS[0] + play * (_TELLING_DOTS[1] - _TELLING_DOTS[0]), size / 4)
        doubt = max(usual - _DOUBTFUL_DOTS[0], 0) + play * _DOUBTFUL_DOTS[1] * min(
            2 * size / USUAL_DOTS, 1
        )
        left, own = fit.misfits[at] + fit.clutter[at], -1.0
        flaw = _FLAW_DOUBT * max(1 - usual / (fit.misfits[at] + 1e-6), 0) ** 2
        for rank, distance in enumerate(contest.distances[at]):
            telling, rival = min(max(distance, least), _TELLING_DOTS[2]), contest.rivals[at, rank]
            if own < 0 and not _is_out_of_reach(distance, left, telling):
                _find_tension(picture, font, number, tension)
                own = _explained(picture, font, number, 1, scratch, tension)
                left = max(dot(picture, picture) / font.dot_energy - own, 0)
            if _is_out_of_reach(distance, left, telling):
                break
            benefit = min(
                contest.doubts[at, rank] * doubt / telling,
                _MOST_BENEFIT * play * min(distance / least, 1),
            )
            benefit += min(max(contest.handicaps[at, rank] / telling, -_HANDICAP[1]), _HANDICAP[1])
            theirs = _explained(picture, font, rival, REACH, scratch, tension)
            lead = (own - theirs) / telling + benefit
            margin = lead / _FULL_MARGIN - flaw
            if defer and abs(lead) < _CLOSE_CALL and 3 * size > USUAL_DOTS:
                close.append((lead, at, rival, benefit, flaw))
            elif margin < found.margins[at]:
                found.margins[at], found.rivals[at] = margin, rival
    return found, close


@leaf
def _is_out_of_reach(distance: float, left: float, telling: float) -> bool:
    """By the triangle inequality, neither this rival nor a further one can cost a full margin."""
    return bool(distance - 2 * np.sqrt(max(distance, 0) * left) > _FULL_MARGIN * telling)


@leaf
def _find_tension(picture: Floats, font: Templates, shape: int, tension: Floats) -> None:
    """What the expected shape pulls its cell by. A rival that lets that go is owed as much."""
    shift, overlap = best_shift(picture, font, shape, 1, 0)
    pull_on(picture, font, shape, shift, max(overlap / font.energies[shape], PALEST), tension)
    tension[0] = 0


@leaf
def _explained(
    picture: Floats, font: Templates, shape: int, reach: int, scratch: Floats, tension: Floats
) -> float:
    shift, overlap = best_shift(picture, font, shape, reach, 0)
    return explained(picture, font, shape, shift, overlap, PALEST, scratch, tension)
