"""Fits shapes to marks of ink by iterated closest points, both ways, with bounded freedom.

A cell is (2, 3): the x and the y of a shape's place (u, v) are each `cell[axis] @ (1, u, v)`.
Lengths are in pitches and costs in dots.
"""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.kernel import kernel

Floats = NDArray[np.float32]
Ints = NDArray[np.int32]

X, Y, AMOUNT, STRENGTH = range(4)
"""The rows of a character's marks. Strength runs from 0 for grain to 1 for full ink."""
MISSING, EXTRA, STRAIN = range(3)

_IN_PLACE = 0.28
_OUT_OF_PLACE = 0.9
"""Between these distances a dot goes from wholly there to wholly missing."""
_PULL_REACH = 1.35
"""Ink further than this from a shape does not pull on it."""
_STIFFNESS = ((0.05, 14.0, 22.0), (0.05, 30.0, 60.0))
"""How firmly each entry of a cell is held to its neighbours', in dots at one pitch."""
_STRAIN_COST = 0.5
_ROUNDS = 5
_SETTLED = 0.04
_OVERSHOOT = 1.35
"""Closest points along a stroke hold a shape back, so each step goes a little further."""
_INDEX_BITS = 12
_MOST = (1 << _INDEX_BITS) - 1
"""A distance and the index that it belongs to share one integer, so that minima vectorise."""
_DISTANCE_UNIT = 1024.0
_FAR = 500.0


@kernel
def fit_shapes(
    marks: Floats,
    firsts: Ints,
    places: Floats,
    spans: Ints,
    tries: Ints,
    cells: Floats,
    shifts: Floats,
) -> tuple[Floats, Floats]:
    """Fits each (character, shape) row of `tries`, from its character's cell moved by each shift.

    A character's marks are `marks[:, firsts[character] : firsts[character + 1]]`. Returns each
    try's best cell, and its missing ink, extra ink and strain.
    """
    fitted, costs = np.empty((len(tries), 2, 3), np.float32), np.empty((len(tries), 3), np.float32)
    laid, to_mark, to_place = _scratch(marks, spans)
    cell = np.empty((2, 3), np.float32)
    for at in range(len(tries)):
        character, shape = tries[at, 0], tries[at, 1]
        first, end, span, held = (
            firsts[character],
            firsts[character + 1],
            spans[shape],
            cells[character],
        )
        least = 1e9
        for shift in shifts:
            _assign(held, cell)
            cell[X, 0] += shift
            for _ in range(_ROUNDS):
                _pair_up(marks, first, end, places, span, cell, laid, to_mark, to_place)
                if (
                    _pull(marks, first, end, places, span, held, cell, laid, to_mark, to_place)
                    < _SETTLED
                ):
                    break
            _pair_up(marks, first, end, places, span, cell, laid, to_mark, to_place)
            missing = extra = 0.0
            for place in range(span[1] - span[0]):
                missing += _astray(to_mark[place])
            for mark in range(end - first):
                extra += marks[AMOUNT, first + mark] * _astray(to_place[mark])
            strain = _strain(cell, held)
            if missing + extra + strain < least:
                least = missing + extra + strain
                costs[at, MISSING], costs[at, EXTRA], costs[at, STRAIN] = missing, extra, strain
                _assign(cell, fitted[at])
    return fitted, costs


@kernel
def gaps(
    marks: Floats, firsts: Ints, places: Floats, spans: Ints, shapes: Ints, cells: Floats
) -> tuple[Floats, Floats]:
    """How far each character's dots are from ink, and each mark from its character's shape.

    Returns (5, dots): x, y, the distance, the character and v; and the marks' distances.
    """
    laid, to_mark, to_place = _scratch(marks, spans)
    total = 0
    for shape in shapes:
        total += spans[shape, 1] - spans[shape, 0]
    dots, mark_gaps = np.empty((5, total), np.float32), np.empty(marks.shape[1], np.float32)
    dot = 0
    for character in range(len(shapes)):
        first, end, span = firsts[character], firsts[character + 1], spans[shapes[character]]
        _pair_up(marks, first, end, places, span, cells[character], laid, to_mark, to_place)
        for place in range(span[1] - span[0]):
            dots[0, dot], dots[1, dot] = laid[X, place], laid[Y, place]
            dots[2, dot] = np.sqrt(_squared(to_mark[place]))
            dots[3, dot], dots[4, dot] = character, places[Y, span[0] + place]
            dot += 1
        for mark in range(end - first):
            mark_gaps[first + mark] = np.sqrt(_squared(to_place[mark]))
    return dots, mark_gaps


@kernel
def _scratch(marks: Floats, spans: Ints) -> tuple[Floats, Ints, Ints]:
    longest = 0
    for span in spans:
        longest = max(longest, span[2] - span[0])
    return (
        np.empty((2, longest), np.float32),
        np.empty(longest, np.int32),
        np.empty(marks.shape[1], np.int32),
    )


