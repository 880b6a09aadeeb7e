"""Shares a line's marks among its characters' cells, and keeps neighbouring cells alike."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids import fitting, ridges
from inspector.grids.fitting import Floats, Ints, laid
from inspector.grids.kernel import kernel, leaf

PALE = 0.35
"""Between characters, a mark with no more than this share of the line's darkness is shading."""
_DOT_SHARES = (0.22, 0.5)
"""Between these shares of its character's darkness, a mark goes from grain to a whole dot."""
_EXTRA_SHARES = (0.32, 0.7)
"""The same where no dot is due. Dirt and scratches are paler than ink."""
_PALEST_CHARACTER = 0.45
"""A character is never measured against less than this share of its line's darkness."""
_PUNCTUATION_COLUMNS = 2
_BEND_PITCHES = 1.2
"""Past its ends, a line may have bent this far from the rows of its last character."""
_CHOICE_WEIGHTS = (0.3, 1.5, 2.0, 0.0, 0.4)
"""For each column of costs. Dots do get lost, so a shape with a hole in it is a likelier story than
a smaller shape stretched over what is left."""
_OWN_WEIGHT = 0.3
"""A wrong shape that has been stretched to fit must not excuse its own stretch."""
_NEIGHBOURS = 1.6
"""The width, in characters, of the bell over which a cell takes after its neighbours."""

_Numbers = tuple[np.float32, ...]


@kernel
def nearest_cells(xs: Floats, ys: Floats, cells: Floats, widths: Floats) -> tuple[Ints, Floats]:
    """For each place, the character whose columns are nearest, and its (u, v) in that cell."""
    owners, nearest = np.zeros(len(xs), np.int32), np.full(len(xs), 1e9, np.float32)
    for character in range(len(cells)):
        cell, half = _inverted(cells[character]), widths[character] / np.float32(2)
        for at in range(len(xs)):
            outside = abs(_within(cell, xs[at], ys[at])[0]) - half
            # A store on a condition would be a masked one, which some processors do very slowly.
            owners[at] = max(owners[at], np.int32(character * (outside < nearest[at])))
            nearest[at] = min(outside, nearest[at])
    local = np.empty((2, len(xs)), np.float32)
    for at, owner in enumerate(owners):
        local[0, at], local[1, at] = _within(_inverted(cells[np.uint32(owner)]), xs[at], ys[at])
    return owners, local


@leaf
def _inverted(cell: Floats) -> _Numbers:
    """Its middle, and what a step in x and in y adds to u, and to v."""
    xu, xv, yu, yv = cell[0, 1], cell[0, 2], cell[1, 1], cell[1, 2]
    scale = np.float32(1) / (xu * yv - xv * yu)
    return cell[0, 0], cell[1, 0], yv * scale, -xv * scale, -yu * scale, xu * scale


@leaf
def _within(inverted: _Numbers, x: np.float32, y: np.float32) -> _Numbers:
    """The place's u and v."""
    left, top, ux, uy, vx, vy = inverted
    return (x - left) * ux + (y - top) * uy, (x - left) * vx + (y - top) * vy


@kernel
def share_marks(
    marks: Floats, cells: Floats, widths: Floats, reach: complex, darkness: float
) -> tuple[Floats, Ints, Floats, Ints]:
    """Gives each character the marks within `reach` of its middle, or a pitch of its sides.

    Returns them in order as `fit_shapes` takes them, where each character's start, each
    character's darkness, and the numbers of the marks of ink that are level with them but in none.
    """
    owners, local = nearest_cells(marks[ridges.X], marks[ridges.Y], cells, widths)
    firsts = np.zeros(len(cells) + 2, np.int32)
    squares, cubes = np.full(len(cells) + 1, 1e-3), np.zeros(len(cells) + 1)
    for mark, owner in enumerate(owners):
        across = max(reach.real, widths[owner] / 2 + 0.5)
        beside, pale = abs(local[0, mark]) > across, marks[ridges.DARKNESS, mark] <= PALE * darkness
        past_an_end = beside and owner == (0 if local[0, mark] < 0 else len(cells) - 1)
        if abs(local[1, mark]) > reach.imag + past_an_end * _BEND_PITCHES or (beside and pale):
            owners[mark] = -1
            continue
        if beside:
            owner = owners[mark] = len(cells)
        firsts[owner + 1] += 1
        weight = marks[ridges.LENGTH, mark] * marks[ridges.DARKNESS, mark] ** 2
        squares[owner] += weight
        cubes[owner] += weight * marks[ridges.DARKNESS, mark]
    levels = np.empty(len(cells), np.float32)
    for character in range(len(cells)):
        firsts[character + 1] += firsts[character]
        levels[character] = cubes[character] / squares[character]
    owned = firsts[len(cells)]
    shared, loose = np.empty((4, owned), np.float32), np.empty(firsts[-1], np.int32)
    filled = firsts.copy()
    for mark, owner in enumerate(owners):
        if owner < 0:
            continue
        at = filled[owner]
        filled[owner] += 1
        if at >= owned:
            loose[at - owned] = mark
            continue
        shade = marks[ridges.DARKNESS, mark]
        level = max(levels[owner], _PALEST_CHARACTER * darkness)
        extra = _ramp(shade / _level_of_extra_ink(level, widths[owner], darkness), _EXTRA_SHARES)
        shared[fitting.X, at], shared[fitting.Y, at] = marks[ridges.X, mark], marks[ridges.Y, mark]
        shared[fitting.AMOUNT, at] = extra * marks[ridges.LENGTH, mark]
        shared[fitting.STRENGTH, at] = _ramp(shade / level, _DOT_SHARES)
    return shared, firsts[:-1], levels, loose


