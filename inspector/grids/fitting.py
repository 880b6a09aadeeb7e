"""Fits shapes to marks of ink by iterated closest points, both ways, with bounded freedom.

A cell is (2, 3): the x and the y of a shape's place (u, v) are each `cell[axis] @ (1, u, v)`.
Lengths are in pitches and costs in dots.
"""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.kernel import kernel, leaf

Floats = NDArray[np.float32]
Ints = NDArray[np.int32]
Shifts = NDArray[np.complex64]
Table = tuple[Floats, Ints, float]
"""A font: the (2, places) of all its shapes; for each shape, where its dots start, where they end,
and where the places that may be inked end; and the boldness that distances are divided by."""

X, Y, AMOUNT, STRENGTH = range(4)
"""The rows of a character's marks. Strength runs from 0 for grain to 1 for full ink."""
GAP, OWNER, DOWN = 2, 3, 4
"""After x and y, the rows of a line's dots: the distance to ink, the character, and v."""
MISSING, EXTRA, STRAIN, TOTAL, EXACT = range(5)
"""The columns of a fit's costs. `EXACT` is the total with no distance forgiven, which is too harsh
for judging a print, and right for comparing two shapes on it."""

_IN_PLACE = 0.28
_OUT_OF_PLACE = 0.9
"""Between these distances a dot goes from wholly there to wholly missing."""
_BORROWED_GAP = 0.6
_BORROWED_SHARE = 0.6
"""Ink this far from a dot, and this share as far from another, is the other's."""
_PULL_REACH = 1.35
"""Ink further than this from a shape does not pull on it."""
_DOT_REACH = 0.95
"""A dot reaches less far, or a lost one would drag the shape towards its neighbour's ink."""
_STIFFNESS = ((0.05, 14.0, 22.0), (0.05, 30.0, 60.0))
"""How firmly each entry of a cell is held to its neighbours', in dots at one pitch."""
_STRAIN_COST = 0.5
_ROUNDS = 5
_SETTLED = 0.045
_OVERSHOOT = 1.35
"""Closest points along a stroke hold a shape back, so each step goes a little further."""
_INDEX_BITS = 12
_MOST = (1 << _INDEX_BITS) - 1
"""A squared distance and the index that it belongs to share one integer, so minima vectorise."""
_LANES = 16
"""Marks are padded to a multiple of this, so that the inner loop is all vector instructions."""
_FAR = 1e4
_PALENESS, _U, _V, _TO_MARK, _TO_PLACE = 3, 2, 3, 0, 1
"""Rows of the scratch arrays."""


@kernel
def fit_shapes(
    marks: Floats, firsts: Ints, table: Table, tries: Ints, cells: Floats, shifts: Shifts
) -> tuple[Floats, Floats]:
    """Fits each (character, shape) row of `tries`, from its character's cell moved by each shift.

    A character's marks are `marks[:, firsts[character] : firsts[character + 1]]`. Returns each
    try's best cell, and its costs.
    """
    places, spans, boldness = table
    fitted = np.empty((len(tries), 2, 3), np.float32)
    costs = np.full((len(tries), 5), np.float32(_FAR))
    ink, shape, keys = _scratch(firsts, spans)
    cell = np.empty((2, 3), np.float32)
    for at in range(len(tries)):
        held, span = cells[tries[at, 0]], spans[tries[at, 1]]
        count = _load(marks, firsts, tries[at, 0], ink)
        for shift in shifts:
            assign(held, cell)
            cell[X, 0] += shift.real
            cell[Y, 0] += shift.imag
            for step in range(_ROUNDS + 1):
                _pair_up(ink, count, places, span, boldness, cell, shape, keys)
                if step == _ROUNDS or not _pull(ink, count, span, held, cell, shape, keys):
                    break
            if _cost(ink, count, span, held, cell, keys, costs[at]):
                assign(cell, fitted[at])
    return fitted, costs


@kernel
def gaps(
    marks: Floats, firsts: Ints, table: Table, shapes: Ints, cells: Floats
) -> tuple[Floats, Floats]:
    """How far each character's dots are from ink, and each mark from its character's shape.

    Returns the line's (5, dots), and the marks' distances.
    """
    places, spans, boldness = table
    ink, shape, keys = _scratch(firsts, spans)
    total = 0
    for number in shapes:
        total += spans[number, 1] - spans[number, 0]
    dots, mark_gaps = np.empty((5, total), np.float32), np.empty(marks.shape[1], np.float32)
    dot = 0
    for character in range(len(shapes)):
        span, count = spans[shapes[character]], _load(marks, firsts, character, ink)
        _pair_up(ink, count, places, span, boldness, cells[character], shape, keys)
        for place in range(span[1] - span[0]):
            dots[X, dot], dots[Y, dot] = shape[X, place], shape[Y, place]
            dots[GAP, dot] = _gap(ink, count, shape, span[1] - span[0], keys, place)
            dots[OWNER, dot], dots[DOWN, dot] = character, shape[_V, place]
            dot += 1
        for mark in range(count):
            mark_gaps[firsts[character] + mark] = np.sqrt(_squared(keys[_TO_PLACE, mark]))
    return dots, mark_gaps


