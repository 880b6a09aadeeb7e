"""Settles each line's own pose and typeface, which finding the code only roughly gave."""

from typing import NamedTuple

from inspector.vision.ink import Ink, Scene
from inspector.vision.match import (
    IN_PLACE,
    NEARBY,
    WIDELY,
    LineMatch,
    Rounds,
    match_line,
    rounds_of,
)
from inspector.vision.plan import Plan
from inspector.vision.pose import Places, Pose
from inspector.vision.restarts import realigned, reseated, unexplained_dots
from inspector.vision.segment import Layout, segment
from inspector.vision.strip import Strip, cut_strip
from inspector.vision.typeface import Typeface


class _Effort(NamedTuple):
    sound_dots: float
    """No better pose is sought for a line whose characters all cost less."""
    passes: int
    first_rounds: Rounds


_QUICKLY = rounds_of(IN_PLACE, IN_PLACE)
_THOROUGHLY = rounds_of(NEARBY, IN_PLACE, IN_PLACE)
_AFRESH = rounds_of(WIDELY, IN_PLACE, NEARBY, IN_PLACE)
_CLEAN_DOTS = 0.2
"""A second round changes costs like these by a few hundredths, which tells only between fonts."""
_ANY_FONT = _Effort(0.35, 4, _QUICKLY)
_KNOWN_FONT = _Effort(0.55, 3, rounds_of(IN_PLACE, IN_PLACE, until_dots=_CLEAN_DOTS))
"""With no other typeface to tell it from, a fit need only have each character on its own ink."""
_SOUND_DOTS = 0.5
_SOUND_MISFIT = 0.04
_PERFECT_DOTS, _ROUGH_DOTS = 0.05, 0.17
"""A print in another typeface may fit well enough to pass, but so roughly that a twin would too."""
_HOPELESS_MISFIT = 0.25
_OTHER_TYPEFACE_MISFIT = 0.12
"""A print that fits no typeface this well is explained in the usual one."""
_OUTCLASSED = 1.5
"""A typeface with this many times the best misfit so far is not worth settling."""
_UNSETTLED_MISFIT = 0.012
_OWN_TYPEFACE = 0.7
"""A line takes another typeface than its code's only if that cuts its misfit to this share."""
_FEWEST_WITNESSES, _LEAST_KEPT = 4, 0.3
_SAME_SIZE = 0.05
"""A fit makes up so small a difference in either axis by itself."""
_LEAST_GAIN = 0.9
_SLACK_HEIGHTS = 0.5


def match_lines(scene: Scene, layout: Layout, plan: Plan) -> list[LineMatch | None]:
    """Each line that was found, in the typeface that fits it."""
    usual, *others = plan.typefaces
    effort = _ANY_FONT if others else _KNOWN_FONT
    lines, matches = [], []
    for number, placing in enumerate(layout.lines):
        if placing:
            lines.append(line := _Line(scene, layout.ink, plan, number, effort))
            centres = placing.centres
            strip = placing.strip or cut_strip(scene, layout.ink, layout.pose, centres, usual.cell)
            first = line.matched_in(strip, centres, usual, effort.first_rounds)
            matches.append(line.settled(first))
    if others and any(map(_is_in_doubt, matches)):
        matches = _in_the_best_of(others, lines, matches)
    best = min(matches, key=_misfit)
    chosen: list[LineMatch | None] = [None] * len(layout.lines)
    for line, match in zip(lines, matches, strict=True):
        chosen[line.number] = line.like(best, match)
    return chosen


def _in_the_best_of(
    typefaces: list[Typeface], lines: list["_Line"], matches: list[LineMatch]
) -> list[LineMatch]:
    choices = [[match] for match in matches]
    for typeface in typefaces:
        tried = [line.in_typeface(own, typeface) for line, own in zip(lines, matches, strict=True)]
        if any(map(_is_in_the_running, tried, choices)):
            for line, match, own in zip(lines, tried, choices, strict=True):
                own.append(line.settled(match))
    return _chosen(choices)


def _misfit(match: LineMatch) -> float:
    return match.misfit


def _is_in_the_running(match: LineMatch, others: list[LineMatch]) -> bool:
    return match.misfit <= _OUTCLASSED * min(other.misfit for other in others) + _UNSETTLED_MISFIT


