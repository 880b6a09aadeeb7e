"""Guesses a patch's angle, slant and pitches from the parallelogram around its ink."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inspector.config.search import Search
from inspector.grids.texture import extent_along, most_crowded
from inspector.vision.locate import Patch
from inspector.vision.pose import Pose
from inspector.vision.templates import Span, Template

PITCH_PX: Span = (1.8, 40.0)
ASPECT: Span = (0.4, 2.2)
"""Pitch across over pitch down."""
SLANT_DEG: Span = (-28.0, 28.0)
_SEEN_PITCH_PX = (1.1, 9.0)
"""Print of another size would have been found at another reduction."""
_DOUBTFUL_SLANT_DEG = 18
"""The strokes of 2, 7 and / can pass for a slant as steep as this, so upright is tried too."""
_KNOWN_SLANT_DEG = 22
"""The middle of a range this narrow is near enough for matching to take it from there."""
_MOST_PLACES = 900
_COARSE_DEG = 3.0
_FINE_DEG = 0.75
_SQUARISH = 2.0
"""In a code that is less elongated than this, the columns may stand out more than the lines."""
_LINE_GAPS = (0.25, 0.6)
"""Likely gaps between lines, in their heights."""
_USUAL_ASPECTS = (0.7, 1.05)
_SAME_SIZE = 1.12
"""The search climbs to the best size from any guess within this factor."""
_BAND_SHARE = 0.3
_SLACK_PITCHES = (6 + 2.5j, 4 + 2j)
"""About a patch, where its size is guessed and where it is given."""


@dataclass(frozen=True)
class Guess:
    """A pose whose origin is the middle of the patch."""

    pose: Pose
    extent_px: complex
    """The patch's length along the lines, and its height across them."""
    slack: complex

    def reach(self, template: Template) -> complex:
        """The pitches to search each way, whether the patch is all of the code or a part."""
        seen = complex(
            self.extent_px.real / self.pose.pitch_across_px,
            self.extent_px.imag / self.pose.pitch_down_px,
        )
        needed = _usual_size(template)
        across = max(seen.real / 2, needed.real - seen.real / 2)
        down = max(seen.imag / 2, needed.imag - seen.imag / 2)
        return complex(across, down) + self.slack


def _usual_size(template: Template) -> complex:
    lines, rows = len(template.lines), template.typeface.font.rows
    height = rows * (lines + (lines - 1) * _LINE_GAPS[0])
    return complex(max(line.columns for line in template.lines), height)


