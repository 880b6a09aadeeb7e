"""Turns the scored lines of a code into its verdict."""

from collections.abc import Iterator
from functools import partial
from itertools import repeat
from operator import attrgetter

from inspector.config.limits import Limits
from inspector.grids.cells import corners_of
from inspector.grids.tally import LOST, STRAY
from inspector.vision.evidence import Evidence
from inspector.vision.explain import explain, fails, place_of
from inspector.vision.ink import Ink
from inspector.vision.line_faults import is_absent, line_faults, stray_fault
from inspector.vision.measures import measure
from inspector.vision.plan import Plan
from inspector.vision.pose import Places
from inspector.vision.score import LineScore, Weights, score_line
from inspector.vision.verdict import CharacterVerdict, Finding, Point, Reason, Verdict

NOT_FOUND = Finding(Reason.NO_PRINT, "nothing where the job looks resembles the code")
_QUALITY = attrgetter("quality")
_NOT_THE_CODE = 0.85
_character_of = partial(tuple.__new__, CharacterVerdict)
"""As `_make`, without a Python call for each character."""


def judge(
    plan: Plan,
    lines: list[Evidence],
    ink: Ink,
    frame_size: complex,
    limits: Limits,
    weights: Weights,
) -> Verdict:
    present = {line.number: line for line in lines if not is_absent(line)}
    findings: list[Finding] = []
    characters: list[CharacterVerdict] = []
    scores: list[LineScore] = []
    for number in range(len(plan.code.lines)):
        if evidence := present.get(number):
            scores.append(own := score_line(evidence, weights, limits))
            findings += (faults := list(line_faults(evidence, own, limits)))
            if any(fault.reason is Reason.DOUBLE_PRINT for fault in faults):
                own = own.unread()  # Two characters on each other can look like any third.
            characters += _characters(evidence, own, frame_size, limits)
        else:
            findings.append(Finding(Reason.MISSING_LINE, f"line {number + 1}: not printed"))
    lines, failed = list(present.values()), [each for each in characters if each.findings]
    if _is_not_the_code(characters, failed):
        return Verdict(plan.text, 0.0, (NOT_FOUND,))
    for character in sorted(failed, key=_QUALITY):
        findings += character.findings
    stray_dots: tuple[Point, ...] = ()
    for evidence in lines:
        findings += stray_fault(evidence, limits)
        stray_dots += _stray_dots(evidence, limits)
    quality = min(map(_QUALITY, characters)) if len(lines) == len(plan.code.lines) else 0.0
    return Verdict(
        plan.text,
        min(quality, _rejected_quality(limits)) if findings else quality,
        tuple(sorted(dict.fromkeys(findings), key=lambda each: each.reason is not Reason.CUT_OFF)),
        tuple(characters),
        stray_dots,
        measure(lines, ink),
        _readings(lines, scores),
    )


def _is_not_the_code(characters: list[CharacterVerdict], failed: list[CharacterVerdict]) -> bool:
    """A belt's pattern can be taken for a print that runs out of the frame."""
    runs_out = any(Reason.CUT_OFF in character.reasons for character in failed)
    return not characters or (runs_out and len(failed) > _NOT_THE_CODE * len(characters))


def _rejected_quality(limits: Limits) -> float:
    """Whatever the reason, a reject's quality is below that of the limit."""
    return 0.9 * limits.min_quality


def _characters(
    evidence: Evidence, scores: LineScore, frame_size: complex, limits: Limits
) -> Iterator[CharacterVerdict]:
    match = evidence.match
    pixels, cut_off = corners_of(
        match.cells, match.typeface.boxes, match.shapes, *match.strip.pose, frame_size
    )
    points = zip(*pixels.tolist(), strict=True)
    outlines = zip(points, points, points, points, strict=True)
    qualities = scores.wholeness.copy()
    for at, score in scores.doubtful.items():
        qualities[at] = score.quality
    findings: list[tuple[Finding, ...]] = [()] * len(qualities)
    for at, finding in _faults(evidence, scores, cut_off, limits):
        findings[at], qualities[at] = (finding,), min(qualities[at], _rejected_quality(limits))
    columns = *match.template.labels, qualities, outlines, findings, *_flawed_dots(evidence)
    return map(_character_of, zip(repeat(evidence.number), *columns))


def _faults(
    evidence: Evidence, scores: LineScore, cut_off: list[int], limits: Limits
) -> Iterator[tuple[int, Finding]]:
    for at in cut_off:
        words = f"{place_of(evidence, at)}: cut off by the edge of the frame"
        yield at, Finding(Reason.CUT_OFF, words)
    for at, score in scores.doubtful.items():
        if at not in cut_off and (limit := fails(score, limits)):
            yield at, explain(evidence, at, score, limit)


def _flawed_dots(evidence: Evidence) -> list[list[tuple[Point, ...]]]:
    """For each character the pixels of its missing dots, and for each those of its extra ones."""
    by_character: list[list[tuple[Point, ...]]] = [[()] * len(evidence.tallies) for _ in range(2)]
    if evidence.totals[LOST] or evidence.totals[STRAY]:
        for own, (owners, places) in zip(by_character, evidence.flaws(), strict=True):
            for at, point in zip(owners.tolist(), _points(evidence, places), strict=True):
                own[at] += (point,)
    return by_character


def _stray_dots(evidence: Evidence, limits: Limits) -> tuple[Point, ...]:
    stray = evidence.stray
    counted = (
        _points(evidence, stray.places) if stray and stray.dots > limits.max_stray_dots else ()
    )
    return counted + _points(evidence, evidence.stains.places)


def _points(evidence: Evidence, places: Places) -> tuple[Point, ...]:
    if not len(places):
        return ()
    pixels = evidence.match.strip.pose.to_frame(places)
    return tuple(zip(pixels.real.tolist(), pixels.imag.tolist(), strict=True))


def _readings(lines: list[Evidence], scores: list[LineScore]) -> dict[str, float]:
    margins = [score.margin for line in scores for score in line.doubtful.values()]
    return {
        "min_quality": min([min(line.wholeness) for line in scores]),
        "min_margin": min(margins, default=1.0),
        "min_contrast": min([min(line.contrasts) for line in scores]),
        "max_stray_dots": max([line.stray.dots if line.stray else 0.0 for line in lines]),
    }
