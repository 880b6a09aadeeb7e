"""Tells a space from a gap that is merely wide, by how evenly the rest of its line is set."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from inspector.kernels.rendering import Floats
from inspector.vision.match.line import LineMatch

_SCATTERS, _SCATTER_NATS = np.array([0.035, 0.06, 0.09, 0.13]), np.array([0.0, 0.3, 0.8, 1.5])
"""In advances, how far the plain gaps of a line may scatter, and how unusual each of those is."""
_ODD_WIDTH, _SIGN_WIDTH = 0.03, 0.06
"""What a letter or a narrow character adds to that, and a sign: their widths are less known."""
_LEAST_SPACE, _LEAST_SCATTER = (0.33, 0.2), 0.05
"""In advances: the narrowest space in dots and in a solid face, and how sharp that bound is."""
_SPACE_NATS = (2.8, 1.3)
"""Against a space between two digits, and between any others."""
_TIGHT_NATS, _MOST_NATS = 1.5, 16
"""Against a narrow character's being set tight, and the most that a gap's width can say."""
_OUTLIER_NATS = 4
"""The most that one gap says of its line, since a character may have been misplaced."""
_USUAL_GAP, _USUAL_GAP_SCATTER = 0.9, 0.6
"""In units, before any of a line's own is seen."""


class Spacing(NamedTuple):
    advance: float
    """Of a digit, in units."""
    rooms: list[float]
    """By how many advances each gap is wider than a plain one."""
    spaces: list[float]
    """The nats that this says for a space."""


def spacing_of(match: LineMatch, bare: np.ndarray) -> Spacing:
    """`bare` marks the gaps that hold no ink. Each of those is either plain or a space."""
    shapes, cell = [match.shape(at) for at in range(len(match.places))], match.typeface.cell.real
    figures = _pairs([shape.character.isdigit() for shape in shapes]) == 2
    odd = _ODD_WIDTH * (~figures | (_pairs([shape.width < cell - 1 for shape in shapes]) > 0))
    odd += _SIGN_WIDTH * (_pairs([not shape.character.isalnum() for shape in shapes]) > 0)
    # The axes are the ways to set a narrow character, the plain gap, its scatter, and the gaps.
    usuals, scatters = np.arange(-0.5, cell, 0.1)[:, None, None], _SCATTERS[:, None] + odd
    rooms = (_gaps(match)[:, None, None] - usuals) / (cell + usuals)
    plain = _misfit(rooms, scatters) + np.log(np.sqrt(2 * np.pi) * scatters)
    spaced = _misfit((rooms - _LEAST_SPACE[match.typeface.solid]).clip(max=0), _LEAST_SCATTER)
    either = np.minimum(plain, spaced + np.where(figures, *_SPACE_NATS)).clip(max=_OUTLIER_NATS)
    costs = either[..., bare].sum(axis=3) + _SCATTER_NATS
    costs += 2 * np.log1p(_misfit(usuals[..., 0] - _USUAL_GAP, _USUAL_GAP_SCATTER))
    costs[1] += _TIGHT_NATS
    way, usual, scatter = np.unravel_index(costs.argmin(), costs.shape)
    own = rooms[way, usual, 0]
    spaces = np.where(own < 0, -_MOST_NATS, (plain - spaced)[way, usual, scatter])
    advance = float(cell + usuals[usual, 0, 0])
    return Spacing(advance, own.tolist(), spaces.clip(-_MOST_NATS, _MOST_NATS).tolist())


def _gaps(match: LineMatch) -> Floats:
    """In units: if each narrow character has a cell of the usual width, and if it is set tight."""
    shapes, cell = [match.shape(at) for at in range(len(match.places))], match.typeface.cell.real
    proportional = bool(match.typeface.font.digest)
    in_cells = [
        s.width if proportional and s.character != "1" else max(s.width, cell) for s in shapes
    ]
    steps = np.diff(match.places.real) / (_pairs(match.fit.cells[:, 0, 1].tolist()) / 2)
    return np.array([steps - _pairs(own) / 2 for own in (in_cells, [s.width for s in shapes])])


def _pairs(values: Sequence[float]) -> Floats:
    """The sum of the two at each gap."""
    return np.asarray(np.add(values[1:], values[:-1], dtype=np.float32))


def _misfit(errors: np.ndarray, scatter: np.ndarray | float) -> Floats:
    return np.asarray((errors / scatter) ** 2 / 2)
