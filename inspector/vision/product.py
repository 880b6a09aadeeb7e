"""Tells which print in a frame is on the product under inspection.

A good neighbour must never vouch for a bad product, so the print nearest to the expected place is
judged, however poor it is.
"""

from itertools import pairwise

import numpy as np

from inspector.vision.find import CONVINCING, PLAUSIBLE
from inspector.vision.ink import Scene
from inspector.vision.locate import Patch
from inspector.vision.match import LineMatch
from inspector.vision.neighbour import NO_ROOM_CELLS
from inspector.vision.segment import LINE_SPACING, Layout, segment
from inspector.vision.templates import Template

_RIVAL_SCORE = 0.62
"""A nearer print is this product's if it has this share of the best score, damaged as it may be."""
_OUTLINED_SCORE = 0.2
_OUTLINE_PITCHES = 8
_SOUND_LINE_SHARE = 0.85
_TWIN_SCORE = 0.24
_TWIN_SIZE = 1.25
_SECOND_LOOK_PITCHES = 40
"""How far from the expected place a print is sought that no patch has shown."""
_WELL_PLACED = 0.25
"""Of the best print's distance from the expected place. Artwork seldom fits best just there."""
_SAME_PRINT_CELLS = 0.6
_LINE_SLACK = 1.1


def nearest_print(
    scene: Scene, found: list[tuple[Patch, Layout]], template: Template
) -> Layout | None:
    found = sorted(found, key=lambda each: -each[1].score)
    if not found or not _is_print(*found[0]):
        return None
    separate = [best := found[0][1]]
    for _, layout in found[1:]:
        places = complex(layout.centres.mean()), layout.pose.origin
        if _is_a_code_too(layout, best) and not any(
            other.covers(place, template.typeface.cell * _SAME_PRINT_CELLS)
            for other in separate
            for place in places
        ):
            separate.append(layout)
    if other := _second_look(scene, best, template):
        separate.append(other)
    if len(separate) == 1:
        return best
    return min(separate, key=lambda layout: _distance(layout, scene.expected_at))


def of_one_code(lines: list[LineMatch | None], expected_at: complex) -> list[LineMatch | None]:
    """The lines, less any that do not stand with the one nearest to the expected place."""
    found = [(number, line) for number, line in enumerate(lines) if line]
    blocks = [dict(found[:1])]
    for (above, upper), (number, line) in pairwise(found):
        if not _stand_together(upper, line, number - above):
            blocks.append({})
        blocks[-1][number] = line
    if len(blocks) == 1:
        return lines
    own = min(
        blocks, key=lambda block: min(abs(m.pose.origin - expected_at) for m in block.values())
    )
    return [own.get(number) for number in range(len(lines))]


def _stand_together(upper: LineMatch, lower: LineMatch, lines_apart: int) -> bool:
    """Whether one is under the other: not on the next product, nor on the very same ink."""
    offset = upper.pose.to_grid(lower.pose.origin)
    lengths = upper.template.columns + lower.template.columns
    heights = offset.imag / (upper.typeface.font.rows * lines_apart)
    least, most = LINE_SPACING[0] / _LINE_SLACK, LINE_SPACING[1] * _LINE_SLACK
    return abs(offset.real) < lengths / 2 and least < heights < most


def _second_look(scene: Scene, best: Layout, template: Template) -> Layout | None:
    """A print like the best, about the expected place.

    One patch may hold two codes, and part of a code misleads the guess at its size.
    """
    cell = template.typeface.cell
    if best.covers(scene.expected_at, NO_ROOM_CELLS * cell):
        return None
    pose, (low, high) = best.pose._replace(origin=scene.expected_at), best.box
    away = min(abs(pose.to_grid(complex(best.centres.mean()))), _SECOND_LOOK_PITCHES)
    other = segment(
        scene, best.ink, pose, (high - low + cell) / 2 + away * (1 + 1j), template, best
    )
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
    return layout.score >= _TWIN_SCORE if twin else _rivals(layout, best)


def _rivals(layout: Layout, best: Layout) -> bool:
    return layout.score >= max(_RIVAL_SCORE * best.score, PLAUSIBLE)