@kernel
def _assign(source: Floats, target: Floats) -> None:
    for axis, term in np.ndindex(2, 3):
        target[axis, term] = source[axis, term]


@kernel
def _squared(key: int) -> float:
    return (key >> _INDEX_BITS) / _DISTANCE_UNIT


@kernel
def _astray(key: int) -> float:
    share = (_squared(key) - _IN_PLACE**2) / (_OUT_OF_PLACE**2 - _IN_PLACE**2)
    return min(max(share, 0.0), 1.0)


@kernel
def _key(squared: np.float32, index: int) -> np.int32:
    whole = np.int32(min(squared, np.float32(_FAR)) * np.float32(_DISTANCE_UNIT))
    return np.int32(whole << _INDEX_BITS | index & _MOST)


@kernel
def _pair_up(
    marks: Floats,
    first: int,
    end: int,
    places: Floats,
    span: Ints,
    cell: Floats,
    laid: Floats,
    to_mark: Ints,
    to_place: Ints,
) -> None:
    """Lays the shape in the cell, and finds each place's nearest mark and each mark's nearest place."""
    xs, ys, strengths = marks[X, first:end], marks[Y, first:end], marks[STRENGTH, first:end]
    nothing = _key(np.float32(_FAR), 0)
    for mark in range(len(xs)):
        to_place[mark] = nothing
    for place in range(span[2] - span[0]):
        u, v = places[X, span[0] + place], places[Y, span[0] + place]
        x = laid[X, place] = cell[X, 0] + cell[X, 1] * u + cell[X, 2] * v
        y = laid[Y, place] = cell[Y, 0] + cell[Y, 1] * u + cell[Y, 2] * v
        nearest = nothing
        for mark in range(len(xs)):
            squared = (xs[mark] - x) * (xs[mark] - x) + (ys[mark] - y) * (ys[mark] - y)
            to_place[mark] = min(to_place[mark], _key(squared, place))
            # Pale ink is as good as full ink further off.
            nearest = min(nearest, _key(squared + np.float32(1) - strengths[mark], mark))
        to_mark[place] = nearest


@kernel
def _grip(key: int) -> float:
    return max(1 - _squared(key) / _PULL_REACH**2, 0.0) ** 2


@kernel
def _pull(
    marks: Floats,
    first: int,
    end: int,
    places: Floats,
    span: Ints,
    held: Floats,
    cell: Floats,
    laid: Floats,
    to_mark: Ints,
    to_place: Ints,
) -> float:
    """One step of weighted least squares. Returns about how far the shape moved."""
    dots = span[1] - span[0]
    w = wu = wv = wuu = wuv = wvv = 0.0
    pull = pull_u = pull_v = 0j
    for pair in range(dots + end - first):
        if pair < dots:
            place, mark, weight = pair, to_mark[pair] & _MOST, _grip(to_mark[pair])
        else:
            place, mark = to_place[pair - dots] & _MOST, pair - dots
            weight = _grip(to_place[mark]) * marks[AMOUNT, first + mark]
        if weight > 0:
            u, v = places[X, span[0] + place], places[Y, span[0] + place]
            gap = weight * complex(
                marks[X, first + mark] - laid[X, place], marks[Y, first + mark] - laid[Y, place]
            )
            w, wu, wv = w + weight, wu + weight * u, wv + weight * v
            wuu, wuv, wvv = wuu + weight * u * u, wuv + weight * u * v, wvv + weight * v * v
            pull, pull_u, pull_v = pull + gap, pull_u + gap * u, pull_v + gap * v
    moved = 0.0
    for axis in range(2):
        k0, k1, k2 = _STIFFNESS[axis]
        own = 1 if axis == X else -1j
        b0 = (pull * own).real + k0 * (held[axis, 0] - cell[axis, 0])
        b1 = (pull_u * own).real + k1 * (held[axis, 1] - cell[axis, 1])
        b2 = (pull_v * own).real + k2 * (held[axis, 2] - cell[axis, 2])
        # The shift is eliminated first, which leaves two equations.
        a0 = w + k0
        a11, a12, a22 = wuu + k1 - wu * wu / a0, wuv - wu * wv / a0, wvv + k2 - wv * wv / a0
        b1, b2 = b1 - wu * b0 / a0, b2 - wv * b0 / a0
        by_u = (b1 * a22 - b2 * a12) / (a11 * a22 - a12 * a12)
        by_v = (b2 - a12 * by_u) / a22
        shift = (b0 - wu * by_u - wv * by_v) / a0
        cell[axis, 0] += _OVERSHOOT * shift
        cell[axis, 1] += _OVERSHOOT * by_u
        cell[axis, 2] += _OVERSHOOT * by_v
        moved = max(moved, abs(shift) + 2 * abs(by_u) + 3 * abs(by_v))
    return moved


@kernel
def _strain(cell: Floats, held: Floats) -> float:
    strain = 0.0
    for axis, term in np.ndindex(2, 3):
        strain += _STIFFNESS[axis][term] * (cell[axis, term] - held[axis, term]) ** 2
    return _STRAIN_COST * strain
