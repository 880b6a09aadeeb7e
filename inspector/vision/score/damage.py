"""Weighs the evidence on each character, as a share of the damage that is tolerated.

Damage is a weighted sum of what the superposition shows. A line that misfits its font all along is
judged less strictly, since one more misfit says less there. `make ablation` fits the weights.
"""

from typing import NamedTuple

import numpy as np

from inspector.kernels.kernel import kernel, leaf
from inspector.kernels.ranks import ranked, running_medians
from inspector.kernels.rendering import Floats
from inspector.vision.match.fit import Fit, is_tall
from inspector.vision.score.leeway import Leeway
from inspector.vision.score.residue import DISC, Residue, residue_of
from inspector.vision.templates.bounds import Bounds
from inspector.vision.templates.render import USUAL_DOTS, Templates

_STOP_LOST = 0.42
"""However rough the print, a stop has no dot to spare: it may lose this share."""
_STRICTEST_ON_LOSS = 0.58
"""However clean the print, a letter or a digit may lose a dot."""
_HEAVIEST, _HEAVIER = (2.3, 2.5), 0.6
"""The most weight that a line of dots, and a solid one, may have, and what each dot of usual misfit
takes off that. Bold print fits its template well, and a smear does not."""
_UNEVEN = 2.0
"""Two characters with this many times the weight of their line's lighter ones are smeared."""
_FLOODED = 0.62
"""How far a character's ground may have gone towards its ink."""
_POOLED = 0.82
"""Of the ink's darkness. A disc this dark is a pool, unless the template holds one too."""


class Weights(NamedTuple):
    """What each kind of evidence counts for. One at 0 shows what escapes without it."""

    missing: float = 0.34
    """For each dot that has no ink near it."""
    faded: float = 1.63
    """For each dot's worth by which strokes are too pale."""
    thinned: float = 12.1
    """For less weight than the line has, which the fit may have taken for paler ink."""
    extra: float = 0.7
    clutter: float = 0.32
    """For each dot that is not permitted: on the character, and to either side of it."""
    moved: float = 3.8
    """For a digit's dots that are missing here and extra there. Digits are drawn in few ways."""
    unlike: float = 0.2
    """For each dot of misfit beyond its line's, whatever its cause."""
    off_the_line: float = 1.0
    """A shape can be slid on to what is left of another."""
    broad: float = 13.0
    """For a disc that is darker than any that the template holds."""
    blot: float = 3.0
    """For a dark disc together with ink on a digit's bare ground."""
    pool: float = 0.24
    """For a disc that is as dark as ink in the camera's own picture."""
    structure: float = 0.04
    """For each change that CRIPT, loops, branches and moments find."""
    stop: float = 1.0
    strain: float = 1.0
    heavy: float = 1.0
    patchy: float = 1.0
    flood: float = 1.0
    """These five are bounds, each of which rejects by itself."""


class Evidence(NamedTuple):
    """A row for each character."""

    dots: Floats
    """Of its template."""
    missing: Floats
    extra: Floats
    pools: Floats
    weights: Floats
    floods: Floats


class Damage(NamedTuple):
    """A row for each character. At 1, its quality is a half."""

    ink: Floats
    """Missing, extra and misplaced."""
    blot: Floats
    """The part of that which has pooled."""
    smear: Floats


