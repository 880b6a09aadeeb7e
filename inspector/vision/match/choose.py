"""Settles each line's own pose and typeface, which finding the code only roughly gave."""

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from inspector.kernels.rendering import Floats, Ints
from inspector.vision.geometry import HEIGHT, Places, Pose
from inspector.vision.locate.segment import Layout, Placing, segment
from inspector.vision.match.block import of_one_code
from inspector.vision.match.line import LineMatch, match_line, upright_start
from inspector.vision.match.model import blurriest, carried_over, remodelled
from inspector.vision.match.register import AFRESH, CLOSELY, ONCE, ROUGHLY
from inspector.vision.scene import Ink, Scene
from inspector.vision.strip import Strip, cut_strip
from inspector.vision.templates.plan import Plan
from inspector.vision.templates.setting import Setting
from inspector.vision.templates.typeface import Model, Typeface

_CLEAN_DOTS, _HOPELESS = 0.27, 0.6
"""No other typeface is sought for a line whose usual character misfits by less than the first, or
whose misfit is more than the second."""
_OUTCLASSED = 1.7
"""A typeface with this many times the best misfit is not worth settling."""
_SOUND_DOTS = 1.5
"""No better places are sought for a line whose characters all misfit by less."""
_POOR_SHARE = 0.3
_SHORTLIST = 5
_MOST_PASSES = 3
_OWN_TYPEFACE = 0.7
"""A line takes another typeface than its code's only if that cuts its misfit to this share."""

_MISFIT, _TYPICAL = attrgetter("misfit"), attrgetter("typical_misfit")


def match_lines(scene: Scene, layout: Layout, plan: Plan) -> list[LineMatch | None]:
    """Each line that was found, in the typeface that fits it."""
    placed = [(number, placing) for number, placing in enumerate(layout.lines) if placing]
    lines = [_Line(scene, layout.ink, plan, number) for number, _ in placed]
    matches = [line.first(p, layout.typeface) for line, (_, p) in zip(lines, placed, strict=True)]
    if len(plan.typefaces) > 1 and any(map(_is_in_doubt, matches)):
        matches = _in_the_best_typeface(lines, matches, plan)
    chosen: list[LineMatch | None] = [None] * len(layout.lines)
    for line, match in zip(lines, matches, strict=True):
        chosen[line.number] = match
    return of_one_code(chosen, scene.expected_at)


def _is_as_taught(match: LineMatch, leeway: float = 0.0) -> bool:
    """Whether the lesson's own model fits so well that no other need be sought."""
    usual = match.usual_misfit < _CLEAN_DOTS + leeway / 2
    return (
        match.typeface.lesson.pictured and usual and match.worst_misfit < _SOUND_DOTS / 2 + leeway
    )


def _is_in_doubt(match: LineMatch) -> bool:
    """Solid faces are so alike that all but one character may fit the wrong one."""
    poor = match.usual_misfit > _CLEAN_DOTS or (
        match.typeface.solid and match.worst_misfit > _SOUND_DOTS / 2
    )
    return poor and match.misfit < _HOPELESS


def _in_the_best_typeface(
    lines: list["_Line"], matches: list[LineMatch], plan: Plan
) -> list[LineMatch]:
    """One typeface for the whole code as a rule, so that a wrong character cannot shop for one."""
    pairs = list(zip(lines, matches, strict=True))
    trials = [
        [in_typeface(match, plan.setting(line.number, t)) for line, match in pairs]
        for t in plan.typefaces
    ]
    trials.sort(key=_misfit_of_all)
    favourites = {min(own, key=_TYPICAL).typeface for own in zip(*trials, strict=True)}
    bar = _OUTCLASSED**0.5 * _misfit_of_all(trials[0])
    shortlist = [
        [line.settled(match) for line, match in zip(lines, trial, strict=True)]
        for rank, trial in enumerate(trials)
        if (rank < _SHORTLIST and _misfit_of_all(trial) < bar) or trial[0].typeface in favourites
    ]
    common = min(shortlist, key=_misfit_of_all)
    best = [min(own, key=_TYPICAL) for own in zip(*shortlist, strict=True)]
    return [
        own if own.typical_misfit < _OWN_TYPEFACE * usual.typical_misfit else usual
        for own, usual in zip(best, common, strict=True)
    ]


def _misfit_of_all(matches: list[LineMatch]) -> float:
    """By their roots, since a sound line is a better witness than a spoilt one."""
    return sum(match.typical_misfit**0.5 * len(match.setting.slots) for match in matches)


def in_typeface(match: LineMatch, setting: Setting) -> LineMatch:
    """The same characters in the same boxes, with strokes as wide, in the setting's typeface."""
    was, typeface, cells = match.typeface, setting.typeface, match.fit.cells.copy()
    if typeface is was:
        return match
    width = max(typeface.cell.real - typeface.stroke_width, 1)
    cells[:, :, 1] *= (was.cell.real - was.stroke_width) / width
    cells[:, :, 2] *= (HEIGHT - was.stroke_width) / (HEIGHT - typeface.stroke_width)
    start = setting.choices[:, 0].copy(), cells, match.fit.darkness, match.fit.haze
    return match_line(match.strip, start, setting, carried_over(match, typeface), ROUGHLY)


