"""Tells which print in a frame is on the product under inspection.

A good neighbour must never vouch for a bad product, so the print nearest to the expected place is
judged, and a bare product that stands nearer still is a reject.
"""

import cv2
import numpy as np

from inspector.vision.find import CONVINCING, PLAUSIBLE
from inspector.vision.ink import Picture, Scene, square, under
from inspector.vision.locate import Patch
from inspector.vision.pose import Places
from inspector.vision.segment import Layout
from inspector.vision.templates import Template

_RIVAL_SCORE = 0.62
"""A nearer print is this product's if it has this share of the best score, damaged as it may be."""
_OUTLINED_SCORE = 0.2
_OUTLINE_PITCHES = 8
_TWIN_SCORE = 0.24
_TWIN_SIZE = 1.25
_NO_ROOM_CELLS = 1.6
"""No other product fits between a code and a place this near to it."""
_PIXELS_FOR_A_LINE = 7
"""Products are outlined in a copy of the frame where a line is at most twice this high."""
_SAME_GROUND = 0.12
_DIMMEST_GROUND = 80
_SAME_SIZE = 0.7
_ON_ONE_SURFACE = 0.8


def nearest_print(
    found: list[tuple[Patch, Layout]], template: Template, expected_at: complex
) -> Layout | None:
    patch, best = max(found, key=lambda each: each[1].score, default=(None, None))
    if not patch or not best or not _is_print(patch, best):
        return None
    layouts = sorted((layout for _, layout in found), key=lambda layout: -layout.score)
    separate = layouts[:1]
    for layout in layouts[1:]:
        places = complex(layout.centres.mean()), layout.pose.origin
        if _is_a_code_too(layout, layouts[0]) and not any(
            other.covers(place, template.typeface.cell * 0.6)
            for other in separate
            for place in places
        ):
            separate.append(layout)
    if len(separate) == 1:
        return separate[0]
    return min(separate, key=lambda layout: abs(layout.centres.mean() - expected_at))


def _is_print(patch: Patch, layout: Layout) -> bool:
    """A poor score may still be this code, if one line is sound or the ink has just its outline."""
    if layout.score >= PLAUSIBLE or any(line and line.score >= CONVINCING for line in layout.lines):
        return True
    centres = layout.pose.to_grid(layout.centres)
    ink = layout.pose.to_grid(patch.centre + patch.places * patch.reduction)
    beyond = [
        abs(end(part(ink)) - end(part(centres)))
        for end in (np.min, np.max)
        for part in (np.real, np.imag)
    ]
    outlined = all(layout.lines) and float(max(beyond)) < _OUTLINE_PITCHES
    return outlined and layout.score >= _OUTLINED_SCORE


def _is_a_code_too(layout: Layout, best: Layout) -> bool:
    """A smeared or wrong code scores no better than artwork, but it is of the same ink and size."""
    sizes = (
        layout.pose.pitch_across_px / best.pose.pitch_across_px,
        layout.pose.pitch_down_px / best.pose.pitch_down_px,
    )
    twin = layout.ink.light == best.ink.light and all(
        1 / _TWIN_SIZE < s < _TWIN_SIZE for s in sizes
    )
    return layout.score >= (_TWIN_SCORE if twin else max(_RIVAL_SCORE * best.score, PLAUSIBLE))


def is_a_neighbour(scene: Scene, layout: Layout, template: Template) -> bool:
    """Whether another surface like the one under the print lies nearer to the expected place."""
    if layout.covers(scene.expected_at, _NO_ROOM_CELLS * template.typeface.cell):
        return False
    line_px = layout.pose.pitch_down_px * template.typeface.font.rows
    reduction = 2 ** max(int(np.log2(line_px / _PIXELS_FOR_A_LINE)), 0)
    own, expected = ((at - scene.corner) / reduction for at in (layout.centres, scene.expected_at))
    surfaces = _surfaces_like(scene.plane(layout.ink.channel, reduction), layout.ink.light, own)
    count, labels = cv2.connectedComponents(surfaces, connectivity=4)
    room = cv2.distanceTransform(np.pad(surfaces, 1), cv2.DIST_L2, 3)[1:-1, 1:-1]
    votes = np.bincount(under(labels, own), minlength=count + 1)[1:]
    on_own = labels == votes.argmax() + 1
    own_room, away = room[on_own].max(initial=0), abs(own.mean() - expected)
    if (
        votes.max() < _ON_ONE_SURFACE * len(own)
        or own_room < line_px / (2 * reduction)
        or away < own_room
    ):
        return False
    ys, xs = np.nonzero(~on_own & (room >= _SAME_SIZE * own_room))
    return bool(np.abs(xs + 1j * ys - expected).min(initial=np.inf) < away - own_room / 2)


def _surfaces_like(plane: Picture, light: bool, places: Places) -> Picture:
    """Where the ground is even and as bright as at the places, with whatever it encloses."""
    lift = cv2.MORPH_OPEN if light else cv2.MORPH_CLOSE
    ground = cv2.morphologyEx(plane, lift, square(_PIXELS_FOR_A_LINE))
    level = float(np.median(under(ground, places)))
    tolerance = _SAME_GROUND * max(level, _DIMMEST_GROUND)
    # Edges are taken before the ink is lifted, which would also lift the gap between two packs.
    edges = cv2.morphologyEx(cv2.blur(plane, (2, 2)), cv2.MORPH_GRADIENT, square(3))
    surfaces = ((np.abs(ground - level) <= 2 * tolerance) & (edges <= tolerance)).view(np.uint8)
    outlines, _ = cv2.findContours(surfaces, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    return np.asarray(cv2.drawContours(surfaces, outlines, -1, 1, cv2.FILLED))