def deskew(patch: Patch, template: Template, search: Search) -> Iterator[list[Guess]]:
    """Guesses at the patch's pose, the likeliest first, each with the ways up that it may lie."""
    places = np.ascontiguousarray(patch.places[:: len(patch.places) // _MOST_PLACES + 1])
    slack = _SLACK_PITCHES[bool(search.pitch_across_px and search.pitch_down_px)]
    for angle in _angles(places, template, search.angle_deg):
        level = places * np.complex64(cmath.rect(1, -math.radians(angle)))
        top, bottom = extent_along(level, 1j)
        slant = _slant(level, (bottom - top) / len(template.lines), top, search.slant_deg)
        lean = math.tan(math.radians(slant))
        left, right = extent_along(level, complex(1, lean))
        middle = (left + right) / 2 + (1j - lean) * (top + bottom) / 2
        centre = patch.centre + middle * cmath.rect(patch.reduction, math.radians(angle))
        extent = complex(right - left, bottom - top) * patch.reduction
        turns = [turn for turn in (angle, angle + 180) if within_turn(turn, search.angle_deg)]
        doubtful = abs(slant) > _DOUBTFUL_SLANT_DEG and search.slant_deg is None
        slants = (slant, 0.0) if doubtful else (slant,)
        for across, down in _pitches(level, patch.reduction, extent, template, search):
            poses = (Pose.of(centre, across, down, turn, each) for each in slants for turn in turns)
            yield [Guess(pose, extent, slack) for pose in poses]


def within_turn(angle_deg: float, span: Span | None, slack_deg: float = 1e-6) -> bool:
    return (
        span is None or (angle_deg - span[0] + slack_deg) % 360 <= span[1] - span[0] + 2 * slack_deg
    )


def _angles(places: NDArray[np.complex64], template: Template, span: Span | None) -> list[float]:
    size = _usual_size(template)
    angle = _most_crowded(places, span if span and span[1] - span[0] < 180 else (-90, 90), 1j)
    if span and span[1] - span[0] < 90:
        return [angle]
    level = places * np.complex64(cmath.rect(1, -math.radians(angle)))
    if size.real > _SQUARISH * size.imag and np.ptp(level.real) > _SQUARISH * np.ptp(level.imag):
        return [angle]
    other = _most_crowded(places, (angle + 60, angle + 120), 1j)
    return [a for a in (angle, other) if within_turn(a, span) or within_turn(a + 180, span)]


def _slant(level: NDArray[np.complex64], line_px: float, top: float, span: Span | None) -> float:
    if span and span[1] - span[0] <= _KNOWN_SLANT_DEG:
        return (span[0] + span[1]) / 2
    # Lines are set end to end, so that one line's strokes do not line up with another's.
    line = ((level.imag - top) // max(line_px, 1)).astype(np.float32)
    return _most_crowded(
        level + line * np.float32(np.ptp(level.real) + line_px), span or SLANT_DEG, 1
    )


def _most_crowded(places: NDArray[np.complex64], span: Span, normal: complex) -> float:
    """The turn of `normal`, within the span, along which the places crowd the most."""
    coarse = most_crowded(
        places, complex(normal), float(span[0]), float(span[1]), _COARSE_DEG, normal == 1
    )
    low, high = max(coarse - 0.75 * _COARSE_DEG, span[0]), min(coarse + 0.75 * _COARSE_DEG, span[1])
    return most_crowded(places, complex(normal), float(low), float(high), _FINE_DEG, normal == 1)


def _pitches(
    level: NDArray[np.complex64],
    reduction: int,
    extent: complex,
    template: Template,
    search: Search,
) -> Iterator[tuple[float, float]]:
    across_span, down_span = search.pitch_across_px or PITCH_PX, search.pitch_down_px or PITCH_PX
    by_length = extent.real / _usual_size(template).real
    tried: list[tuple[float, float]] = []
    for aspect in (None, *_USUAL_ASPECTS):
        for height in _line_heights(level, reduction, extent.imag, len(template.lines)):
            down = _clipped(height / template.typeface.font.rows, down_span)
            across = _clipped(by_length if aspect is None else aspect * down, across_span)
            given = search.pitch_across_px and search.pitch_down_px
            seen = _SEEN_PITCH_PX[0] <= down / reduction <= _SEEN_PITCH_PX[1]
            if (given or (seen and ASPECT[0] <= across / down <= ASPECT[1])) and not any(
                _alike(across, a) and _alike(down, d) for a, d in tried
            ):
                tried.append((across, down))
                yield across, down


def _line_heights(
    level: NDArray[np.complex64], reduction: int, height_px: float, lines: int
) -> Iterator[float]:
    """From an even split of the patch, and then from the band of its rows that has the most ink."""
    for gap in _LINE_GAPS:
        yield height_px / (lines + (lines - 1) * gap)
    profile = np.convolve(np.bincount((level.imag - level.imag.min()).astype(int)), [1, 1, 1])
    inked = np.diff(profile > _BAND_SHARE * np.percentile(profile, 80), prepend=False, append=False)
    bands = np.flatnonzero(inked).reshape(-1, 2)
    start, end = max(bands, key=lambda band: profile[band[0] : band[1]].sum())
    yield float(end - start - 1) * reduction


def _clipped(pitch: float, span: Span) -> float:
    """A narrow span's middle is a better guess than anything measured here."""
    if span[1] < _SAME_SIZE**3 * span[0]:
        return math.sqrt(span[0] * span[1])
    return min(max(pitch, span[0]), span[1])


def _alike(one: float, other: float) -> bool:
    return max(one, other) < _SAME_SIZE * min(one, other)
