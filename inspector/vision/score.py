"""Weighs the evidence on each character into one quality."""

import math
from collections.abc import Container
from dataclasses import dataclass
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from inspector.config.limits import Limits
from inspector.grids.fitting import MISSING, Floats
from inspector.grids.kernel import kernel
from inspector.grids.moments import dot_moments
from inspector.grids.tally import CONTRAST, DOTS, INK, LOST, LOST_PAIRS, STRAY
from inspector.vision.connectivity import UNCHANGED, Change
from inspector.vision.evidence import Evidence
from inspector.vision.haze import haze_of
from inspector.vision.match import pose_of
from inspector.vision.remnants import doubt_of
from inspector.vision.rivals import margins_of
from inspector.vision.topology import change_of
from inspector.vision.typeface import HAIRLINE

_TOLERATED_DOTS = (0.6, 0.82)
"""Times the root of a character's dots: the damage at which its quality is a half. It is least in
a clean line, where damage is an accident, and most where the printer or pack makes all rough."""
_TELLING_DOTS = 2
"""One lost dot changes most characters' connectivity, so it tells in full only from this many."""
_USUAL_DOTS = 12
"""A speck does a full stop or a 1 no more harm than it does a character of this many dots. Nor,
where all dots stray, does a gap in a 1."""
_DOTS_OF_A_LETTER = 7
_USUAL_STRAIN_DOTS = (0.1, 0.5)
_MOST_READ = (4, 2)
"""So many of a line's failed characters are tried as every other, or fewer in a ruined line."""
_MOST_DISSECTED = 2
"""Of more failed characters than this, only the worst has its structure and rivals examined."""
_WORTH_A_LOOK_DOTS = 0.8
"""With less ink lost, added or stained than this, moments and connectivity have nothing to add."""
_RIVAL_WEIGHT = 0.7
_NOISE_PITCHES = 0.2
"""The centroid and radius of a sound character move this much."""


@dataclass(frozen=True)
class Weights:
    """What each kind of evidence costs, in dots of damage. Missing and extra ink cost 1."""

    lost_pair: float = 0.55
    """Neighbouring dots lost together leave a gap that scattered losses do not."""
    remnant: float = 2.0
    """For each dot of doubt that a shape is only what is left of a larger one, in a clean line."""
    distortion: float = 2.0
    """For each dot of unusual strain. A shape can be squeezed onto half of a character."""
    stain: float = 1.4
    """For each square pitch of blot or smear, or each dot of ink in a haze."""
    moments: float = 1.0
    """For each pitch that the centroid or the radius of gyration has moved."""
    cript: float = 0.1
    """For each direction whose code has changed."""
    loops: float = 0.35
    """For a loop opened, filled or made."""
    branches: float = 0.1


class Score(NamedTuple):
    """One character's standing, in the order that `_by_ink` gives it. Ink is counted in dots."""

    wholeness: float
    """1 for a perfect print, and a half at the most damage that is tolerated by default."""
    contrast: float
    dots: float
    ink: float
    lost: float
    extra: float
    stain: float
    haze: float
    cost: float
    margin: float = 1.0
    rival: str = ""
    change: Change = UNCHANGED
    examined: bool = True
    """False for a failed one that is not worth trying as every other character."""

    @property
    def quality(self) -> float:
        """Wholeness, or less where a rival is close: about a half at the default margin."""
        return min(self.wholeness, max(1 - _RIVAL_WEIGHT * (1 - self.margin), 0.0))

    @property
    def harm(self) -> float:
        return self.lost + self.extra + self.stain + self.haze


class LineScore(NamedTuple):
    wholeness: list[float]
    contrasts: list[float]
    doubtful: dict[int, Score]
    """Any other character is within the limits, and has a full margin over all of its rivals."""

    def unread(self) -> "LineScore":
        doubtful = {at: score._replace(examined=False) for at, score in self.doubtful.items()}
        return self._replace(doubtful=doubtful)


def score_line(evidence: Evidence, weights: Weights, limits: Limits) -> LineScore:
    """Every character is weighed by its ink, and looked at closely if that leaves any doubt."""
    match, stains = evidence.match, evidence.stains
    haze = haze_of(match, evidence.tallies, stains.dot_radius)
    table = _by_ink(
        (evidence.tallies, match.costs, evidence.amends, stains.areas, haze),
        (match.roughness, match.typeface.fineness),
        (match.tolerance(_TOLERATED_DOTS), match.tolerance(_USUAL_STRAIN_DOTS)),
        (float(weights.lost_pair), float(weights.stain), float(weights.distortion)),
        (float(limits.min_quality), float(limits.min_contrast)),
    )
    in_doubt, wholeness, contrasts = table[:3].tolist()
    if math.isnan(sum(wholeness)):  # A kernel's comparisons take every value to be a number.
        in_doubt = [True] * len(wholeness)
    doubtful = {at: Score(*table[1:, at].tolist()) for at in compress(count(), in_doubt)}
    passed_over = _look_closer(evidence, doubtful, weights, limits) if doubtful else ()
    for at, (margin, rival) in margins_of(match, evidence.tallies, passed_over).items():
        score = doubtful.get(at) or Score(*table[1:, at].tolist())
        doubtful[at] = score._replace(margin=margin, rival=rival)
    for at, score in doubtful.items():
        wholeness[at] = score.wholeness
    return LineScore(wholeness, contrasts, doubtful)


