"""The joint placing of a line of characters: dynamic programming over their overlap matrices."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.kernel import kernel

FULL_SCORE = 256
"""A perfect likeness. The sum over the longest line still fits 16 bits."""

Scores = NDArray[np.int16]
_UNREACHABLE = -16_000
_STEEPEST = 0.3
"""The greatest step up or down between neighbours, as a share of their usual advance."""
_STEEPEST_COST = 80
"""The cost of a lesser step falls with its square."""
_STRETCH_COST = 6
"""For each cell that a character stands beyond its usual distance from the one before."""


@kernel
def likeness(
    overlaps: NDArray[np.int32],
    box_ink: NDArray[np.int32],
    box_area: NDArray[np.int32],
    shapes: NDArray[np.int32],
    kinds: int,
) -> Scores:
    """Turns overlaps into correlations, so that extra ink counts as well as missing ink.

    `overlaps` is (shapes, H, W), and `box_ink` (boxes, H, W) is the ink in boxes of `box_area`
    cells. Each row of `shapes` is a shape's kind, its box, its own ink and its full score.
    The result, (kinds, H, W), has the best shape of each kind at each shift.
    """
    _, height, width = overlaps.shape
    inks = box_ink.reshape(len(box_ink), -1).astype(np.float32)
    weights = np.empty_like(inks)
    for box in range(len(inks)):
        area, ink, weight = np.float32(box_area[box]), inks[box], weights[box]
        for at in range(len(ink)):
            # The added area keeps a speck in an empty box from correlating.
            weight[at] = np.float32(1) / np.sqrt(ink[at] * (area - ink[at]) + np.float32(4) * area)
    scores = np.zeros((kinds, height * width), np.int16)
    for shape in range(len(shapes)):
        kind, box, own, full = shapes[shape]
        gain = full / np.sqrt(own * (box_area[box] - own))
        for_overlap, for_ink = np.float32(gain * box_area[box]), np.float32(gain * own)
        overlap, ink, weight, best = overlaps[shape].ravel(), inks[box], weights[box], scores[kind]
        for at in range(len(best)):
            score = (np.float32(overlap[at]) * for_overlap - ink[at] * for_ink) * weight[at]
            best[at] = max(best[at], np.int16(np.int32(score)))
    return scores.reshape(kinds, height, width)


@kernel
def best_chains(
    scores: Scores, links: NDArray[np.int32], count: int, apart: int
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The `count` best placings of a line whose ends are at least `apart` rows from each other.

    Each row of `links` is a character's kind in `scores`, and its least, usual least, usual
    greatest and greatest advance from the one before. Returns the (count, characters, 3) column,
    row and score of each character, and each placing's total.
    """
    length = len(links)
    totals = np.empty((length, scores.shape[1], scores.shape[2]), np.int16)
    _copy(scores[links[0, 0]].ravel(), totals[0].ravel())
    for at in range(1, length):
        _advance(totals[at - 1], scores[links[at, 0]], links[at], totals[at])
    ends = np.array([_greatest(row) for row in totals[-1]])
    chains, sums = np.zeros((count, length, 3), np.int32), np.zeros(count, np.int32)
    for found in range(count):
        y = int(ends.argmax())
        if ends[y] <= 0:
            return chains[:found], sums[:found]
        sums[found] = ends[y]
        ends[max(y - apart + 1, 0) : y + apart] = 0
        x = int(totals[-1, y].argmax())
        for at in range(length - 1, -1, -1):
            chains[found, at, 0], chains[found, at, 1] = x, y
            chains[found, at, 2] = scores[links[at, 0], y, x]
            if at:
                x, y = _retreat(totals[at - 1], links[at], x, y)
    return chains, sums


@kernel
def _greatest_step(link: NDArray[np.int32]) -> int:
    return int(_STEEPEST * link[3] + 0.5)


@kernel
def _step_cost(link: NDArray[np.int32], step: int) -> int:
    return int(_STEEPEST_COST * (step / (_STEEPEST * link[3])) ** 2)


@kernel
def _stretch_cost(link: NDArray[np.int32], advance: int) -> int:
    return int(_STRETCH_COST * max(link[2] - advance, advance - link[3], 0))


@kernel
def _advance(before: Scores, own: Scores, link: NDArray[np.int32], after: Scores) -> None:
    width = before.shape[1]
    flat, stepped = before.ravel(), before.ravel().copy()
    for step in range(1, min(_greatest_step(link) + 1, len(before))):
        _raise_to(flat[step * width :], -_step_cost(link, step), stepped[: -step * width])
        _raise_to(flat[: -step * width], -_step_cost(link, step), stepped[step * width :])
    # Whole planes move at once. Blanking the right-hand columns stops them wrapping to the left.
    reached = after.ravel()
    _fill(reached, 1)
    for advance in range(1, min(link[4] + 1, width)):
        _fill(stepped[width - advance :], width)
        if advance >= link[1]:
            _raise_to(stepped[:-advance], -_stretch_cost(link, advance), reached[advance:])
    gained = own.ravel()
    for at in range(len(reached)):
        reached[at] += gained[at]


@kernel
def _raise_to(source: Scores, change: int, target: Scores) -> None:
    for at in range(len(source)):
        target[at] = max(target[at], np.int16(source[at] + change))


@kernel
def _fill(scores: Scores, stride: int) -> None:
    for at in range(0, len(scores), stride):
        scores[at] = _UNREACHABLE


@kernel
def _copy(source: Scores, target: Scores) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@kernel
def _greatest(row: Scores) -> int:
    greatest = row[0]
    for at in range(len(row)):
        greatest = max(greatest, row[at])
    return int(greatest)


@kernel
def _retreat(before: Scores, link: NDArray[np.int32], x: int, y: int) -> tuple[int, int]:
    best, best_x, best_y = 2 * _UNREACHABLE, 0, y
    step = _greatest_step(link)
    for row in range(max(y - step, 0), min(y + step + 1, len(before))):
        for advance in range(link[1], min(link[4], x) + 1):
            cost = _step_cost(link, row - y) + _stretch_cost(link, advance)
            if before[row, x - advance] - cost > best:
                best, best_x, best_y = before[row, x - advance] - cost, x - advance, row
    return best_x, best_y
