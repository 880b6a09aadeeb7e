"""Scores each line of a code: its evidence, and each character's quality."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from inspector.config.limits import Limits
from inspector.kernels.kernel import kernel
from inspector.kernels.rendering import Floats
from inspector.vision.match.fit import Fit
from inspector.vision.match.line import LineMatch
from inspector.vision.score.connectivity import Change
from inspector.vision.score.contrast import Levels, levels_of
from inspector.vision.score.damage import Damage, Evidence, Weights, damage_of
from inspector.vision.score.extra import Extra, extra_ink
from inspector.vision.score.identity import Identities, identities
from inspector.vision.score.leeway import Leeway, leeway_of
from inspector.vision.score.missing import Missing, missing_ink
from inspector.vision.score.pools import pools_of
from inspector.vision.score.smears import floods_of, weights_of
from inspector.vision.score.strays import Stray, worst_stray
from inspector.vision.score.topology import change_of, drift_of
from inspector.vision.strip import Shades
from inspector.vision.templates.bounds import Bounds, bounds_of
from inspector.vision.templates.render import USUAL_DOTS, Templates

_TELLING_DOTS = 1.5
"""Connectivity counts only with this much ink lost or added, since one lost dot changes that of
most characters."""
_MOST_DISSECTED, _RUINOUS = 2, 4
_RIVAL_WEIGHT = 0.7


class Totals(NamedTuple):
    """Of a whole line. Amounts of ink are in dots, and levels are means."""

    due: float
    lost: float
    astray: float
    worst_flaw: float
    """The most that one character has lost and gained."""
    contrast: float
    ground: float


class LineScore(NamedTuple):
    """All that is known of one line. Arrays and lists have a row for each character."""

    number: int
    match: LineMatch
    leeway: Leeway
    evidence: Evidence
    missing: Missing
    extra: Extra
    levels: Levels
    damage: Damage
    totals: Totals
    changes: dict[int, Change]
    """Of the characters whose connectivity was looked at."""
    identities: Identities
    stray: Stray | None
    wholeness: list[float]
    """1 for a perfect print, and a half at the most damage that is tolerated by default."""
    qualities: list[float]
    """Wholeness, or less where a rival is close: about a half at the default margin."""


def score_lines(
    matches: Sequence[LineMatch | None], weights: Weights, limits: Limits
) -> list[LineScore]:
    """The score of each line that was found."""
    cleanest = min([match.usual_misfit for match in matches if match])
    return [
        _score(number, match, leeway_of(match, cleanest), weights, limits)
        for number, match in enumerate(matches)
        if match
    ]


def _score(
    number: int, match: LineMatch, leeway: Leeway, weights: Weights, limits: Limits
) -> LineScore:
    bounds, pose = bounds_of(match.typeface, match.setting.shapes, match.model), match.strip.pose
    aspect = pose.pitch_across_px / pose.pitch_down_px
    seen = _gathered(match.strip[1:], aspect, match.fit, match.templates, bounds, leeway, weights)
    evidence, missing, extra, _, damage, totals = seen
    # A lesson is vetted untaught, and by its margins, however unlike the font it is.
    ruined = match.typeface.lesson.pictured and _is_ruined(damage, limits.min_quality)
    changes, telling = {}, totals.worst_flaw > _TELLING_DOTS and not ruined
    for at in _worth_dissecting(evidence, damage) if telling else ():
        changes[at] = change_of(match, missing, extra, at)
        damage.ink[at] += weights.structure * (changes[at].count + drift_of(match, at))
    own = identities(match, leeway, ruined=ruined)
    stray = worst_stray(match, extra, limits.max_stray_dots) if totals.astray else None
    wholeness, qualities = _qualities(damage.ink, damage.smear, own.margins).tolist()
    return LineScore(number, match, leeway, *seen, changes, own, stray, wholeness, qualities)


@kernel
def _gathered(
    shades: Shades,
    aspect: float,
    fit: Fit,
    templates: Templates,
    bounds: Bounds,
    leeway: Leeway,
    weights: Weights,
) -> tuple[Evidence, Missing, Extra, Levels, Damage, Totals]:
    samples, ground, dark, grain = shades
    missing = missing_ink(fit, templates, bounds, leeway.strictness)
    extra = extra_ink(dark, fit, templates, bounds, leeway)
    levels = levels_of(samples, ground, grain, fit.cells, missing)
    pools = pools_of(shades, aspect, fit, templates, bounds, levels)
    own_weights, floods = weights_of(fit, templates, levels), floods_of(ground, fit.cells, levels)
    dots = np.empty(len(fit.shapes), np.float32)
    for at, shape in enumerate(fit.shapes):
        dots[at] = (bounds.firsts[shape + 1] - bounds.firsts[shape]) * bounds.dots_for_a_point
    evidence = Evidence(dots, missing.dots, extra.dots, pools, own_weights, floods)
    totals = _totals(evidence, extra, levels)
    for at in range(len(dots)):
        if 3 * dots[at] < USUAL_DOTS:  # Lone dots blur paler than strokes of the same ink.
            levels.contrasts[at] = max(levels.contrasts[at], totals.contrast / 2)
    damage = damage_of(evidence, fit, templates, bounds, aspect, leeway, weights)
    return evidence, missing, extra, levels, damage, totals


@kernel
def _totals(evidence: Evidence, extra: Extra, levels: Levels) -> Totals:
    due = lost = astray = worst = contrast = ground = 0.0
    for at, dots in enumerate(evidence.dots):
        due, lost = due + dots, lost + evidence.missing[at]
        worst = max(worst, evidence.missing[at] + evidence.extra[at])
        contrast, ground = (
            contrast + dots * levels.contrasts[at],
            ground + dots * levels.grounds[at],
        )
    for at, amount in enumerate(extra.amounts):
        astray += amount * extra.astray[at]
    return Totals(due, lost, astray, worst, contrast / due, ground / due)


@kernel
def _is_ruined(damage: Damage, min_quality: float) -> bool:
    """Whether several characters fail by their damage alone."""
    failing = 0
    for at, ink in enumerate(damage.ink):
        failing += 0.5 ** max(ink, damage.smear[at]) < min_quality
    return failing >= _RUINOUS


@kernel
def _qualities(ink: Floats, smear: Floats, margins: Floats) -> Floats:
    both = np.empty((2, len(ink)), np.float32)
    for at, margin in enumerate(margins):
        both[0, at] = 0.5 ** max(ink[at], smear[at])
        both[1, at] = min(both[0, at], max(1 - _RIVAL_WEIGHT * (1 - margin), 0))
    return both


def _worth_dissecting(evidence: Evidence, damage: Damage) -> list[int]:
    """The worst few. A line that has more such characters is a reject whatever they show."""
    telling = np.flatnonzero(evidence.missing + evidence.extra > _TELLING_DOTS).tolist()
    return sorted(telling, key=damage.ink.__getitem__)[-_MOST_DISSECTED:]
