"""Finds ink in a line, or continuing it, that belongs to none of its characters."""

import statistics
from dataclasses import dataclass

import numpy as np

from inspector.grids.cells import PALE, nearest_cells
from inspector.grids.fitting import TOTAL, Floats, Ints, fit_shapes
from inspector.grids.ridges import DARKNESS, LENGTH, X, Y
from inspector.vision.ink import Picture
from inspector.vision.match import IN_PLACE, NEARBY, LineMatch
from inspector.vision.pose import Places
from inspector.vision.strip import SAMPLES

_DARK = 0.62
"""From `PALE` to this share of the line's darkness, a mark goes from shading to ink."""
_OUTSIDE_PITCHES = (0.6, 1.4, 2.2)
"""Artwork runs on this far above and below a line. A character does not, even round a bend."""
_ASLANT_PITCHES = 1.5
"""It may do so this far to either side."""
_NEXT_CELL = 1.0
"""Ink centred within this many widths of the last character is where the next would be."""
_ADJOINING_PITCHES = 3.0
"""An L has its ink to one side, so its near edge counts too."""
_BAR_PITCHES = 0.8
"""Past a space, ink this narrow is the edge of something rather than an I."""
_MISFIT_DOTS, _TOUCHING_PITCHES = 0.7, 1.5
_READABLE_MISFIT = 0.2
_SHORTLIST = 8
_SAME_GROUND, _GRADUAL = 0.12, 0.09
"""What the ground may change on the way to a character, or light over a quarter of the way."""
_QUARTER_STEPS = 3
_BARE_QUANTILE = 0.8
_MARGIN_ROWS = 2 * SAMPLES
_FEWEST_ON_A_CURVE = 5
_ASTRAY_PITCHES = 0.5
"""A curve through the characters may be wrong by as much as it sags, up to this."""
_EDGE_STEP, _SHARP_SHARE = 0.03, 0.7


@dataclass(frozen=True, eq=False)
class Stray:
    """The most unexplained ink within one character's width."""

    dots: float
    places: Places
    """On the strip."""
    beside: int
    """The nearest character."""
    before: bool


def worst_stray(match: LineMatch, worth_a_look: float) -> Stray | None:
    """Past the line's ends, `worth_a_look` dots or more are tested for being artwork or a rim."""
    if not len(match.loose):
        return None
    marks = match.strip.marks[:, match.loose]
    strength = ((marks[DARKNESS] / match.strip.darkness - PALE) / (_DARK - PALE)).clip(0, 1)
    amounts = strength * marks[LENGTH] / match.typeface.fineness**0.5
    widths = match.typeface.widths[match.shapes]
    owners, (us, vs) = nearest_cells(marks[X].copy(), marks[Y].copy(), match.cells, widths)
    sag = _sag(match, owners, us) if amounts.sum() >= worth_a_look else np.zeros_like(us)
    vs, half = vs - sag, match.typeface.font.rows / 2 + np.abs(sag).clip(max=_ASTRAY_PITCHES)
    along, waiting = match.cells[owners, 0, 0] + us, (np.abs(vs) <= half) & (amounts > 0)
    while waiting.any():
        near = np.abs(along[waiting, None] - along) <= match.typeface.usual_width / 2 + 0.5
        totals = near @ (amounts * waiting)
        around, centre = near[totals.argmax()], np.flatnonzero(waiting)[totals.argmax()]
        group, beside, before = around & waiting, int(owners[centre]), bool(us[centre] < 0)
        stray = Stray(float(totals.max()), marks[X, group] + 1j * marks[Y, group], beside, before)
        if stray.dots < worth_a_look or beside != (0 if before else len(widths) - 1):
            return stray
        middle = float((stray.places.imag - vs[group]).mean())
        if _is_a_character(match, stray, us[group], amounts[group], strength[group], middle):
            return stray
        waiting &= ~around
    return None


def _sag(match: LineMatch, owners: Ints, us: Floats) -> Floats:
    """How far a bent line has curved down from each owner's own row, `us` pitches along it."""
    if len(match.cells) < _FEWEST_ON_A_CURVE:
        return np.zeros_like(us)
    curve = np.polyfit(match.cells[:, 0, 0], match.cells[:, 1, 0], 2)
    (x, xu, _), (_, yu, _) = match.cells[owners].transpose(1, 2, 0)
    return np.asarray(np.polyval(curve, x + us * xu) - np.polyval(curve, x) - us * yu, np.float32)


