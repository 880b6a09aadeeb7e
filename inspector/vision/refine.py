"""Settles each line's own pose and typeface, which finding the code only roughly gave."""

from inspector.vision.ink import Ink, Scene
from inspector.vision.match import IN_PLACE, NEARBY, LineMatch, match_line
from inspector.vision.plan import Plan
from inspector.vision.pose import Places, Pose
from inspector.vision.segment import Layout, segment
from inspector.vision.typeface import Typeface

_CLEAN = 0.05
"""No other pose or typeface is sought for a line with less misfit than this."""
_HOPELESS = 1.8
"""A typeface with this many times the best misfit is not worth settling."""
_OWN_TYPEFACE = 0.7
"""A line takes another typeface than its code's only if that cuts its misfit to this share."""
_MOST_PASSES = 4
_LEAST_GAIN = 0.95
_SLACK_PITCHES = 2


def match_lines(scene: Scene, layout: Layout, plan: Plan) -> list[LineMatch | None]:
    """Each line that was found, in the typeface that fits it."""
    usual = plan.typefaces[0]
    first = {
        number: _settled(
            scene,
            layout.ink,
            plan,
            number,
            match_line(
                scene, layout.ink, layout.pose, placing.centres, line, usual, (IN_PLACE,) * 2
            ),
        )
        for number, (placing, line) in enumerate(zip(layout.lines, plan.whole.lines, strict=True))
        if placing
    }
    by_typeface = [first]
    if max(match.misfit for match in first.values()) > _CLEAN:
        by_typeface += [
            {
                n: _in_typeface(scene, layout.ink, plan, n, match, other)
                for n, match in first.items()
            }
            for other in plan.typefaces[1:]
        ]
    common = min(
        by_typeface, key=lambda lines: sum(m.misfit * len(m.shapes) for m in lines.values())
    )
    for number in common:
        own = min((lines[number] for lines in by_typeface), key=lambda match: match.misfit)
        if own.misfit < _OWN_TYPEFACE * common[number].misfit:
            common[number] = own
    return [common.get(number) for number in range(len(layout.lines))]


def _in_typeface(
    scene: Scene, ink: Ink, plan: Plan, number: int, match: LineMatch, typeface: Typeface
) -> LineMatch:
    was = match.typeface
    across = (was.usual_width - 1) / max(typeface.usual_width - 1, 1)
    down = (was.font.rows - 1) / max(typeface.font.rows - 1, 1)
    pose = match.pose.moved(0j, across, 1j * down)
    line = plan.line(number, typeface).lines[0]
    other = match_line(scene, ink, pose, match.centres, line, typeface, (IN_PLACE,) * 2)
    return (
        other
        if other.misfit > _HOPELESS * match.misfit + 0.1
        else _settled(scene, ink, plan, number, other)
    )


def _settled(scene: Scene, ink: Ink, plan: Plan, number: int, match: LineMatch) -> LineMatch:
    """Segments and matches the line again in its measured pose, while that helps."""
    best, typeface = match, match.typeface
    template = plan.line(number, typeface)
    for _ in range(_MOST_PASSES):
        if best.misfit < _CLEAN / 2:
            break
        pose, reach = _about(match.pose, match.centres, typeface)
        placing = segment(scene, ink, pose, reach, template).lines[0]
        centres = placing.centres if placing else match.centres
        rounds = (NEARBY, IN_PLACE, IN_PLACE)
        match = match_line(scene, ink, pose, centres, template.lines[0], typeface, rounds)
        gained = match.misfit < _LEAST_GAIN * best.misfit
        best = min(best, match, key=lambda each: each.misfit)
        if not gained:
            break
    return best


def _about(pose: Pose, centres: Places, typeface: Typeface) -> tuple[Pose, complex]:
    """The pose moved to the middle of the characters, and the reach that holds them all."""
    places = pose.to_grid(centres)
    low, high = (
        complex(places.real.min(), places.imag.min()),
        complex(places.real.max(), places.imag.max()),
    )
    cell = complex(2 * typeface.usual_width, typeface.font.rows / 2 + _SLACK_PITCHES)
    return pose.moved((low + high) / 2), (high - low) / 2 + cell
