"""Weighs the evidence on each character into one quality."""

import math
from dataclasses import dataclass

import numpy as np

from inspector.grids.fitting import MISSING
from inspector.grids.moments import dot_moments
from inspector.grids.tally import CONTRAST, INK, LOST, LOST_PAIRS, STRAY
from inspector.vision.connectivity import UNCHANGED, Change
from inspector.vision.evidence import Evidence
from inspector.vision.match import pose_of
from inspector.vision.topology import change_of
from inspector.vision.typeface import HAIRLINE

_TOLERATED_DOTS = 0.78
"""Times the root of a character's dots: the damage at which its quality is a half."""
_DOTS_FOR_EXTRA_INK = 12
"""A speck does a full stop or a 1 no more harm than it does a character of this many dots."""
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
    stain: float = 1.0
    """For each square pitch."""
    moments: float = 1.0
    """For each pitch that the centroid or the radius of gyration has moved."""
    cript: float = 0.1
    """For each direction whose code has changed."""
    loops: float = 0.35
    """For a loop opened, filled or made."""
    branches: float = 0.1


@dataclass(frozen=True)
class Score:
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
        """Wholeness, less where a rival is close. It is under a half where the rival is ahead."""
        return min(self.wholeness, max(0.4 + 0.6 * self.margin, 0.0))


def score_line(evidence: Evidence, weights: Weights) -> list[Score]:
    match = evidence.match
    columns = zip(
        evidence.tallies.tolist(),
        match.costs.tolist(),
        match.typeface.dots[match.shapes].tolist(),
        evidence.stains.areas.tolist(),
        evidence.margins,
        strict=True,
    )
    scores = []
    for character, (tally, costs, dots, stain, (margin, rival)) in enumerate(columns):
        cost, change = sum(costs), UNCHANGED
        loss = costs[MISSING] + weights.lost_pair * tally[LOST_PAIRS]
        damage = cost - costs[MISSING] + weights.stain * stain
        if tally[LOST] + tally[STRAY] + stain >= _WORTH_A_LOOK_DOTS and tally[INK] > 0:
            change = change_of(evidence, character)
            damage += _cost_of(change, weights)
            if dots >= _DOTS_FOR_MOMENTS:
                damage += weights.moments * _drift(evidence, character)
        share = loss / math.sqrt(dots) + damage / math.sqrt(max(dots, _DOTS_FOR_EXTRA_INK))
        wholeness = 0.5 ** (share / _TOLERATED_DOTS)
        scores.append(
            Score(
                wholeness,
                margin,
                rival,
                tally[CONTRAST],
                dots,
                tally[INK],
                tally[LOST],
                tally[STRAY],
                stain,
                cost,
                change,
            )
        )
    return scores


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
