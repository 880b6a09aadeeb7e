"""Gathers everything that can be measured of one matched line, before anything is judged."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inspector.grids.fitting import AMOUNT, GAP, OWNER, Floats, Ints, Table, X, Y, gaps
from inspector.grids.kernel import kernel
from inspector.grids.probing import median, reconsider, shared_dots
from inspector.grids.tally import CONTRAST, DOTS, GROUND, INK, LOST, LOST_GAP, tally
from inspector.vision.ink import Picture
from inspector.vision.match import LineMatch
from inspector.vision.pose import Places
from inspector.vision.stains import Stains, find_stains
from inspector.vision.strays import Stray, left_over, worst_stray
from inspector.vision.strip import SAMPLES

_SPECK_DOTS = 0.15
_MERGED_DOT = 0.6
"""What is taken off the cost of a dot that has ink, but no ridge of its own."""
_TOUCHING_DOTS = 2
"""Neighbours may touch at this many dots. At more, one of them is not there."""
_BARE, _ON_INK = (0.35, -0.2), (0.9, 0.5)
"""The share of a line's darkness under which a place is bare, and over which it is inked. Each is
for a clean line, and for a rough one."""
_BARE_BY_A_GAP = (0.65, 0.0)
"""A shape is drawn towards the ink at the ends of a gap, which so seems shorter than it is."""
_THINNEST = 0.8
"""A sound character has at least this share of the ink that its line has to a dot."""
_DOTS_OF_A_COLON = 8
"""Blocks of dots merge, and so show less ink than they have."""


class Evidence(NamedTuple):
    number: int
    match: LineMatch
    dots: Floats
    mark_gaps: Floats
    """As `fitting.gaps` returns them."""
    amends: Floats
    """For each character, the dots to add to what its fit found missing."""
    tallies: Floats
    totals: list[float]
    """The tally of the whole line."""
    stains: Stains
    stray: Stray | None

    @property
    def contrast(self) -> float:
        """In grey levels."""
        return self.totals[CONTRAST]

    @property
    def ground(self) -> float:
        return self.totals[GROUND]

    def lost(self, character: int) -> NDArray[np.bool_]:
        """For each of the character's dots, whether it has no ink."""
        lost: NDArray[np.bool_] = self.dots[GAP, self.dots[OWNER] == character] > LOST_GAP
        return lost

    def ink(self, character: int) -> tuple[Places, Floats, NDArray[np.bool_]]:
        """The character's marks: their places, their amounts, and which are extra."""
        own = slice(*self.match.firsts[character : character + 2])
        marks = self.match.marks[:, own]
        return marks[X] + 1j * marks[Y], marks[AMOUNT], self._is_extra()[own]

    def flaws(self) -> list[tuple[NDArray[np.integer], Places]]:
        """The characters and the places of the lost dots, and then of the extra marks."""
        xs, ys, _, owners, _ = self.dots[:, self.dots[GAP] > LOST_GAP]
        extra = np.flatnonzero(self._is_extra())
        marks = self.match.marks[:, extra]
        return [
            (owners.astype(np.int32), xs + 1j * ys),
            (self.match.firsts[1:].searchsorted(extra, "right"), marks[X] + 1j * marks[Y]),
        ]

    def _is_extra(self) -> NDArray[np.bool_]:
        return np.asarray((self.mark_gaps > LOST_GAP) & (self.match.marks[AMOUNT] > _SPECK_DOTS))


def gather(matches: list[LineMatch | None], stray_dots: float) -> list[Evidence]:
    """The evidence of each line that was found."""
    return [
        _of_line(number, match, matches, stray_dots)
        for number, match in enumerate(matches)
        if match
    ]


def _of_line(
    number: int, match: LineMatch, matches: list[LineMatch | None], stray_dots: float
) -> Evidence:
    strip = match.strip
    dotted = 0.0 if match.typeface.solid else strip.darkness
    bare, by_a_gap = dotted * match.tolerance(_BARE), dotted * match.tolerance(_BARE_BY_A_GAP)
    dots, mark_gaps, amends, tallies, line = _tallied(
        (match.marks, match.firsts, match.typeface.table, match.shapes, match.cells),
        (strip.samples, strip.ground, strip.dark, strip.grain),
        (bare, by_a_gap, match.tolerance(_ON_INK) * strip.darkness),
        match.typeface.solid,
    )
    totals = line.tolist()
    stains = find_stains(match, tallies, totals, lambda: _zone(match, matches, number))
    if stray := worst_stray(match, stray_dots):
        amends[stray.beside] += left_over(match, stray)
    return Evidence(number, match, dots, mark_gaps, amends, tallies, totals, stains, stray)


@kernel
def _tallied(
    fit: tuple[Floats, Ints, Table, Ints, Floats],
    strip: tuple[Picture, Picture, Picture, float],
    shades: tuple[float, float, float],
    solid: bool,
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The fields of `Evidence` from `dots` to `totals`."""
    (marks, firsts, _, _, _), (samples, ground, dark, grain) = fit, strip
    dots, mark_gaps = gaps(*fit)
    (merged, in_part), amends = reconsider(dark, SAMPLES, dots, shades, LOST_GAP), shared_dots(dots)
    tallies, totals = tally(dots, marks, firsts, mark_gaps, samples, ground, grain, SAMPLES)
    for at, shared in enumerate(amends):
        amends[at] = shared * (shared > _TOUCHING_DOTS) - _MERGED_DOT * (merged[at] + in_part[at])
        tallies[at, LOST] -= in_part[at]
    if not solid:
        _count_thinning(tallies, amends)
    return dots, mark_gaps, amends, tallies, totals


@kernel
def _count_thinning(tallies: Floats, amends: Floats) -> None:
    """A dot gone from the side of a bold stroke, or from a squeezed shape, still has ink near."""
    due = _THINNEST * median(tallies[:, INK] / tallies[:, DOTS])
    for at, row in enumerate(tallies):
        if row[DOTS] > _DOTS_OF_A_COLON:
            gone = max(due * (row[DOTS] - row[LOST]) - row[INK], 0)
            amends[at] += gone
            row[LOST] += gone


def _zone(match: LineMatch, matches: list[LineMatch | None], number: int) -> tuple[float, float]:
    return -_reach_towards(match, matches, number - 1), _reach_towards(match, matches, number + 1)


def _reach_towards(match: LineMatch, matches: list[LineMatch | None], number: int) -> float:
    """A line answers for its own rows, and for half of the gap to a neighbouring line."""
    half = match.typeface.font.rows / 2
    other = matches[number] if 0 <= number < len(matches) else None
    if other is None:
        return half + 0.5
    return max(abs(match.pose.to_grid(other.pose.origin).imag) / 2 - 0.7, half - 0.3)