@leaf
def _gap(ink: Floats, count: int, shape: Floats, dots: int, keys: Ints, place: int) -> float:
    """A dot whose nearest ink is only the edge of another dot has none of its own."""
    gap, mark = np.sqrt(_squared(keys[_TO_MARK, place])), keys[_TO_MARK, place] & _MOST
    if gap > _BORROWED_GAP and mark < count:
        x, y = ink[X, mark], ink[Y, mark]
        own = (shape[X, place] - x) ** 2 + (shape[Y, place] - y) ** 2
        for other in range(dots):
            if (shape[X, other] - x) ** 2 + (shape[Y, other] - y) ** 2 < _BORROWED_SHARE**2 * own:
                return float(max(gap, _OUT_OF_PLACE))
    return float(gap)


@kernel
def _scratch(firsts: Ints, spans: Ints) -> tuple[Floats, Floats, Ints]:
    """Room for one character's marks, for one laid shape, and for the keys that pair them."""
    most = 0
    for number in range(len(spans)):
        most = max(most, spans[number, 2] - spans[number, 0])
    for character in range(len(firsts) - 1):
        most = max(most, firsts[character + 1] - firsts[character])
    size = most + _LANES
    return (
        np.empty((4, size), np.float32),
        np.empty((4, size), np.float32),
        np.empty((2, size), np.int32),
    )


@leaf
def _load(marks: Floats, firsts: Ints, character: int, ink: Floats) -> int:
    first = firsts[character]
    count = min(firsts[character + 1] - first, _MOST - _LANES)
    for mark in range(count):
        ink[X, mark], ink[Y, mark] = marks[X, first + mark], marks[Y, first + mark]
        ink[AMOUNT, mark] = marks[AMOUNT, first + mark]
        # Pale ink is as good as full ink further off.
        ink[_PALENESS, mark] = 1 - marks[STRENGTH, first + mark]
    for mark in range(count, count + _LANES):
        ink[X, mark] = ink[Y, mark] = ink[_PALENESS, mark] = _FAR
    return int(count)


@leaf
def laid(cell: Floats, u: float, v: float) -> tuple[float, float]:
    """The x and y of a shape's place."""
    x = cell[X, 0] + cell[X, 1] * u + cell[X, 2] * v
    return x, cell[Y, 0] + cell[Y, 1] * u + cell[Y, 2] * v


@leaf
def assign(source: Floats, target: Floats) -> None:
    for axis in range(2):
        for term in range(3):
            target[axis, term] = source[axis, term]


@leaf
def _key(squared: np.float32, index: int) -> np.int32:
    """Positive floats sort as their bits do, and the last few of those can be spared."""
    return np.int32(np.float32(squared).view(np.int32) & ~_MOST | index)


@leaf
def _squared(key: np.int32) -> np.float32:
    return np.int32(key).view(np.float32)