@leaf
def _level_of_extra_ink(own: float, width: float, line: float) -> float:
    """A lone dot blurs paler than a stroke, so dirt beside punctuation is held to the line's ink.

    A dot as dark as the character's own still counts in full.
    """
    return own if width > _PUNCTUATION_COLUMNS else max(own, min(line, own / _EXTRA_SHARES[1]))


@leaf
def _ramp(share: float, span: tuple[float, float]) -> float:
    return min(max((share - span[0]) / (span[1] - span[0]), 0.0), 1.0)


@kernel
def cheapest(
    tries: Ints, fitted: Floats, costs: Floats, characters: int
) -> tuple[Ints, Floats, Floats]:
    """The shape, cell and costs of each character's cheapest try."""
    best, least = np.zeros(characters, np.int32), np.full(characters, 1e9)
    for at in range(len(tries)):
        cost = 0.0
        for column in range(len(_CHOICE_WEIGHTS)):
            cost += _CHOICE_WEIGHTS[column] * costs[at, column]
        if cost < least[tries[at, 0]]:
            best[tries[at, 0]], least[tries[at, 0]] = at, cost
    shapes, cells = np.empty(characters, np.int32), np.empty((characters, 2, 3), np.float32)
    own = np.empty((characters, costs.shape[1]), np.float32)
    for character, chosen in enumerate(best):
        shapes[character] = tries[chosen, 1]
        fitting.assign(fitted[chosen], cells[character])
        for column in range(costs.shape[1]):
            own[character, column] = costs[chosen, column]
    return shapes, cells, own


@leaf
def mean_axes(cells: Floats) -> tuple[complex, complex, complex]:
    """The mean cell's middle, and its steps across and down."""
    origin = across = down = 0j
    for at in range(len(cells)):
        origin += complex(cells[at, 0, 0], cells[at, 1, 0])
        across += complex(cells[at, 0, 1], cells[at, 1, 1])
        down += complex(cells[at, 0, 2], cells[at, 1, 2])
    share = 1 / len(cells)
    return origin * share, across * share, down * share


@kernel
def smoothed(cells: Floats, costs: Floats, dots: Floats) -> Floats:
    """Each cell where it is, with the stretch, lean and turn of the well-matched cells about it."""
    result = cells.copy()
    for character in range(len(cells)):
        total = 0.0
        for axis, term in np.ndindex(2, 2):
            result[character, axis, term + 1] = 0
        for other in range(len(cells)):
            trust = dots[other] * max(1 - 2 * costs[other, fitting.TOTAL] / dots[other], 0.05)
            weight = trust / (1 + ((other - character) / _NEIGHBOURS) ** 2)
            weight *= _OWN_WEIGHT if other == character else 1
            total += weight
            for axis, term in np.ndindex(2, 2):
                result[character, axis, term + 1] += weight * cells[other, axis, term + 1]
        for axis, term in np.ndindex(2, 2):
            result[character, axis, term + 1] /= total
    return result


@kernel
def upright_cells(centres: NDArray[np.complex128]) -> Floats:
    cells = np.zeros((len(centres), 2, 3), np.float32)
    for character, centre in enumerate(centres):
        cells[character, 0, 0], cells[character, 1, 0] = centre.real, centre.imag
        cells[character, 0, 1] = cells[character, 1, 2] = 1
    return cells


@kernel
def corners_of(
    cells: Floats,
    boxes: Floats,
    shapes: Ints,
    origin: complex,
    across: complex,
    down: complex,
    size: complex,
) -> tuple[NDArray[np.float64], list[int]]:
    """The xs and ys of the corners of each one's box, clockwise, in a frame with these axes.

    Also lists the characters that are not wholly within a frame of that `size`.
    """
    corners, cut_off = np.empty((2, 4 * len(cells))), []
    for character, shape in enumerate(shapes):
        in_view = True
        for corner, (side, end) in enumerate(((0, 1), (2, 1), (2, 3), (0, 3))):
            x, y = laid(cells[character], boxes[shape, side], boxes[shape, end])
            pixel, at = origin + x * across + y * down, 4 * character + corner
            corners[0, at], corners[1, at] = pixel.real, pixel.imag
            in_view &= -1 < pixel.real < size.real and -1 < pixel.imag < size.imag
        if not in_view:
            cut_off.append(character)
    return corners, cut_off
