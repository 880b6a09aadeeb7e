"""Tells which print in a frame is on the product under inspection.

A good neighbour must never vouch for a bad product, so the print nearest to the expected place is
judged, and a bare product that stands nearer still is a reject.
"""

import cv2
import numpy as np

from inspector.vision.find import PLAUSIBLE, covers
from inspector.vision.ink import Scene, square
from inspector.vision.locate import Patch
from inspector.vision.segment import Layout
from inspector.vision.templates import Template

_LEAST_SCORE = 0.2
_RIVAL_SCORE = 0.62
"""A nearer print is this product's if it has this share of the best score, damaged as it may be."""
_PIXELS_FOR_A_LINE = 7
"""Products are outlined in a copy of the frame where a line is at most twice this high."""
_SAME_GROUND = 0.12
_SAME_SIZE = 0.7


def nearest_print(
    found: list[tuple[Patch, Layout]], template: Template, expected_at: complex
) -> Layout | None:
    layouts = sorted((layout for _, layout in found), key=lambda layout: -layout.score)
    if not layouts or layouts[0].score < _LEAST_SCORE:
        return None
    separate = layouts[:1]
    for layout in layouts[1:]:
        middle = complex(layout.centres.mean())
        if layout.score >= max(_RIVAL_SCORE * layouts[0].score, PLAUSIBLE) and not any(
            covers(other, place, template)
            for other in separate
            for place in (middle, layout.pose.origin)
        ):
            separate.append(layout)
    if len(separate) == 1:
        return separate[0]
    return min(separate, key=lambda layout: abs(layout.centres.mean() - expected_at))


def is_a_neighbour(scene: Scene, layout: Layout, template: Template, expected_at: complex) -> bool:
    """Whether another surface like the one under the print lies nearer to the expected place."""
    if covers(layout, expected_at, template):
        return False
    line_px = layout.pose.pitch_down_px * template.typeface.font.rows
    reduction = 2 ** max(int(np.log2(line_px / _PIXELS_FOR_A_LINE)), 0)
    plane = scene.plane(layout.ink.channel, reduction)
    lift = cv2.MORPH_OPEN if layout.ink.light else cv2.MORPH_CLOSE
    ground = cv2.morphologyEx(plane, lift, square(_PIXELS_FOR_A_LINE))
    own, expected = ((place - scene.corner) / reduction for place in (layout.centres, expected_at))
    under = (
        own.imag.astype(int).clip(0, plane.shape[0] - 1),
        own.real.astype(int).clip(0, plane.shape[1] - 1),
    )
    level = float(np.median(ground[under]))
    alike = np.abs(ground - level) <= _SAME_GROUND * max(level, 80)
    even = cv2.morphologyEx(ground, cv2.MORPH_GRADIENT, square(3)) <= _SAME_GROUND * max(level, 80)
    surfaces = (alike & even).view(np.uint8)
    count, labels = cv2.connectedComponents(surfaces, connectivity=4)
    room = cv2.distanceTransform(np.pad(surfaces, 1), cv2.DIST_L2, 3)[1:-1, 1:-1]
    label = np.bincount(labels[under], minlength=count + 1)[1:].argmax() + 1
    own_room = room[labels == label].max(initial=0)
    ys, xs = np.nonzero(
        (labels != label) & (room >= max(_SAME_SIZE * own_room, line_px / reduction))
    )
    return bool(
        len(xs)
        and np.abs(xs + 1j * ys - expected).min() < abs(own.mean() - expected) - own_room / 2
    )
