"""Tells a character from rivals that differ in a dot or two, by the darkness at those dots.

The ridge of merged or blurred ink cuts a square corner short. So to a fit, a B can be all but an
8, a D a 0, and a 5 an S, while the corner itself is plainly inked.
"""

from dataclasses import dataclass

import numpy as np

from inspector.grids.fitting import Floats, Ints
from inspector.grids.probing import favours
from inspector.vision.match import LineMatch
from inspector.vision.pose import Places
from inspector.vision.strip import SAMPLES
from inspector.vision.typeface import Shape, Typeface, centred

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
    firsts: Ints

    @classmethod
    def among(cls, typeface: Typeface, number: int, rivals: Ints) -> "Twins":
        own, most = typeface.shapes[number], _MOST_DIFFERENCES * typeface.fineness
        level = [n for n in rivals.tolist() if (typeface.shapes[n].width - own.width) % 2 == 0]
        differences = {n: _differences(own, typeface.shapes[n]) for n in level}
        twins = {n: d for n, d in differences.items() if 0 < len(d) <= most and not typeface.solid}
        parts = [_probes(own.must, 0), *twins.values()]
        firsts = np.cumsum([len(part) for part in parts], dtype=np.int32)
        return cls(tuple(twins), np.concatenate(parts), firsts)

    def margin(self, match: LineMatch, character: int) -> tuple[float, str]:
        """Over the twin that the ink favours most, up to 1, and that twin if it is any less."""
        if not self.shapes:
            return 1.0, ""
        weakest = self._favours(match, character, match.tolerance(_BARE))[0]
        if (favour := max(weakest)) <= _TOSS_UP[0] - _FULL_MARGIN:
            return 1.0, ""
        margin = (match.tolerance(_TOSS_UP) - favour) / _FULL_MARGIN
        twin = match.typeface.shapes[self.shapes[weakest.index(favour)]]
        return (margin, twin.glyph.character) if margin < 1 else (1.0, "")

    def ruled_out(self, match: LineMatch, character: int) -> list[int]:
        """Those that the ink speaks against at every dot where they differ."""
        strongest = self._favours(match, character, _BARE_AMONG_MERGED)[1]
        return [n for n, favour in zip(self.shapes, strongest, strict=True) if favour < _RULED_OUT]

    def _favours(self, match: LineMatch, character: int, bare: float) -> list[list[float]]:
        dark, cell = match.strip.dark, match.cells[character]
        return list(favours(dark, SAMPLES, cell, self.probes, self.firsts, bare).tolist())


def _differences(own: Shape, other: Shape) -> Floats:
    """The character's own dots are probed where this printer puts them."""
    mine, theirs = (centred(shape.glyph, shape.glyph.points) for shape in (own, other))
    apart = np.abs(mine[:, None] - theirs) > _SAME_DOT_PITCHES
    nearest = np.abs(own.must[:, None] - mine).argmin(axis=1)
    only_mine = own.must[apart.all(axis=1)[nearest]]
    return np.concatenate([_probes(only_mine, 0), _probes(theirs[apart.all(axis=0)], 1)])


def _probes(places: Places, of_the_rival: int) -> Floats:
    probes = np.full((len(places), 3), of_the_rival, np.float32)
    probes[:, 0], probes[:, 1] = places.real, places.imag
    return probes
