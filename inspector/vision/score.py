"""Weighs the evidence on each character into one quality."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from inspector.grids.moments import dot_moments
from inspector.grids.tally import CONTRAST, INK, LOST, LOST_PAIRS, STRAY
from inspector.vision.connectivity import UNCHANGED, Change
from inspector.vision.evidence import Evidence
from inspector.vision.haze import floods_of, haze_of
from inspector.vision.match import pose_of
from inspector.vision.remnants import doubt_of
from inspector.vision.rivals import margin_of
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
_RUINED, _MOST_RUINED = 0.3, 3
"""After this many characters less whole than this, a line's connectivity is not worth its time."""
_WORTH_A_LOOK_DOTS = 0.8
"""With less ink lost, added or stained than this, moments and connectivity have nothing to add."""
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
    """One character's standing. Amounts of ink are in dots."""

    quality: float
    """Wholeness, or less where a rival is close: about a half at the default margin."""
    wholeness: float
    """1 for a perfect print, and a half at the most damage that is tolerated by default."""
    margin: float
    rival: str
    contrast: float
    dots: float
    ink: float
    lost: float
    extra: float
    stain: float
    haze: float
    cost: float
    change: Change


def score_line(evidence: Evidence, weights: Weights) -> list[Score]:
    match = evidence.match
    scorer = _Scorer(evidence, weights)
    tallies = evidence.tallies.tolist()
    columns = (
        tallies,
        match.costs.tolist(),
        match.dots,
        evidence.stains.areas.tolist(),
        map(max, haze_of(match, evidence.stains.dot_radius), floods_of(match, tallies)),
    )
    return list(map(scorer.score, range(len(match.dots)), *columns))


class _Scorer:
    """Scores the characters of one line, in order, by that line's own standard."""

    def __init__(self, evidence: Evidence, weights: Weights) -> None:
        self._evidence, self._weights = evidence, weights
        self._roughness = evidence.match.roughness
        self._tolerated = evidence.match.tolerance(_TOLERATED_DOTS)
        self._usual_strain = evidence.match.tolerance(_USUAL_STRAIN_DOTS)
        self._ruined = 0

    def score(
        self, at: int, tally: list[float], costs: list[float], dots: float, area: float, haze: float
    ) -> Score:
        match, weights, lost, stray = self._evidence.match, self._weights, tally[LOST], tally[STRAY]
        missing, extra, strain, cost, _ = costs
        missing = max(missing + self._evidence.amends[at], 0)
        stain, change = area / match.typeface.fineness, UNCHANGED
        loss = missing + weights.lost_pair * tally[LOST_PAIRS]
        if lost > missing:
            loss += (1 - self._roughness) * (lost - missing)
        damage = extra + strain + weights.stain * (stain + haze)
        if 0 < lost < _TELLING_DOTS + 1 and self._roughness < 1:
            damage += weights.remnant * (1 - self._roughness) * doubt_of(match, at)
        if strain > self._usual_strain:
            damage += weights.distortion * (strain - self._usual_strain)
        harm = lost + stray + stain + haze
        if harm >= _WORTH_A_LOOK_DOTS and tally[INK] > 0 and self._ruined < _MOST_RUINED:
            change = change_of(self._evidence, at)
            drift = _drift(self._evidence, at) if dots >= _DOTS_OF_A_LETTER else 0
            telling = min(harm / _TELLING_DOTS, 1)
            damage += telling * (_cost_of(change, weights) + weights.moments * drift)
        wholeness = self._wholeness(loss, damage, dots)
        self._ruined += wholeness < _RUINED
        margin, rival = margin_of(match, at, cost, lost)
        quality = wholeness if margin >= 1 else min(wholeness, max(0.3 + 0.7 * margin, 0.0))
        seen = tally[CONTRAST], dots, tally[INK], lost, stray, stain, haze
        return Score(quality, wholeness, margin, rival, *seen, cost, change)

    def _wholeness(self, loss: float, damage: float, dots: float) -> float:
        for_loss = for_damage = dots
        if dots < _USUAL_DOTS:
            for_damage = _USUAL_DOTS
            for_loss += self._roughness * (_USUAL_DOTS - dots) * (dots >= _DOTS_OF_A_LETTER)
        share = loss / math.sqrt(for_loss) + damage / math.sqrt(for_damage)
        return math.exp2(-share / self._tolerated)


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
