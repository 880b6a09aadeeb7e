"""How much a print's own roughness excuses, and the bounds past which it excuses nothing."""

from typing import NamedTuple

from inspector.vision.match.line import LineMatch
from inspector.vision.match.model import blurriest

_EXACT_DOTS = {False: (0.22, 0.5), True: (0.05, 0.2)}
"""Between these usual misfits, a print goes from being its font exactly to only being like it: in
dots, and in solid strokes, which scatter less."""
_HALF_STRICT_DOTS, _ANY_FACE_DOTS = 0.6, 0.12
"""A line with the first as its usual misfit is judged half as strictly. Solid strokes add the
second, as no face is quite its font."""
_ROUGHEST_DOTS = (2.9, 0.95)
"""The most that a line may misfit, and one that needs all of the model's blur. Blur hides scatter,
so what still misfits under it is a second print or a tail."""
_BOLDEST = {False: 2.13, True: 2.22}
"""The widest that strokes of dots, and solid ones, may spread with their blur, in units. Past this
a loop closes, and a smear could pass for a bold print."""
_MOTION = 1.25
"""A moving pack may draw its dots out this much."""


class Leeway(NamedTuple):
    own: float
    """The dots by which a usual character of this line misfits its template."""
    unknown: float
    """As much of that as the code's other lines bear out, and against the font alone. Teaching a
    job must not make it more fragile."""
    play: float
    """From 0 where the font is surely the printer's own, to 1 where its strokes may lie aside."""
    strictness: float
    """From 1 for a perfect line, towards 0 for a ragged one."""
    strain: float
    """How near the line is to the model's bounds, which are at 1."""
    solid: bool


def leeway_of(match: LineMatch, cleanest: float) -> Leeway:
    """`cleanest` is the least usual misfit of any line of the code."""
    solid, own = match.typeface.solid, match.usual_misfit
    usual = min(own, 2 * cleanest + _EXACT_DOTS[False][1])
    # A lesson's misfit is the shape of solid strokes, but the scatter of dots, which `usual` has.
    learnt = match.typeface.lesson.misfit
    unknown = usual + learnt if solid else max(usual, learnt)
    strictness = 1 / (1 + (unknown + _ANY_FACE_DOTS * solid) / _HALF_STRICT_DOTS)
    roughest = _ROUGHEST_DOTS[match.model == blurriest(match.model)]
    strain = max(own / roughest, (_spread(match) / _BOLDEST[solid]) ** 3)
    play = _between(unknown, _EXACT_DOTS[solid])
    return Leeway(own, unknown, play, strictness, strain, solid)


def _spread(match: LineMatch) -> float:
    """Dots are round in the frame, so a print cannot hide a smear by being stretched along it."""
    typeface, (gain, blur, aspect), pose = match.typeface, match.model, match.pose
    stretch = 1.0 if typeface.solid else abs(pose.pitch_across_px / pose.pitch_down_px) / _MOTION
    widest = (typeface.stroke_width + gain) * max(aspect**0.5, stretch / aspect**0.5)
    return float(widest + blur) / max(typeface.pitch, 1)


def _between(value: float, span: tuple[float, float]) -> float:
    return min(max((value - span[0]) / (span[1] - span[0]), 0.0), 1.0)
