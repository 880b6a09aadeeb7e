"""Guesses a patch's angle, slant and pitches from the parallelogram around its ink."""

import cmath
import math
from collections.abc import Iterator
from itertools import tee
from typing import NamedTuple

import numpy as np

from inspector.config.search import Search
from inspector.kernels.projections import Places, extent_along, most_crowded
from inspector.vision.geometry import HEIGHT, Pose
from inspector.vision.locate.candidates import Patch
from inspector.vision.templates.setting import Span
from inspector.vision.templates.stencils import USUAL_LINE_GAP, Pattern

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
_MOST_PLACES = (900, 500)
_SAME_ANGLE_DEG = 5
_SQUARISH = 2.0
"""In a code that is less elongated than this, the columns may stand out more than the lines."""
_LINE_GAPS = (USUAL_LINE_GAP, 0.6)
"""Likely gaps between lines, in their heights."""
_USUAL_ASPECTS = (0.7, 1.05, 1.6)
_SAME_SIZE = 1.12
"""The search climbs to the best size from any guess within this factor."""
_WIDE_GAPS = 0.3
_BAND_SHARE = 0.3
_SLACK_PITCHES = (6 + 2.5j, 4 + 2j)
"""About a patch, where its size is guessed and where it is given."""


class Guess(NamedTuple):
    """A pose whose origin is the middle of the patch."""

    pose: Pose
    extent_px: complex
    """The patch's length along the lines, and its height across them."""
    slack: complex
    gaps: float = 0.0
    """The share of the code's length that wide gaps between its words may add."""

    @property
    def extent(self) -> complex:
        """In pitches."""
        pose, pixels = self.pose, self.extent_px
        return complex(pixels.real / pose.pitch_across_px, pixels.imag / pose.pitch_down_px)

    def reach(self, pattern: Pattern) -> complex:
        """The pitches to search each way, whether the patch is all of the code or a part."""
        seen, needed = self.extent, pattern.size
        across = max(seen.real / 2, needed.real * (1 + self.gaps) - seen.real / 2)
        down = max(seen.imag / 2, needed.imag - seen.imag / 2)
        return complex(across, down) + self.slack