class _Line(NamedTuple):
    scene: Scene
    ink: Ink
    plan: Plan
    number: int

    def first(self, placing: Placing, typeface: Typeface) -> LineMatch:
        strip = placing.strip or self._cut(placing.pose, placing.centres, typeface)
        lesson, rounds = typeface.lesson, ONCE if placing.strip else ROUGHLY
        match = self._matched(strip, placing.centres, typeface, lesson.model, rounds)
        if not _is_as_taught(match) and lesson.pictured:
            match = match_line(strip, match.fit[:4], match.setting, lesson.model, ONCE)
        return match if _is_as_taught(match, lesson.misfit) else self.settled(match)

    def settled(self, match: LineMatch) -> LineMatch:
        """Segments and matches the line again in its measured pose, while that helps."""
        first = best = match = remodelled(match)
        # A taught line was sought at its own size, so a ruined one gains only if some has slipped.
        taught = match.typeface.lesson.pictured
        if taught and match.misfit > _HOPELESS:
            return match
        for _ in range(_MOST_PASSES):
            pose = match.pose
            if best.worst_misfit < _SOUND_DOTS or not pose.pitch_down_px > 0:
                break
            centres = self._segmented(match, pose)
            ruined = taught and best.misfit > _POOR_SHARE
            if ruined and abs(centres - match.centres).max() < abs(pose.across):
                break
            strip = self._cut(pose, centres, match.typeface)
            match = remodelled(self._matched(strip, centres, match.typeface, best.model))
            if _has_wandered(first, match):
                break
            gained = match.misfit < 0.9 * best.misfit
            best = min(best, match, key=_MISFIT)
            if not gained:
                break
        if (places := _reseated(best)) is not None:
            start = best.fit.shapes, places, best.fit.darkness, best.fit.haze
            afresh = match_line(best.strip, start, best.setting, blurriest(best.model), AFRESH)
            best = min(
                best,
                match_line(best.strip, afresh.fit[:4], best.setting, best.model, CLOSELY),
                key=_MISFIT,
            )
        return best

    def _cut(self, pose: Pose, centres: Places, typeface: Typeface) -> Strip:
        overhang = max(float(typeface.boxes[:, 2].max()) - HEIGHT, 0)
        return cut_strip(self.scene, self.ink, pose, centres, overhang)

    def _matched(
        self,
        strip: Strip,
        centres: Places,
        typeface: Typeface,
        model: Model,
        rounds: Ints = ROUGHLY,
    ) -> LineMatch:
        setting = self.plan.setting(self.number, typeface)
        start = upright_start(strip.dark, centres, setting.choices, *strip.pose)
        return match_line(strip, start, setting, model, rounds)

    def _segmented(self, match: LineMatch, pose: Pose) -> Places:
        """The worse the match, the further along the line its characters may really be."""
        (low, high), cell = pose.box_of(match.centres), match.typeface.cell
        slack = complex(max(2 * cell.real, min(match.misfit, 0.4) * match.setting.length), HEIGHT)
        slack += match.setting.widest_gaps * (match.misfit > _POOR_SHARE / 3)
        pattern = self.plan.alone(self.number, match.typeface)
        middle, reach = pose.moved((low + high) / 2), (high - low) / 2 + slack
        placing = segment(self.scene, self.ink, middle, reach, pattern).lines[0]
        return placing.centres if placing else match.centres


def _reseated(match: LineMatch) -> Floats | None:
    """The cells, with any that fit badly put back in line: one can slip off the end of a bend."""
    fit = match.fit
    sizes = match.templates.energies[fit.shapes] / match.templates.dot_energy
    poor = fit.misfits + fit.clutter > _POOR_SHARE * sizes + match.usual_misfit
    if not 0 < poor.sum() <= len(poor) / 2:
        return None
    cells, sound = fit.cells.copy(), np.flatnonzero(~poor)
    for at in np.flatnonzero(poor):
        beside = fit.cells[sound[np.abs(sound - at).argmin()]]
        x = cells[[at - 1, at + 1], 0, 0].mean() if 0 < at < len(poor) - 1 else cells[at, 0, 0]
        cells[at] = beside
        cells[at, :, 0] += (x - beside[0, 0]) * beside[:, 1] / beside[0, 1]
    return cells


def _has_wandered(first: LineMatch, now: LineMatch) -> bool:
    """A spoilt line must not creep, pass by pass, on to the next product's sound one."""
    moved = first.pose.to_grid(now.pose.origin)
    return abs(moved.real) > first.setting.length / 2 or abs(moved.imag) > HEIGHT
