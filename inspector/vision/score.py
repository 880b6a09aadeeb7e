"""Weighs the evidence on each character into one quality."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from inspector.grids.moments import dot_moments
from inspector.grids.tally import CONTRAST, INK, LOST, LOST_PAIRS, STRAY
from inspector.vision.connectivity import UNCHANGED, Change
from inspector.vision.evidence import Evidence
from inspector.vision.haze import haze_of
from inspector.vision.match import pose_of
from inspector.vision.rivals import margin_of
from inspector.vision.topology import change_of
from inspector.vision.typeface import HAIRLINE

_TOLERATED_DOTS = (0.6, 0.82)
"""Times the root of a character's dots: the damage at which its quality is a half. It is least in
a clean line, where damage is an accident, and most where the printer or pack makes all rough."""
_TELLING_DOTS = 2
"""One lost dot changes most characters' connectivity, so it tells in full only from this many."""
_DOTS_FOR_EXTRA_INK = 12
"""A speck does a full stop or a 1 no more harm than it does a character of this many dots."""
_DOTS_FOR_ROUGH_LOSS = 12
"""Where all dots stray, a 1 seems to lose as many as a character of this many dots."""
_USUAL_STRAIN_DOTS = (0.1, 0.5)
_DOTS_FOR_MOMENTS = 7
_WORTH_A_LOOK_DOTS = 0.8
"""With less ink lost, added or stained than this, moments and connectivity have nothing to add."""
_NOISE_PITCHES = 0.2
"""The centroid and radius of a sound character move this much."""


@dataclass(frozen=True)
class Weights:
    """What each kind of evidence costs, in dots of damage. Missing and extra ink cost 1."""

    lost_pair: float = 0.35
    """Neighbouring dots lost together leave a gap that scattered losses do not."""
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
    cost: float
    change: Change

    @property
    def quality(self) -> float:
        """Wholeness, or less where a rival is close: about a half at the default margin."""
        return min(self.wholeness, max(0.3 + 0.7 * self.margin, 0.0))


def score_line(evidence: Evidence, weights: Weights) -> list[Score]:
    match = evidence.match
    costs, haze = match.costs.tolist(), haze_of(match, evidence.stains.dot_radius)
    columns = zip(
        evidence.tallies.tolist(),
        costs,
        match.typeface.dots[match.shapes].tolist(),
        (evidence.stains.areas / match.typeface.fineness + haze).tolist(),
        strict=True,
    )
    return [_score(evidence, at, *column, weights) for at, column in enumerate(columns)]


def _score(
    evidence: Evidence,
    character: int,
    tally: list[float],
    costs: list[float],
    dots: float,
    stain: float,
    weights: Weights,
) -> Score:
    match, (missing, extra, strain, cost, _) = evidence.match, costs
    lost, stray, change = tally[LOST], tally[STRAY], UNCHANGED
    loss = (
        missing
        + (1 - match.roughness) * max(lost - missing, 0)
        + weights.lost_pair * tally[LOST_PAIRS]
    )
    damage = (
        extra + strain + weights.distortion * max(strain - match.tolerance(_USUAL_STRAIN_DOTS), 0)
    )
    damage += weights.stain * stain
    if (harm := lost + stray + stain) >= _WORTH_A_LOOK_DOTS and tally[INK] > 0:
        change = change_of(evidence, character)
        drift = _drift(evidence, character) if dots >= _DOTS_FOR_MOMENTS else 0
        damage += min(harm / _TELLING_DOTS, 1) * (
            _cost_of(change, weights) + weights.moments * drift
        )
    thin = _DOTS_FOR_MOMENTS <= dots < _DOTS_FOR_ROUGH_LOSS
    standing = match.tolerance((dots, _DOTS_FOR_ROUGH_LOSS)) if thin else dots
    share = loss / math.sqrt(standing) + damage / math.sqrt(max(dots, _DOTS_FOR_EXTRA_INK))
    margin, rival = margin_of(match, character, lost)
    wholeness = 0.5 ** (share / match.tolerance(_TOLERATED_DOTS))
    return Score(
        wholeness,
        margin,
        rival,
        tally[CONTRAST],
        dots,
        tally[INK],
        lost,
        stray,
        stain,
        cost,
        change,
    )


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
