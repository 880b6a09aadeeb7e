"""The changed digits and the damages that come closest to passing on a photograph.

Escapes are too rare for a random sample to show, and checking every case in full takes hours. So
each is first superposed where the good print was found, which takes milliseconds.
"""

from collections.abc import Iterator
from string import digits

import numpy as np

from benchmarks.damage import damaged, damages_of
from inspector.config.limits import Limits
from inspector.config.search import Search
from inspector.files.images import Pixels
from inspector.vision.match.line import match_line
from inspector.vision.match.register import ROUGHLY
from inspector.vision.match.superpose import unexplained
from inspector.vision.scene import Scene
from inspector.vision.score.confusables import whole_font
from inspector.vision.score.damage import Weights
from inspector.vision.score.decide import score_lines
from inspector.vision.strip import STRIP_SAMPLES, Strip, shaded
from inspector.vision.verdict import CharacterVerdict
from inspector.vision.verifier import Inspection

_CLOSE_DOTS = 1.2
"""A digit is close if it leaves no more unexplained than the right one does, and this."""
_RUINED_DOTS = 5
"""Damage that adds more to its line's worst misfit is not worth scoring."""


def close_digits(seen: Inspection) -> set[tuple[int, int, str]]:
    """The line, the index and the other digit."""
    close = set()
    for line in seen.lines:
        match, typeface = line.match, line.match.typeface
        shapes = np.array(typeface.numbers_of(digits), np.int32)
        names = np.array([typeface.shapes[number].character for number in shapes])
        for slot, picture in zip(match.setting.slots, match.fit.pictures, strict=True):
            if slot.accepted in digits:
                left = unexplained(picture, whole_font(typeface, match.model), shapes)
                near = left < left[names == slot.accepted].min() + _CLOSE_DOTS
                close |= {(line.number, slot.place, name) for name in names[near].tolist()}
    return close


def close_damages(
    pixels: Pixels, seen: Inspection, least_quality: float = 0.3
) -> Iterator[tuple[CharacterVerdict, str]]:
    """Of a print that passed. One passes with a quality of a half."""
    assert seen.ink
    for character, damage in damages_of(seen.verdict):
        good = seen.lines[character.line].match
        scene = Scene(damaged(pixels, seen.verdict, character, damage), Search())
        pose = good.strip.pose
        samples = scene.sample(seen.ink, pose, good.strip.samples.shape[::-1], STRIP_SAMPLES)
        strip = Strip(pose, samples, *shaded(samples))
        match = match_line(strip, good.fit[:4], good.setting, good.model, ROUGHLY)
        if match.worst_misfit < good.worst_misfit + _RUINED_DOTS:
            (line,) = score_lines([match], Weights(), Limits())
            if min(line.qualities) > least_quality:
                yield character, damage