@kernel
def damage_of(
    evidence: Evidence,
    fit: Fit,
    templates: Templates,
    bounds: Bounds,
    aspect: float,
    leeway: Leeway,
    weights: Weights,
) -> Damage:
    """The strip's units are `aspect` times as wide as they are tall."""
    count, darkness = len(evidence.dots), running_medians(fit.darkness)
    tall, steps = np.empty(count, np.bool_), np.empty(len(DISC), np.int32)
    for at, shape in enumerate(fit.shapes):
        tall[at] = is_tall(templates.boxes[shape]) and 3 * evidence.dots[at] > USUAL_DOTS
    # Punctuation is too small to say anything of a line's weight or baseline.
    usual = evidence.weights[tall] if tall.any() else evidence.weights
    light, middle = ranked(usual, len(usual) // 5), ranked(usual, len(usual) // 2)
    heavy = ranked(usual, max(len(usual) - 2, 0))
    heaviness = (middle + _HEAVIER * leeway.own) / _HEAVIEST[int(leeway.solid)]
    whole_line = max(weights.strain * leeway.strain**4, weights.heavy * heaviness**8)
    ink, blot, smear = np.empty((3, count), np.float32)
    for at, cell in enumerate(fit.cells):
        depth, own_aspect = fit.darkness[at] / darkness[at], aspect * abs(cell[0, 1] / cell[1, 2])
        residue = residue_of(fit, templates, bounds, at, depth, own_aspect, steps)
        is_digit = bounds.is_digit[fit.shapes[at]]
        blot[at] = _pooled(residue, evidence.pools[at], is_digit, leeway, weights)
        ink[at] = blot[at] + _by_ink(evidence, fit, at, is_digit, leeway, weights)
        if tall[at]:
            ink[at] += _by_the_fit(evidence, fit.cells, at, residue, middle, leeway, weights)
        else:
            lost = evidence.missing[at] / evidence.dots[at]
            ink[at] = max(ink[at], weights.stop * lost / _STOP_LOST)
        smear[at] = max(
            whole_line,
            weights.patchy * tall[at] * (min(evidence.weights[at], heavy) / light / _UNEVEN) ** 6,
            weights.flood * (evidence.floods[at] / _FLOODED) ** 4,
        )
    return Damage(ink, blot, smear)


@leaf
def _pooled(
    residue: Residue, pool: float, is_digit: bool, leeway: Leeway, weights: Weights
) -> float:
    """On a bold character a blot adds little ink, but it is broader than any stroke."""
    share = weights.broad * (max(residue.disc - residue.due_disc, 0) * leeway.strictness) ** 2
    share += weights.blot * is_digit * residue.disc**2 * residue.over
    return share + weights.pool * (pool / max(_POOLED, residue.due_disc)) ** 12


@leaf
def _by_ink(
    evidence: Evidence, fit: Fit, at: int, is_digit: bool, leeway: Leeway, weights: Weights
) -> float:
    missing, extra = evidence.missing[at], evidence.extra[at]
    lost = weights.missing * missing * np.sqrt(USUAL_DOTS / evidence.dots[at])
    lost += weights.moved * is_digit * min(missing, extra)
    added = weights.extra * extra + weights.clutter * fit.clutter[at]
    added += weights.unlike * max(fit.misfits[at] - leeway.unknown, 0) * leeway.strictness**2
    return float(lost * min(leeway.strictness, _STRICTEST_ON_LOSS) + added * leeway.strictness)


@leaf
def _by_the_fit(
    evidence: Evidence,
    cells: Floats,
    at: int,
    residue: Residue,
    usual_weight: float,
    leeway: Leeway,
    weights: Weights,
) -> float:
    """For what the fit may have hidden, by moving the template or by making it paler or darker."""
    weight, strictness = evidence.weights[at] / usual_weight, leeway.strictness
    share = weights.faded * residue.under * np.sqrt(USUAL_DOTS / evidence.dots[at])
    share *= min(strictness, _STRICTEST_ON_LOSS)
    share += weights.thinned * (max(1 - weight, 0) * strictness) ** 2
    if 0 < at < len(cells) - 1:
        kink = -_step(cells[at - 1], cells[at]) * _step(cells[at], cells[at + 1])
        share += weights.off_the_line * max(kink, 0)
    return float(share)


@leaf
def _step(before: Floats, after: Floats) -> float:
    """The units by which a character stands below the baseline of the one before it."""
    slope = (before[1, 1] / before[0, 1] + after[1, 1] / after[0, 1]) / 2
    return float(after[1, 0] - before[1, 0] - slope * (after[0, 0] - before[0, 0]))