@leaf
def _pair_up(
    ink: Floats,
    count: int,
    places: Floats,
    span: Ints,
    boldness: float,
    cell: Floats,
    shape: Floats,
    keys: Ints,
) -> None:
    """Lays the shape in the cell, and pairs each dot with a mark and each mark with a place."""
    padded, scale = (count // _LANES + 1) * _LANES, np.float32(1 / boldness**2)
    first, length = span[0], span[2] - span[0]
    for place in range(length):
        u = shape[_U, place] = places[X, first + place]
        v = shape[_V, place] = places[Y, first + place]
        shape[X, place], shape[Y, place] = laid(cell, u, v)
    nothing = _key(np.float32(_FAR), 0)
    for mark in range(padded):
        keys[_TO_PLACE, mark] = nothing
    for place in range(span[1] - first):
        x, y, nearest = shape[X, place], shape[Y, place], nothing
        for mark in range(padded):
            dx, dy = ink[X, mark] - x, ink[Y, mark] - y
            squared = (dx * dx + dy * dy) * scale
            nearest = min(nearest, _key(squared + ink[_PALENESS, mark], mark))
            keys[_TO_PLACE, mark] = min(keys[_TO_PLACE, mark], _key(squared, place))
        keys[_TO_MARK, place] = nearest
    for place in range(span[1] - first, length):
        x, y = shape[X, place], shape[Y, place]
        for mark in range(padded):
            dx, dy = ink[X, mark] - x, ink[Y, mark] - y
            squared = (dx * dx + dy * dy) * scale
            keys[_TO_PLACE, mark] = min(keys[_TO_PLACE, mark], _key(squared, place))


@leaf
def _grip(key: np.int32, reach: float) -> np.float32:
    slack = max(np.float32(1) - _squared(key) * np.float32(1 / reach**2), np.float32(0))
    return np.float32(slack * slack)


@leaf
def _pull(
    ink: Floats, count: int, span: Ints, held: Floats, cell: Floats, shape: Floats, keys: Ints
) -> bool:
    """One step of weighted least squares, unless the shape has settled. Says whether it moved."""
    dots = span[1] - span[0]
    w = wu = wv = wuu = wuv = wvv = x = xu = xv = y = yu = yv = np.float32(0)
    for pair in range(dots + count):
        if pair < dots:
            place, key = pair, keys[_TO_MARK, pair]
            mark, weight = key & _MOST, _grip(key, _DOT_REACH)
        else:
            mark, key = pair - dots, keys[_TO_PLACE, pair - dots]
            place, weight = key & _MOST, _grip(key, _PULL_REACH) * ink[AMOUNT, mark]
        u, v = shape[_U, place], shape[_V, place]
        dx, dy = (
            weight * (ink[X, mark] - shape[X, place]),
            weight * (ink[Y, mark] - shape[Y, place]),
        )
        w, wu, wv = w + weight, wu + weight * u, wv + weight * v
        wuu, wuv, wvv = wuu + weight * u * u, wuv + weight * u * v, wvv + weight * v * v
        x, xu, xv, y, yu, yv = x + dx, xu + dx * u, xv + dx * v, y + dy, yu + dy * u, yv + dy * v
    spread = w, wu, wv, wuu, wuv, wvv
    across, down = (
        _step(spread, (x, xu, xv), held, cell, X),
        _step(spread, (y, yu, yv), held, cell, Y),
    )
    if max(_travel(across), _travel(down)) < _SETTLED:
        return False
    for term in range(3):
        cell[X, term] += _OVERSHOOT * across[term]
        cell[Y, term] += _OVERSHOOT * down[term]
    return True


@leaf
def _travel(step: tuple[float, float, float]) -> float:
    """About how far the step moves a character's corner."""
    return abs(step[0]) + 2 * abs(step[1]) + 3 * abs(step[2])


@leaf
def _step(
    spread: tuple[np.float32, ...],
    pull: tuple[np.float32, ...],
    held: Floats,
    cell: Floats,
    axis: int,
) -> tuple[float, float, float]:
    """Solves the normal equations of one axis. The shift is eliminated first, which leaves two."""
    w, wu, wv, wuu, wuv, wvv = spread
    k0, k1, k2 = _STIFFNESS[axis]
    a0, b0 = w + k0, pull[0] + k0 * (held[axis, 0] - cell[axis, 0])
    b1 = pull[1] + k1 * (held[axis, 1] - cell[axis, 1]) - wu * b0 / a0
    b2 = pull[2] + k2 * (held[axis, 2] - cell[axis, 2]) - wv * b0 / a0
    a11, a12, a22 = wuu + k1 - wu * wu / a0, wuv - wu * wv / a0, wvv + k2 - wv * wv / a0
    by_u = (b1 * a22 - b2 * a12) / (a11 * a22 - a12 * a12)
    by_v = (b2 - a12 * by_u) / a22
    return (b0 - wu * by_u - wv * by_v) / a0, by_u, by_v


@leaf
def _astray(key: np.int32, forgiven: float) -> np.float32:
    share = (_squared(key) - np.float32(forgiven**2)) * np.float32(
        1 / (_OUT_OF_PLACE**2 - forgiven**2)
    )
    return np.float32(min(max(share, np.float32(0)), np.float32(1)))


@leaf
def _cost(
    ink: Floats, count: int, span: Ints, held: Floats, cell: Floats, keys: Ints, best: Floats
) -> bool:
    """Writes this fit's costs over `best` if they are less, and says whether they were."""
    missing = extra = exact = np.float32(0)
    for place in range(span[1] - span[0]):
        missing += _astray(keys[_TO_MARK, place], _IN_PLACE)
        exact += _astray(keys[_TO_MARK, place], 0.0)
    for mark in range(count):
        extra += ink[AMOUNT, mark] * _astray(keys[_TO_PLACE, mark], _IN_PLACE)
        exact += ink[AMOUNT, mark] * _astray(keys[_TO_PLACE, mark], 0.0)
    strain = 0.0
    for axis in range(2):
        for term in range(3):
            strain += (
                _STRAIN_COST * _STIFFNESS[axis][term] * (cell[axis, term] - held[axis, term]) ** 2
            )
    if exact + strain >= best[EXACT]:
        return False
    best[MISSING], best[EXTRA], best[STRAIN] = missing, extra, strain
    best[TOTAL], best[EXACT] = missing + extra + strain, exact + strain
    return True