def _is_a_character(
    match: LineMatch, stray: Stray, us: Floats, amounts: Floats, strengths: Floats, middle: float
) -> bool:
    """Ink past a line's end may stand alone, and may be readable.

    In the next cell either sign of a character is enough. Past a space it takes both.
    """
    usual_width = match.typeface.usual_width
    edge = max(match.shape(stray.beside).width, usual_width) / 2
    alone = _on_the_same_ground(match, stray) and not _runs_on(match, stray, middle)
    adjoins = np.abs(us).min() - edge < _ADJOINING_PITCHES
    if adjoins or abs(np.average(us, weights=amounts)) - edge < _NEXT_CELL * usual_width:
        return alone or _is_readable(match, stray, amounts, strengths, middle)
    if not alone or np.ptp(us) <= _BAR_PITCHES or _is_past_an_edge(match, stray):
        return False
    return _is_readable(match, stray, amounts, strengths, middle)


def left_over(match: LineMatch, stray: Stray) -> float:
    """The stray dots that may be the rest of another character, part of which a shape has fitted.

    An L fits the stem and half of the foot of a 1, and so leaves the 1's flag outside its cell.
    """
    if match.costs[stray.beside, TOTAL] < _MISFIT_DOTS:
        return 0.0
    away = np.abs(stray.places.real - match.cells[stray.beside, 0, 0]).min()
    touches = away - match.shape(stray.beside).width / 2 < _TOUCHING_PITCHES
    return (1 - match.roughness) * stray.dots if touches else 0.0


def _runs_on(match: LineMatch, stray: Stray, middle: float) -> bool:
    """Whether the ink goes on both above and below the line, whose middle row is given."""
    strip, half = match.strip, match.typeface.font.rows / 2
    left, right = stray.places.real.min(), stray.places.real.max()
    xs = np.arange(left - _ASLANT_PITCHES, right + _ASLANT_PITCHES, 1 / SAMPLES)
    ground = strip.ground_at(np.array([complex(*match.cells[stray.beside, :, 0])]))[0]
    inked = (ground + statistics.median(strip.samples_at(stray.places).tolist())) / 2
    return all(
        strip.samples_at(xs + 1j * (middle + side * (half + beyond))).min() < inked
        for side in (-1, 1)
        for beyond in _OUTSIDE_PITCHES
    )


def _on_the_same_ground(match: LineMatch, stray: Stray) -> bool:
    last = complex(*match.cells[stray.beside, :, 0])
    path = match.strip.ground_at(np.linspace(last, stray.places.mean(), 4 * _QUARTER_STEPS))
    gradual = np.abs(path[_QUARTER_STEPS:] - path[:-_QUARTER_STEPS]).max() <= _GRADUAL * path[0]
    return bool(gradual or np.ptp(path) <= _SAME_GROUND * path[0])


def _is_past_an_edge(match: LineMatch, stray: Stray) -> bool:
    """A pack as pale as its belt still ends in a small, sharp step. Light changes gradually."""
    ends = match.cells.item(stray.beside, 0, 0), float(stray.places.real.mean())
    between = match.strip.samples[:, max(int(min(ends) * SAMPLES), 0) : int(max(ends) * SAMPLES)]
    if between.shape[1] <= 3 * SAMPLES:
        return False
    # Under sloping light a character's stem makes a step too, but not above and below its line.
    return all(map(_has_a_step, (between, between[:_MARGIN_ROWS], between[-_MARGIN_ROWS:])))


def _has_a_step(samples: Picture) -> bool:
    """Not in the ground, where lifting the ink has turned slopes into steps."""
    levels = np.quantile(samples, _BARE_QUANTILE, axis=0)
    short, long = (np.abs(levels[n:] - levels[:-n]).max() for n in (SAMPLES, 3 * SAMPLES))
    return bool(short > max(_EDGE_STEP * levels.mean(), _SHARP_SHARE * long))


def _is_readable(
    match: LineMatch, stray: Stray, amounts: Floats, strengths: Floats, middle: float
) -> bool:
    """Whether some letter or digit of the font fits the ink."""
    typeface, xs, ys = match.typeface, stray.places.real, stray.places.imag
    cell = match.held[stray.beside][None].copy()
    cell[0, :, 0] = (xs.min() + xs.max()) / 2, middle
    shapes = typeface.letters_and_digits
    tries = np.column_stack([np.zeros_like(shapes), shapes])
    marks, firsts = (
        np.array([xs, ys, amounts, strengths], np.float32),
        np.array([0, len(xs)], np.int32),
    )
    shares = fit_shapes(marks, firsts, typeface.table, tries, cell, IN_PLACE)[1][:, TOTAL]
    likeliest = tries[(shares / typeface.dots[shapes]).argsort()[:_SHORTLIST]]
    _, costs = fit_shapes(marks, firsts, typeface.table, likeliest, cell, NEARBY)
    return bool((costs[:, TOTAL] < _READABLE_MISFIT * typeface.dots[likeliest[:, 1]]).any())
