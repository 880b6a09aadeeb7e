"""Tells a code on the next product from one on this, when this product shows no legible code."""

import math
from itertools import pairwise

import cv2
import numpy as np

from inspector.kernels.filters import closing
from inspector.vision.geometry import HEIGHT, Places
from inspector.vision.locate.segment import Layout
from inspector.vision.scene import Picture, Scene, square, under

_NO_ROOM_CELLS = 1.6
"""No other product fits between a code and a place this near to it."""
_PIXELS_FOR_A_LINE = 7
"""Products are outlined in a copy of the frame where a line is at most twice this high."""
_EDGE_SHARES = (0.12, 0.06, 0.03)
"""Of the ground's level. A rough pack needs the first, and one as pale as its belt the last."""
_SAME_GROUND = 0.24
_DIMMEST_GROUND = 80
_SAME_WIDTH, _SAME_AREA = 0.7, 0.5
"""A like surface has at least these shares of the room on the code's own surface."""
_IN_VIEW = 0.5
"""Of one that the frame cuts, this share is enough."""
_NEARLY_CONVEX = 0.7
_ON_ONE_SURFACE = 0.8
"""Of the characters. With fewer, the surface has not been outlined."""
_PRINTED_LINES = 1.3
"""How high a line of print is, with the blur of its edges."""
_NEAR_THE_EDGE = 0.28
"""A print's distance from the expected place, as a share of the frame's side."""
_ROOM_LINES = (1.0, 1.5, 2.0, 2.5, 3.0)
"""The breadths of line with which the place of a print is drawn, and then each rim about it."""
_SPECKS = 0.01
"""The share of a blank surface that may be uneven."""


def leaves_no_room(layout: Layout, expected_at: complex) -> bool:
    """Whether a print is so near to the expected place that it must be this product's."""
    return layout.covers(expected_at, _NO_ROOM_CELLS * layout.typeface.cell)


def is_a_neighbour(scene: Scene, layout: Layout) -> bool:
    """Whether another surface like the one under the print lies nearer to the expected place."""
    if leaves_no_room(layout, scene.expected_at):
        return False
    line_px = layout.pose.pitch_down_px * HEIGHT
    reduction = 2 ** max(int(np.log2(line_px / _PIXELS_FOR_A_LINE)), 0)
    own, expected = ((at - scene.corner) / reduction for at in (layout.centres, scene.expected_at))
    plane = scene.plane(layout.ink.channel, reduction)
    ground = closing(plane, _PIXELS_FOR_A_LINE, not layout.ink.light)
    level = float(np.median(under(ground, own)))
    scale = max(level, _DIMMEST_GROUND)
    low, high = math.ceil(level - _SAME_GROUND * scale), math.floor(level + _SAME_GROUND * scale)
    alike = (ground >= max(low, 0)) & (ground <= min(high, 255))
    # Edges are taken before the ink is lifted, which would also lift the gap between two packs.
    edges = cv2.morphologyEx(cv2.blur(plane, (2, 2)), cv2.MORPH_GRADIENT, square(3))
    evens = [alike & (edges <= int(share * scale)) for share in _EDGE_SHARES]
    height = line_px / reduction
    return _is_across_a_gap(evens[0], own, expected, height) or any(
        _has_a_nearer_like(_surfaces(even, own, height), own, expected, height) for even in evens
    )


def _is_across_a_gap(even: Picture, own: Places, expected: complex, line_px: float) -> bool:
    """Packs as pale as their belt have no outline. Only the belt's marks show between them.

    So a print near the frame's edge is another's, if marks part it from a place that fits it. That
    place is blank, or has a blank rim about whatever is left of its own print.
    """
    away = complex(own.mean()) - expected
    if max(abs(away.real) / even.shape[1], abs(away.imag) / even.shape[0]) < _NEAR_THE_EDGE:
        return False
    due = own - away
    between = _area(even, np.append(own, due), line_px) & ~_area(even, own, 2 * line_px)
    places = [_area(even, due, lines * line_px) for lines in _ROOM_LINES]
    clearings = [places[0], *(outer & ~inner for inner, outer in pairwise(places))]
    return any(
        _is_blank(even[clearing]) and not _is_blank(even[between & ~place])
        for place, clearing in zip(places, clearings, strict=True)
    )


def _is_blank(even: Picture) -> bool:
    return bool((~even).sum() <= _SPECKS * even.size)


def _area(picture: Picture, places: Places, breadth: float) -> Picture:
    """The pixels within the places' hull, drawn with a line of this breadth."""
    hull = cv2.convexHull(np.column_stack([places.real, places.imag]).round().astype(np.int32))
    area = cv2.fillConvexPoly(np.zeros(picture.shape, np.uint8), hull, 1)
    return np.asarray(cv2.polylines(area, [hull], True, 1, max(round(breadth), 1))) > 0


def _surfaces(even: Picture, own: Places, line_px: float) -> Picture:
    """A print at the frame's edge can leave no more of its own surface than a rim."""
    surfaces = _filled(even)
    rows, columns = even.shape
    to_the_edge = min(
        own.real.min(), own.imag.min(), columns - own.real.max(), rows - own.imag.max()
    )
    if under(surfaces, own).mean() >= _ON_ONE_SURFACE or to_the_edge > 2 * line_px:
        return surfaces
    return _filled(even | _area(even, own, _PRINTED_LINES * line_px))


def _filled(even: Picture) -> Picture:
    """Each even surface, with whatever is printed on it."""
    surfaces = even.astype(np.uint8)
    outlines, _ = cv2.findContours(surfaces, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    # A print that runs out of the frame leaves a notch in its surface, and no hole.
    hulls = [cv2.convexHull(outline) for outline in outlines]
    whole = [
        hull if cv2.contourArea(outline) > _NEARLY_CONVEX * cv2.contourArea(hull) else outline
        for outline, hull in zip(outlines, hulls, strict=True)
    ]
    for outline in whole:
        cv2.fillPoly(surfaces, [outline], 1)
    return surfaces


def _has_a_nearer_like(surfaces: Picture, own: Places, expected: complex, line_px: float) -> bool:
    count, found, sizes, _ = cv2.connectedComponentsWithStats(surfaces, connectivity=4)
    labels: Picture = found
    votes = np.bincount(under(labels, own), minlength=count + 1)[1:]
    if votes.max() < _ON_ONE_SURFACE * len(own):
        return False
    label, areas = votes.argmax() + 1, sizes[:, cv2.CC_STAT_AREA]
    left, top, width, height = sizes[:, :4].T
    cut = (
        (np.minimum(left, top) == 0)
        | (left + width == surfaces.shape[1])
        | (top + height == len(surfaces))
    )
    large = areas >= _SAME_AREA * np.where(cut, _IN_VIEW, 1) * areas[label]
    large[[0, label]] = False
    if not large.any():
        return False
    seen = cv2.distanceTransform(np.pad(surfaces, 1), cv2.DIST_L2, 3)[1:-1, 1:-1]
    own_room, away = seen[labels == label].max(), abs(own.mean() - expected)
    if own_room < line_px / 2 or away < own_room:
        return False
    # A like surface may be partly out of view, so the frame's edge is not its own.
    room = cv2.distanceTransform(surfaces, cv2.DIST_L2, 3)
    least = np.where(large, _SAME_WIDTH * np.where(cut, _IN_VIEW**0.5, 1) * own_room, np.inf)
    ys, xs = np.nonzero(room >= least.take(labels))
    return bool(np.abs(xs + 1j * ys - expected).min(initial=np.inf) < away - own_room / 2)