@kernel
def _by_ink(
    characters: tuple[Floats, Floats, Floats, Floats, Floats],
    line: tuple[float, float],
    standard: tuple[float, float],
    weights: tuple[float, float, float],
    limits: tuple[float, float],
) -> Floats:
    """A column for each character: whether it is in doubt, and a `Score` as far as its `cost`."""
    (tallies, costs, amends, areas, hazes), (roughness, fineness) = characters, line
    (tolerated, usual_strain), (for_pair, for_stain, for_distortion) = standard, weights
    table = np.empty((10, len(tallies)), np.float32)
    for at, tally in enumerate(tallies):
        missing, extra, strain, cost, _ = costs[at]
        dots, lost, stain, haze = tally[DOTS], tally[LOST], areas[at] / fineness, hazes[at]
        missing = max(missing + amends[at], 0)
        loss = missing + for_pair * tally[LOST_PAIRS] + (1 - roughness) * max(lost - missing, 0)
        damage = extra + strain + for_stain * (stain + haze)
        damage += for_distortion * max(strain - usual_strain, 0)
        spared = roughness * max(_USUAL_DOTS - dots, 0) * (dots >= _DOTS_OF_A_LETTER)
        share = loss / math.sqrt(dots + spared) + damage / math.sqrt(max(dots, _USUAL_DOTS))
        table[1, at] = 0.5 ** (share / tolerated)
        within = table[1, at] >= limits[0] and tally[CONTRAST] > limits[1]
        harm = max(lost + tally[STRAY] + stain + haze, costs[at, MISSING])
        table[0, at] = not (within and harm < _WORTH_A_LOOK_DOTS)
        seen = tally[CONTRAST], dots, tally[INK], lost, tally[STRAY], np.float32(stain), haze, cost
        for row, value in enumerate(seen):
            table[row + 2, at] = value
    return table


def _look_closer(
    evidence: Evidence, scores: dict[int, Score], weights: Weights, limits: Limits
) -> Container[int]:
    """Lowers the scores by what their structure shows, and returns the characters passed over.

    A line with failed characters is a reject already. The more it has, the less their details
    explain, so the fewer get a look. That bounds its time.
    """
    failed = [at for at, score in scores.items() if score.wholeness < limits.min_quality]
    failed.sort(key=lambda at: scores[at].wholeness)
    ruined = is_ruined(len(failed), len(evidence.tallies))
    for at in failed[_MOST_READ[ruined] :]:
        scores[at] = scores[at]._replace(examined=False)
    if ruined:
        return range(len(evidence.tallies))
    several = len(failed) > _MOST_DISSECTED
    for at in failed[:1] if several else list(scores):
        if max(scores[at].harm, evidence.match.costs[at, MISSING]) >= _WORTH_A_LOOK_DOTS:
            scores[at] = _looked_into(evidence, at, scores[at], weights)
    return failed[1:] if several else ()


def is_ruined(failed: int, characters: int) -> bool:
    """Whether so much of a line has failed that the rest is not looked at closely."""
    return failed > max(_MOST_DISSECTED, characters / 2)


def _looked_into(evidence: Evidence, character: int, score: Score, weights: Weights) -> Score:
    match, damage, change = evidence.match, 0.0, UNCHANGED
    lacking = score.lost > 0 or match.costs[character, MISSING] >= _WORTH_A_LOOK_DOTS
    if lacking and score.lost < _TELLING_DOTS + 1 and match.roughness < 1:
        damage += weights.remnant * (1 - match.roughness) * doubt_of(match, character)
    if score.ink > 0 and score.harm >= _WORTH_A_LOOK_DOTS:
        change = change_of(evidence, character)
        drift = _drift(evidence, character) if score.dots >= _DOTS_OF_A_LETTER else 0
        telling = min(score.harm / _TELLING_DOTS, 1)
        damage += telling * (_cost_of(change, weights) + weights.moments * drift)
    share = damage / math.sqrt(max(score.dots, _USUAL_DOTS))
    wholeness = score.wholeness * 0.5 ** (share / match.tolerance(_TOLERATED_DOTS))
    return score._replace(wholeness=wholeness, change=change)


def _drift(evidence: Evidence, character: int) -> float:
    """Lost rows move the centroid, and bleed or scatter widens the spread."""
    places, amounts, _ = evidence.ink(character)
    own = pose_of(evidence.match.cells[character]).to_grid(places)
    found = dot_moments(np.column_stack([own.real, own.imag]), HAIRLINE, amounts)
    due = evidence.match.shape(character).moments
    moved = math.dist(found.centroid, due.centroid), abs(found.spread**0.5 - due.spread**0.5)
    return sum(max(distance - _NOISE_PITCHES, 0) for distance in moved)


def _cost_of(change: Change, weights: Weights) -> float:
    loops = change.opened_loops + change.filled_loops + change.new_loops
    return (
        weights.cript * change.cript_changed
        + weights.loops * min(loops, 1)
        + weights.branches * change.branches_changed
    )
