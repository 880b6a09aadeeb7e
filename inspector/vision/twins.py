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
_TOSS_UP = (0.66, 0.76)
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
        own, most = typeface.shapes[number], _MOST_DIFFERENCES * max(typeface.fineness, 1)
        level = [n for n in rivals.tolist() if (typeface.shapes[n].width - own.width) % 2 == 0]
        differences = {n: _differences(own, typeface.shapes[n]) for n in level}
        twins = {n: d for n, d in differences.items() if 0 < len(d) <= most and not typeface.solid}
        # The character's own dots give the level that the others are held against.
        parts = [_probes(own.must if twins else own.must[:0], 0), *twins.values()]
        for rival, part in enumerate(parts, -1):
            part[:, 3] = rival
        return cls(tuple(twins), np.concatenate(parts))

    def ruled_out(self, match: LineMatch, character: int) -> list[int]:
        """Those that the ink speaks against at every dot where they differ."""
        cell, ends = match.cells[character:], np.array([len(self.probes)], np.int32)
        found = favours(match.strip.dark, SAMPLES, cell, self.probes, ends, _BARE_AMONG_MERGED)
        strongest = zip(self.shapes, found[1].tolist(), strict=True)
        return [shape for shape, favour in strongest if favour < _RULED_OUT]


class LineTwins:
    """The twins of a whole line's shapes, to be probed at once."""

    def __init__(self, twins: list[Twins]) -> None:
        self._probes = np.concatenate([own.probes for own in twins])
        self._ends = np.fromiter(accumulate(len(own.probes) for own in twins), np.int32)
        self._pairs = [(at, shape) for at, own in enumerate(twins) for shape in own.shapes]

    def margins(self, match: LineMatch) -> dict[int, Margin]:
        """For each character that has no full margin over all of its twins."""
        bare, toss_up, margins = match.tolerance(_BARE), match.tolerance(_TOSS_UP), {}
        found = favours(match.strip.dark, SAMPLES, match.cells, self._probes, self._ends, bare)
        weakest, safe = found.tolist()[0], toss_up - _FULL_MARGIN
        if weakest and max(weakest) > safe:
            for favour, (at, shape) in sorted(zip(weakest, self._pairs, strict=True)):
                if favour > safe:
                    twin = match.typeface.shapes[shape].glyph.character
                    margins[at] = (toss_up - favour) / _FULL_MARGIN, twin
        return margins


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
