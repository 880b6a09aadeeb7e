"""Tells which print in a frame is on the product under inspection.

A good neighbour must never vouch for a bad product, so the print nearest to the expected place is
judged, however poor it is.
"""

import numpy as np

from inspector.vision.find import CONVINCING, PLAUSIBLE
from inspector.vision.locate import Patch
from inspector.vision.segment import Layout
from inspector.vision.templates import Template

_RIVAL_SCORE = 0.62
"""A nearer print is this product's if it has this share of the best score, damaged as it may be."""
_OUTLINED_SCORE = 0.2
_OUTLINE_PITCHES = 8
_SOUND_LINE_SHARE = 0.85
_TWIN_SCORE = 0.24
_TWIN_SIZE = 1.25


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
    if any(line and line.score >= _SOUND_LINE_SHARE * best.score for line in layout.lines):
        return True
    return layout.score >= (_TWIN_SCORE if twin else max(_RIVAL_SCORE * best.score, PLAUSIBLE))