def _is_in_doubt(match: LineMatch) -> bool:
    """Whether another typeface might fit. One bad character among perfect ones is only bad."""
    typical = sorted(match.totals)[2 * len(match.totals) // 3]
    least = _PERFECT_DOTS if match.worst > _SOUND_DOTS else _ROUGH_DOTS
    return typical > least and match.misfit < _HOPELESS_MISFIT


def _typical(match: LineMatch) -> float:
    """The misfit without the worst character, which may be the wrong one."""
    if len(match.totals) < _FEWEST_WITNESSES:
        return match.misfit
    return match.misfit * max(1 - max(match.totals) / (sum(match.totals) + 1e-6), _LEAST_KEPT)


def _chosen(choices: list[list[LineMatch]]) -> list[LineMatch]:
    """One typeface for the whole code, so that a wrong character cannot shop for another.

    Misfits count by their roots, since a sound line is a better witness than a spoilt one.
    """
    if len(choices[0]) == 1:
        return [own[0] for own in choices]
    common = min(
        zip(*choices, strict=True),
        key=lambda ms: sum(_typical(m) ** 0.5 * len(m.shapes) for m in ms),
    )
    # A bold font forgives so much that any spoilt print fits it best.
    if min(m.misfit * m.typeface.boldness**2 for m in common) > _OTHER_TYPEFACE_MISFIT:
        return [own[0] for own in choices]
    best = [min(own, key=_typical) for own in choices]
    return [
        own if own.misfit < min(_OWN_TYPEFACE * _typical(usual) - 0.005, _SOUND_MISFIT) else usual
        for own, usual in zip(best, common, strict=True)
    ]


class _Line(NamedTuple):
    scene: Scene
    ink: Ink
    plan: Plan
    number: int
    effort: _Effort

    def matched(
        self, pose: Pose, centres: Places, typeface: Typeface, rounds: Rounds = _QUICKLY
    ) -> LineMatch:
        strip = cut_strip(self.scene, self.ink, pose, centres, typeface.cell)
        return self.matched_in(strip, centres, typeface, rounds)

    def matched_in(
        self, strip: Strip, centres: Places, typeface: Typeface, rounds: Rounds
    ) -> LineMatch:
        match = match_line(strip, centres, self.plan.lines(typeface)[self.number], typeface, rounds)
        if match.pose.pitch_down_px > 0:
            return match
        # A fit to no real print can turn itself over.
        return match._replace(pose=strip.pose._replace(origin=match.pose.origin))

    def in_typeface(self, match: LineMatch, typeface: Typeface) -> LineMatch:
        """The same characters in the same boxes, with another count of rows and columns."""
        across = (match.typeface.usual_width - 1) / max(typeface.usual_width - 1, 1)
        down = (match.typeface.font.rows - 1) / max(typeface.font.rows - 1, 1)
        return self.matched(match.pose.moved(0j, across, 1j * down), match.centres, typeface)

    def like(self, best: LineMatch, match: LineMatch) -> LineMatch:
        """A line that has settled on a wrong size gets a second start, at that of a sound line."""
        if not (best.misfit < _SOUND_MISFIT and match.misfit > _OTHER_TYPEFACE_MISFIT / 2):
            return match
        if match.typeface is best.typeface and _are_of_one_size(match.pose, best.pose):
            return match
        pose = best.pose._replace(origin=match.pose.origin)
        other = self.settled(self.matched(pose, match.centres, best.typeface))
        return other if other.misfit < _OWN_TYPEFACE * match.misfit else match

    def settled(self, match: LineMatch) -> LineMatch:
        """Segments and matches the line again in its measured pose, while that helps."""
        first = best = match
        for _ in range(self.effort.passes):
            if best.worst < self.effort.sound_dots:
                return best
            template = self.plan.alone(self.number, match.typeface)
            pose, reach = _about(match)
            placing = segment(self.scene, self.ink, pose, reach, template).lines[0]
            centres = placing.centres if placing else match.centres
            match = self.matched(pose, centres, match.typeface, _THOROUGHLY)
            if _has_wandered(first, match):
                break
            gained = match.misfit < _LEAST_GAIN * best.misfit
            best = min(best, match, key=_misfit)
            if not gained:
                break
        best = min([best, *self._restarted(best, reseated(best))], key=_misfit)
        others = self._restarted(best, realigned(best))
        return min([best, *others], key=unexplained_dots) if others else best

    def _restarted(self, match: LineMatch, starts: list[Places]) -> list[LineMatch]:
        return [self.matched(match.pose, centres, match.typeface, _AFRESH) for centres in starts]


def _are_of_one_size(one: Pose, other: Pose) -> bool:
    return max(abs(one.across / other.across - 1), abs(one.down / other.down - 1)) < _SAME_SIZE


def _has_wandered(first: LineMatch, now: LineMatch) -> bool:
    """A spoilt line must not creep, pass by pass, on to the next product's sound one."""
    moved = first.pose.to_grid(now.pose.origin)
    return (
        abs(moved.real) > first.template.columns / 2 or abs(moved.imag) > first.typeface.font.rows
    )


def _about(match: LineMatch) -> tuple[Pose, complex]:
    """The line's pose moved to the middle of its characters, and the reach that holds them all."""
    (low, high), typeface = match.pose.box_of(match.centres), match.typeface
    cell = complex(
        max(2 * typeface.usual_width, match.misfit * 2 * match.template.columns),
        typeface.font.rows * (0.5 + _SLACK_HEIGHTS),
    )
    return match.pose.moved((low + high) / 2), (high - low) / 2 + cell