def deskew(patch: Patch, pattern: Pattern, search: Search) -> Iterator[list[Guess]]:
    """Guesses at the patch's pose, the likeliest first, each with the ways up that it may lie."""
    sized = bool(search.pitch_across_px and search.pitch_down_px)
    places = patch.places[:: len(patch.places) // _MOST_PLACES[sized] + 1].copy()
    slack = _SLACK_PITCHES[sized]
    for angle in _angles(places, pattern, search.angle_deg):
        along = cmath.rect(1, math.radians(angle))
        top, bottom = extent_along(places, 1j * along)
        slant = slant_of(places, along, (bottom - top) / len(pattern.lines), top, search.slant_deg)
        lean = math.tan(math.radians(slant))
        left, right = extent_along(places, complex(1, lean) * along)
        middle = (left + right) / 2 + (1j - lean) * (top + bottom) / 2
        centre = patch.centre + middle * along * patch.reduction
        extent = complex(right - left, bottom - top) * patch.reduction
        turns = [turn for turn in (angle, angle + 180) if within_turn(turn, search.angle_deg)]
        doubtful = abs(slant) > _DOUBTFUL_SLANT_DEG and search.slant_deg is None
        slants = (slant, 0.0) if doubtful else (slant,)
        heights = _line_heights(places, along, patch.reduction, extent.imag, len(pattern.lines))
        for across, down in _pitches(heights, patch.reduction, extent.real, pattern, search):
            # At a known size, only a patch that is short of the code can have more beyond a gap.
            whole = sized and extent.real > (1 - _WIDE_GAPS) * pattern.size.real * across
            gaps = 0.0 if whole else _WIDE_GAPS * any(line.widest_gaps for line in pattern.lines)
            yield [
                Guess(Pose.of(centre, across, down, turn, each), extent, slack, gaps)
                for each in slants
                for turn in turns
            ]


def within_turn(angle_deg: float, span: Span | None, slack_deg: float = 1e-6) -> bool:
    return (
        span is None or (angle_deg - span[0] + slack_deg) % 360 <= span[1] - span[0] + 2 * slack_deg
    )


def _angles(places: Places, pattern: Pattern, span: Span | None) -> Iterator[float]:
    low, high = map(float, span if span and span[1] - span[0] < 180 else (-90, 90))
    angle = most_crowded(places, 1j, low, high, False)
    yield angle
    size, level = pattern.size, _levelled(places, cmath.rect(1, math.radians(angle)))
    # Artwork at the corners of a patch turns its outline, but not the gap between its lines.
    others = [most_crowded(places, 1j, low, high, True)]
    long = size.real > _SQUARISH * size.imag and np.ptp(level.real) > _SQUARISH * np.ptp(level.imag)
    if high - low >= 90 and not long:
        others.insert(0, most_crowded(places, 1j, angle + 60, angle + 120, False))
    for other in others:
        allowed = within_turn(other, span) or within_turn(other + 180, span)
        if allowed and abs(other - angle) > _SAME_ANGLE_DEG:
            yield other


def _levelled(places: Places, along: complex) -> Places:
    return places * np.complex64(along.conjugate())


def slant_of(
    places: Places, along: complex, line_px: float, top: float, span: Span | None
) -> float:
    low, high = span or SLANT_DEG
    if high - low <= _KNOWN_SLANT_DEG:
        return (low + high) / 2
    # Lines are set end to end, so that one line's strokes do not line up with another's.
    level = _levelled(places, along)
    line = ((level.imag - top) // max(line_px, 1)).astype(np.float32)
    in_a_row = level + line * np.float32(np.ptp(level.real) + line_px)
    return most_crowded(in_a_row, 1 + 0j, float(low), float(high), True)


def _pitches(
    heights: Iterator[float], reduction: int, length_px: float, pattern: Pattern, search: Search
) -> Iterator[tuple[float, float]]:
    across_span, down_span = search.pitch_across_px or PITCH_PX, search.pitch_down_px or PITCH_PX
    if _is_narrow(across_span) and _is_narrow(down_span):
        yield _clipped(0, across_span), _clipped(0, down_span)
        return
    given = search.pitch_across_px and search.pitch_down_px
    by_length = length_px / pattern.size.real
    tried: list[tuple[float, float]] = []
    aspects = (None, *_USUAL_ASPECTS)
    for aspect, own in zip(aspects, tee(heights, len(aspects)), strict=True):
        for height in own:
            down = _clipped(height / HEIGHT, down_span)
            across = _clipped(by_length if aspect is None else aspect * down, across_span)
            seen = _SEEN_PITCH_PX[0] <= down / reduction <= _SEEN_PITCH_PX[1]
            if (given or (seen and ASPECT[0] <= across / down <= ASPECT[1])) and not any(
                _alike(across, a) and _alike(down, d) for a, d in tried
            ):
                tried.append((across, down))
                yield across, down


def _line_heights(
    places: Places, along: complex, reduction: int, height_px: float, lines: int
) -> Iterator[float]:
    """From an even split of the patch, and then from the band of its rows that has the most ink."""
    for gap in _LINE_GAPS:
        yield height_px / (lines + (lines - 1) * gap)
    rows = _levelled(places, along).imag
    profile = np.convolve(np.bincount((rows - rows.min()).astype(int)), [1, 1, 1])
    usual = sorted(profile.tolist())[len(profile) * 4 // 5]
    inked = np.diff(profile > _BAND_SHARE * usual, prepend=False, append=False)
    bands = np.flatnonzero(inked).reshape(-1, 2)
    start, end = max(bands, key=lambda band: profile[band[0] : band[1]].sum())
    yield float(end - start - 1) * reduction


def _clipped(pitch: float, span: Span) -> float:
    """A narrow span's middle is a better guess than anything measured here."""
    if _is_narrow(span):
        return math.sqrt(span[0] * span[1])
    return min(max(pitch, span[0]), span[1])


def _is_narrow(span: Span) -> bool:
    return span[1] < _SAME_SIZE**3 * span[0]


def _alike(one: float, other: float) -> bool:
    return max(one, other) < _SAME_SIZE * min(one, other)
