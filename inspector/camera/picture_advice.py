"""Judges a camera's pictures as a person who is setting it up would: exposure, focus, dot size."""

from collections.abc import Sequence
from statistics import median

import cv2
import numpy as np

from inspector.camera.genicam.messages import Check
from inspector.files.images import Pixels
from inspector.vision.verdict import Measures, Verdict

CLIPPED_LEVEL = 254
MAX_CLIPPED_SHARE = 0.05
"""More of the code than this at full white, and glare or overexposure is eating its dots."""
MIN_BRIGHTEST_LEVEL = 90
"""Below a third of the range, noise is a large part of a dot's contrast."""
MIN_DOT_PX = 3.0
"""A smaller dot can fall between pixels."""
MAX_DOT_PX = 12.0
"""A larger dot adds time and no certainty."""
MAX_EDGE_PITCHES = 0.75
"""With wider edges, neighbouring dots run together."""
SHARP_EDGE_PX = 3.0
"""A focused lens does little better, however small the print."""
USUAL_PITCH_PX = 6.0
"""Stands in where no code was found."""
EDGE_REACH_PX = 21
"""An edge's two sides are looked for in a square of this size."""
STEEPEST_SHARE = 0.005
"""Few enough pixels that they all lie on edges."""


def advise(frames: Sequence[tuple[Pixels, Verdict | None]]) -> list[Check]:
    """Each figure is the median over the frames, measured on the code where one was found."""
    views = [_view(pixels, verdict) for pixels, verdict in frames]
    measures = [verdict.measures for _, verdict in frames if verdict and verdict.measures]
    return [_exposure(views), _focus(views, measures), _dot_size(measures)]


def edge_width_px(view: Pixels) -> float | None:
    """The distance in which the steepest edges would go from dark to light. None if it is blank."""
    grey = view if view.ndim == 2 else cv2.cvtColor(view, cv2.COLOR_BGR2GRAY)
    slopes = [cv2.Sobel(grey, cv2.CV_32F, dx, 1 - dx, scale=1 / 8) for dx in (0, 1)]
    slope = cv2.magnitude(*slopes)
    rise = cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, np.ones((EDGE_REACH_PX,) * 2, np.uint8))
    steepest = (slope >= np.quantile(slope, 1 - STEEPEST_SHARE)) & (slope > 0)
    return float(np.median(rise[steepest] / slope[steepest])) if steepest.any() else None


def _view(pixels: Pixels, verdict: Verdict | None) -> Pixels:
    if not (verdict and verdict.measures and verdict.characters):
        return pixels
    corners = np.concatenate([character.corners for character in verdict.characters])
    (left, top), (right, bottom) = np.maximum([corners.min(0), corners.max(0)], 0).astype(int)
    view = pixels[top : bottom + 1, left : right + 1]
    return view if view.size else pixels


def _exposure(views: Sequence[Pixels]) -> Check:
    brightest = median(float(np.quantile(view, 0.99)) for view in views)
    clipped = median(float(np.mean(view >= CLIPPED_LEVEL)) for view in views)
    fact = f"the brightest parts are at {brightest:.0f} of 255, and {clipped:.0%} is pure white"
    if clipped > MAX_CLIPPED_SHARE:
        return Check(False, "exposure", f"{fact}: shorten ExposureTime, or move the glare away")
    if brightest < MIN_BRIGHTEST_LEVEL:
        return Check(False, "exposure", f"{fact}: add light, or open the aperture")
    return Check(True, "exposure", fact)


def _focus(views: Sequence[Pixels], measures: Sequence[Measures]) -> Check:
    widths_px = [width for view in views if (width := edge_width_px(view))]
    if not widths_px:
        return Check(False, "focus", "the pictures are blank: check the lens cap and the light")
    pitch_px = median(m.pitch_down_px for m in measures) if measures else USUAL_PITCH_PX
    fact = f"edges are {median(widths_px):.1f} px wide"
    if median(widths_px) > max(MAX_EDGE_PITCHES * pitch_px, SHARP_EDGE_PX):
        advice = "refocus for the least width; if only moving products blur, shorten ExposureTime"
        return Check(False, "focus", f"{fact}: {advice}")
    return Check(True, "focus", fact)


def _dot_size(measures: Sequence[Measures]) -> Check:
    if not measures:
        advice = (
            "no code was found, so the figures above are for the whole picture: "
            "check that it is in view, and give what it says with --text"
        )
        return Check(False, "dot size", advice)
    dot_px = median(m.dot_size_px for m in measures)
    fact = f"{dot_px:.1f} px, at a pitch of {median(m.pitch_down_px for m in measures):.1f} px"
    if dot_px < MIN_DOT_PX:
        return Check(
            False, "dot size", f"{fact}: move closer or use a longer lens, for 4 px or more"
        )
    if dot_px > MAX_DOT_PX:
        return Check(True, "dot size", f"{fact}: half of that would do, and is faster")
    return Check(True, "dot size", fact)
