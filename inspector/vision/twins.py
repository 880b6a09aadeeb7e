"""Tells a character from rivals that differ in a dot or two, by the darkness at those dots.

The ridge of merged or blurred ink cuts a square corner short. So to a fit, a B can be all but an
8, a D a 0, and a 5 an S, while the corner itself is plainly inked.
"""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from inspector.grids.fitting import Floats, Ints
from inspector.grids.probing import favours
from inspector.vision.match import LineMatch
from inspector.vision.pose import Places
from inspector.vision.strip import SAMPLES
from inspector.vision.typeface import Shape, Typeface, centred

Margin = tuple[float, str]
"""Up to 1, and the rival that it is over."""

_MOST_DIFFERENCES = 4
_SAME_DOT_PITCHES = 0.6
_BARE = (0.25, -0.25)
"""How dark a bare place is, as a share of a stroke. A lone dot is pale, and a rough one astray."""
_BARE_AMONG_MERGED = 0.4
_TOSS_UP = (0.7, 0.88)
"""The favour for a twin at which the margin is 0, in a clean line and in a rough one."""
_FULL_MARGIN = 0.14
"""With this much less favour than that, a character is unmistakable."""
_RULED_OUT = 0.6


@dataclass(frozen=True, eq=False)
class Twins:
    """The closest rivals of one shape, with their dots as `favours` takes them."""

    shapes: tuple[int, ...]
    probes: Floats

    @classmethod
    def among(cls, typeface: Typeface, number: int, rivals: Ints) -> "Twins":
        own, most = typeface.shapes[number], _MOST_DIFFERENCES * typeface.fineness
        level = [n for n in rivals.tolist() if (typeface.shapes[n].width - own.width) % 2 == 0]
        differences = {n: _differences(own, typeface.shapes[n]) for n in level}
        twins = {n: d for n, d in differences.items() if 0 < len(d) <= most and not typeface.solid}
        # The character's own dots give the level that the others are held against.
        parts = [_probes(own.must if twins else own.must[:0], 0), *twins.values()]
        for number, part in enumerate(parts, -1):
            part[:, 3] = number
        return cls(tuple(twins), np.concatenate(parts))

    def ruled_out(self, match: LineMatch, character: int) -> list[int]:
        """Those that the ink speaks against at every dot where they differ."""
        strongest = _favours(match, character, [self], _BARE_AMONG_MERGED)[1].tolist()
        return [n for n, favour in zip(self.shapes, strongest, strict=True) if favour < _RULED_OUT]


def margins_at_a_glance(match: LineMatch, twins: list[Twins]) -> dict[int, Margin]:
    """For each character of the line that has no full margin over all of its twins."""
    weakest = _favours(match, 0, twins, match.tolerance(_BARE))[0].tolist()
    toss_up, margins = match.tolerance(_TOSS_UP), {}
    if max(weakest, default=0) > toss_up - _FULL_MARGIN:
        pairs = [(at, shape) for at, own in enumerate(twins) for shape in own.shapes]
        for favour, (at, shape) in sorted(zip(weakest, pairs, strict=True)):
            if (margin := (toss_up - favour) / _FULL_MARGIN) < 1:
                margins[at] = margin, match.typeface.shapes[shape].glyph.character
    return margins


def _favours(match: LineMatch, first: int, twins: list[Twins], bare: float) -> Floats:
    probes = [own.probes for own in twins]
    ends = np.fromiter(accumulate(map(len, probes)), np.int32)
    cells = match.cells[first:]
    return favours(match.strip.dark, SAMPLES, cells, np.concatenate(probes), ends, bare)


def _differences(own: Shape, other: Shape) -> Floats:
    """The character's own dots are probed where this printer puts them."""
    mine, theirs = (centred(shape.glyph, shape.glyph.points) for shape in (own, other))
    apart = np.abs(mine[:, None] - theirs) > _SAME_DOT_PITCHES
    nearest = np.abs(own.must[:, None] - mine).argmin(axis=1)
    only_mine = own.must[apart.all(axis=1)[nearest]]
    return np.concatenate([_probes(only_mine, 0), _probes(theirs[apart.all(axis=0)], 1)])


def _probes(places: Places, of_the_rival: int) -> Floats:
    probes = np.full((len(places), 4), of_the_rival, np.float32)
    probes[:, 0], probes[:, 1] = places.real, places.imag
    return probes
