"""Tells which print in a frame is on the product under inspection.

A good neighbour must never vouch for a bad product, so the print nearest to the expected place is
judged, however poor it is.
"""

import numpy as np

from inspector.vision.locate.candidates import Patch
from inspector.vision.locate.find import CONVINCING, HOPELESS, PLAUSIBLE
from inspector.vision.locate.neighbour import leaves_no_room
from inspector.vision.locate.segment import Layout, segment
from inspector.vision.scene import Scene
from inspector.vision.templates.plan import Plan
from inspector.vision.templates.stencils import Pattern

_RIVAL_SCORE = 0.62
"""A nearer print is this product's if it has this share of the best score, damaged as it may be."""
_OUTLINE_PITCHES = 8
_SOUND_LINE_SHARE = 0.85
_ALIKE_SIZE = 1.25
_SECOND_LOOK_PITCHES = 40
"""How far from the expected place a print is sought that no patch has shown."""
_WELL_PLACED = 0.25
"""Of the best print's distance from the expected place. Artwork seldom fits best just there."""
_SAME_PRINT_CELLS = 0.6


def nearest_print(scene: Scene, found: list[tuple[Patch, Layout]], plan: Plan) -> Layout | None:
    found = sorted(found, key=lambda each: -each[1].score)
    if not found or not _is_print(*found[0]):
        return None
    separate = [best := found[0][1]]
    pattern = plan.whole(best.typeface)
    for patch, layout in found[1:]:
        places = complex(layout.centres.mean()), layout.pose.origin
        if _is_a_code_too(patch, layout, best) and not any(
            other.covers(place, pattern.typeface.cell * _SAME_PRINT_CELLS)
            for other in separate
            for place in places
        ):
            separate.append(layout)
    if other := _second_look(scene, best, pattern):
        separate.append(other)
    if len(separate) == 1:
        return best
    return min(separate, key=lambda layout: _distance(layout, scene.expected_at))


def _second_look(scene: Scene, best: Layout, pattern: Pattern) -> Layout | None:
    """A print like the best, about the expected place.

    One patch may hold two codes, and part of a code misleads the guess at its size.
    """
    cell = pattern.typeface.cell
    if leaves_no_room(best, scene.expected_at):
        return None
    pose, (low, high) = best.pose._replace(origin=scene.expected_at), best.box
    away = min(abs(pose.to_grid(complex(best.centres.mean()))), _SECOND_LOOK_PITCHES)
    other = segment(scene, best.ink, pose, (high - low + cell) / 2 + away * (1 + 1j), pattern, best)
    sound = any(line and line.score >= _SOUND_LINE_SHARE * best.score for line in other.lines)
    if sound or _rivals(other, best) or _is_well_placed(other, best, scene.expected_at):
        return other
    return None


def _is_well_placed(layout: Layout, best: Layout, expected_at: complex) -> bool:
    """A ruined code scores no better than artwork, but it lies where this product's is due."""
    if layout.score < PLAUSIBLE:
        return False
    return _distance(layout, expected_at) < _WELL_PLACED * _distance(best, expected_at)


def _distance(layout: Layout, place: complex) -> float:
    return float(abs(layout.centres.mean() - place))


def _is_print(patch: Patch, layout: Layout) -> bool:
    """A poor score may still be this code, if one line is sound or the ink has just its outline."""
    if layout.score >= PLAUSIBLE or _has_a_sound_line(layout):
        return True
    return layout.score >= HOPELESS and _is_outlined(patch, layout)


def _has_a_sound_line(layout: Layout) -> bool:
    return any(line and line.score >= CONVINCING for line in layout.lines)


def _is_outlined(patch: Patch, layout: Layout) -> bool:
    centres = layout.pose.to_grid(layout.centres)
    ink = layout.pose.to_grid(patch.centre + patch.places * patch.reduction)
    beyond = [
        abs(end(part(ink)) - end(part(centres)))
        for end in (np.min, np.max)
        for part in (np.real, np.imag)
    ]
    return all(layout.lines) and float(max(beyond)) < _OUTLINE_PITCHES


def _is_a_code_too(patch: Patch, layout: Layout, best: Layout) -> bool:
    """A smeared or wrong code scores no better than artwork, but it is of the same ink and size."""
    sizes = (
        layout.pose.pitch_across_px / best.pose.pitch_across_px,
        layout.pose.pitch_down_px / best.pose.pitch_down_px,
    )
    if layout.ink.light != best.ink.light:
        return layout.score >= CONVINCING
    outlined = _is_outlined(patch, layout)
    if all(1 / _ALIKE_SIZE < s < _ALIKE_SIZE for s in sizes):
        alike = outlined or _has_a_sound_line(layout) or _rivals(layout, best)
        return alike and layout.score >= HOPELESS
    # Some part of a paragraph of artwork fits the code at some size, but has not its outline.
    return _rivals(layout, best) and (layout.score >= CONVINCING or outlined)


def _rivals(layout: Layout, best: Layout) -> bool:
    return layout.score >= max(_RIVAL_SCORE * best.score, PLAUSIBLE)
