"""Turns the scored lines of a code into its verdict."""

import math
from dataclasses import replace
from itertools import repeat
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inspector.config.limits import Limits
from inspector.vision.explain.line_faults import is_absent, line_faults, stray_fault
from inspector.vision.explain.marks import corners_of, flawed_dots, stray_dots_of
from inspector.vision.explain.measures import measure
from inspector.vision.explain.sentences import explain, place_of, printed_instead
from inspector.vision.later import Later
from inspector.vision.scene import Ink
from inspector.vision.score.decide import LineScore
from inspector.vision.templates.plan import Plan
from inspector.vision.verdict import CharacterVerdict, Finding, Point, Reason, Verdict

NOT_FOUND = Finding(Reason.NO_PRINT, "nothing where the job looks resembles the code")
ONLY_A_NEIGHBOUR = Finding(Reason.NO_PRINT, "the code in view is on another product than this")
OUTSIDE_THE_REGION = Finding(Reason.CUT_OFF, "the code is outside the region that the job searches")
MIRRORED = Finding(
    Reason.WRONG_CHARACTER, "the code is mirrored; if it should be, set search.mirrored"
)
_QUALITY = attrgetter("quality")
_NOT_THE_CODE = 0.85
_MOST_READ = 4
"""So many of a line's failed characters are tried as every other. A line with more cannot be read
out, so only half as many are tried: the most damaged."""


class Readings(NamedTuple):
    """For each character of a line, what is held against each of these limits."""

    min_quality: list[float]
    min_margin: list[float]
    min_contrast: list[float]


class _JudgedLine(NamedTuple):
    score: LineScore
    readings: Readings
    corners: NDArray[np.float64]
    failed: dict[int, CharacterVerdict]
    """By their numbers in the line, and as yet without their corners or dots."""


def with_finding(verdict: Verdict, finding: Finding, limits: Limits) -> Verdict:
    """The verdict as a reject, with this as its first reason."""
    quality = min(verdict.quality, _rejected_quality(limits))
    return replace(verdict, quality=quality, findings=(finding, *verdict.findings))


def other_line(side: str) -> Finding:
    return Finding(Reason.EXTRA_CHARACTER, f"a line that is not in the text is printed {side} it")


def judge(
    plan: Plan, lines: list[LineScore], ink: Ink, frame_size: complex, limits: Limits
) -> Verdict:
    present = {line.number: line for line in lines if not is_absent(line)}
    findings: list[Finding] = []
    judged: list[_JudgedLine] = []
    failed: list[CharacterVerdict] = []
    for number in range(len(plan.code.lines)):
        if line := present.get(number):
            findings += line_faults(line, limits)
            judged.append(_judged(line, frame_size, limits))
            failed += judged[-1].failed.values()
        else:
            findings.append(Finding(Reason.MISSING_LINE, f"line {number + 1}: not printed"))
    lines = list(present.values())
    if not lines or (failed and _is_not_the_code(lines, failed)):
        return Verdict(plan.text, 0.0, (NOT_FOUND,))
    if failed:
        findings += (each.findings[0] for each in sorted(failed, key=_QUALITY))
        findings += printed_instead(plan.code, failed)
    stray_dots: tuple[Point, ...] = ()
    for line in lines:
        for fault in stray_fault(line, limits):
            findings.append(fault)
            stray_dots += stray_dots_of(line)
    whole = len(lines) == len(plan.code.lines)
    quality = min([min(line.qualities) for line in lines]) if whole else 0.0
    if findings:
        quality = min(quality, _rejected_quality(limits))
        findings = sorted(dict.fromkeys(findings), key=lambda own: own.reason is not Reason.CUT_OFF)
    return Verdict(
        plan.text,
        quality,
        tuple(findings),
        Later(_characters, judged),
        stray_dots,
        Later(measure, lines, ink),
        _worst(judged),
    )


def _is_not_the_code(lines: list[LineScore], failed: list[CharacterVerdict]) -> bool:
    """A belt's pattern can be taken for a print that runs out of the frame."""
    runs_out = any(Reason.CUT_OFF in character.reasons for character in failed)
    return runs_out and len(failed) > _NOT_THE_CODE * sum(len(line.qualities) for line in lines)


def _rejected_quality(limits: Limits) -> float:
    """Whatever the reason, a reject's quality is below that of the limit."""
    return 0.9 * limits.min_quality


def _judged(line: LineScore, frame_size: complex, limits: Limits) -> _JudgedLine:
    match, margins, contrasts = line.match, line.identities.margins, line.levels.contrasts
    readings = Readings(line.wholeness, margins.tolist(), contrasts.tolist())
    corners, cut_off = corners_of(
        match.fit.cells, match.templates.boxes, match.fit.shapes, *match.strip.pose, frame_size
    )
    missed = _short_of(limits, readings)
    failed = _failed(line, missed, cut_off, limits) if missed or cut_off else {}
    return _JudgedLine(line, readings, corners, failed)


def _characters(judged: list[_JudgedLine]) -> tuple[CharacterVerdict, ...]:
    characters: list[CharacterVerdict] = []
    for line, _, corners, failed in judged:
        points, qualities = zip(*corners.tolist(), strict=True), line.qualities.copy()
        outlines = zip(points, points, points, points, strict=True)
        findings: list[tuple[Finding, ...]] = [()] * len(qualities)
        for at, each in failed.items():
            findings[at], qualities[at] = each.findings, each.quality
        columns = *line.match.setting.labels, qualities, outlines, findings, *flawed_dots(line)
        characters += map(CharacterVerdict, repeat(line.number), *columns)
    return tuple(characters)


def _short_of(limits: Limits, readings: Readings) -> dict[int, str]:
    """The limit that each failed character misses. A reading that is not a number fails."""
    least_quality, least_margin, faintest = (
        limits.min_quality,
        limits.min_margin,
        limits.min_contrast,
    )
    missed = {}
    for at, (wholeness, margin, contrast) in enumerate(zip(*readings, strict=True)):
        if not wholeness >= least_quality:
            missed[at] = "min_quality"
        elif not margin >= least_margin:
            missed[at] = "min_margin"
        elif not contrast > faintest:
            missed[at] = "min_contrast"
    return missed


def _failed(
    line: LineScore, missed: dict[int, str], cut_off: list[int], limits: Limits
) -> dict[int, CharacterVerdict]:
    most = _MOST_READ if len(missed) <= _MOST_READ else _MOST_READ // 2
    worst = sorted(missed, key=line.wholeness.__getitem__)[:most]
    (places, names), failed = line.match.setting.labels, {}
    for at in sorted({*missed, *cut_off}):
        if at in cut_off:
            words = f"{place_of(line, at)}: cut off by the edge of the frame"
            finding = Finding(Reason.CUT_OFF, words)
        else:
            finding = explain(line, at, missed[at], read=at in worst)
        quality = min(line.qualities[at], _rejected_quality(limits))
        failed[at] = CharacterVerdict(line.number, places[at], names[at], quality, (), (finding,))
    return failed


def _worst(judged: list[_JudgedLine]) -> dict[str, float]:
    quality = margin = contrast = math.inf
    stray = 0.0
    for line, own, _, _ in judged:
        quality, margin = min(quality, *own.min_quality), min(margin, *own.min_margin)
        contrast = min(contrast, *own.min_contrast)
        stray = max(stray, line.stray.dots) if line.stray else stray
    return {
        "min_quality": quality,
        "min_margin": margin,
        "min_contrast": contrast,
        "max_stray_dots": stray,
    }
