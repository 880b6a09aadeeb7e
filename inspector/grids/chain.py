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
) -> tuple[NDArray[np.complex128], NDArray[np.int32]]:
    """The `count` best placings of a line whose ends are at least `apart` rows from each other.

    `scores` is (kinds, columns, rows). Each row of `links` is a character's kind, and its least,
    usual least, usual greatest and greatest advance from the one before. Returns each placing's
    characters, as column + row·j, and its total.
    """
    # A character can stand only so far to the right of where the tightest setting puts it.
    tightest = np.cumsum(links[:, 1])
    play, rows = scores.shape[1] - tightest[-1], scores.shape[2]
    chains, sums = np.zeros((count, len(links)), np.complex128), np.zeros(count, np.int32)
    if play < 1:
        return chains[:0], sums[:0]
    totals = np.zeros((len(links), play * rows), np.int16)
    scratch = np.empty((3, play * rows), np.int16)
    for at, link in enumerate(links):
        if at:
            _advance(_stepped(totals[at - 1], link, rows, scratch), link, rows, totals[at])
        _add(scores[link[0]].ravel()[tightest[at] * rows :], totals[at])
    ends = np.zeros(rows, np.int16)
    for column in totals[-1].reshape(play, rows):
        _raise_to(column, 0, ends)
    for found in range(count):
        y = int(ends.argmax())
        if ends[y] <= 0:
            return chains[:found], sums[:found]
        sums[found] = ends[y]
        ends[max(y - apart + 1, 0) : y + apart] = 0
        x = int(totals[-1, y::rows].argmax())
        for at in range(len(links) - 1, -1, -1):
            chains[found, at] = complex(tightest[at] + x, y)
            if at:
                x, y = _retreat(totals[at - 1], links[at], rows, x, y)
    return chains, sums


@kernel
def _greatest_step(link: NDArray[np.int32]) -> int:
    return int(_STEEPEST * link[3] + 0.5)


@kernel
def _step_cost(link: NDArray[np.int32], step: int) -> int:
    return int(_STEEPEST_COST * (step / (_STEEPEST * link[3])) ** 2)


@kernel
def _stretch_cost(link: NDArray[np.int32], slack: int) -> int:
    """Of an advance that is `slack` more than the least."""
    return int(_STRETCH_COST * max(link[2] - link[1] - slack, link[1] + slack - link[3], 0))


@kernel
def _stepped(before: Scores, link: NDArray[np.int32], rows: int, scratch: Scores) -> Scores:
    """At each place, the best total that a step up or down its column can bring to it."""
    stepped: Scores = scratch[0]
    rising, falling = scratch[1], scratch[2]
    for at in range(len(before)):
        stepped[at] = rising[at] = falling[at] = before[at]
    for step in range(1, min(_greatest_step(link) + 1, rows)):
        # Whole planes move at once. Blanking a column's ends stops them reaching the next.
        for top in range(0, len(before), rows):
            rising[top + step - 1] = falling[top + rows - step] = _UNREACHABLE
        _raise_to(rising[step:], -_step_cost(link, step), stepped)
        _raise_to(falling[:-step], -_step_cost(link, step), stepped[step:])
    return stepped


@kernel
def _advance(before: Scores, link: NDArray[np.int32], rows: int, after: Scores) -> None:
    after.fill(_UNREACHABLE)
    for slack in range(min(link[4] - link[1] + 1, len(before) // rows)):
        moved = slack * rows
        _raise_to(before[: len(before) - moved], -_stretch_cost(link, slack), after[moved:])


@kernel
def _raise_to(source: Scores, change: int, target: Scores) -> None:
    for at in range(len(source)):
        target[at] = max(target[at], np.int16(source[at] + change))


@kernel
def _add(source: Scores, target: Scores) -> None:
    for at in range(len(target)):
        target[at] += source[at]


@kernel
def _retreat(before: Scores, link: NDArray[np.int32], rows: int, x: int, y: int) -> tuple[int, int]:
    best, best_x, best_y = 2 * _UNREACHABLE, 0, y
    step = _greatest_step(link)
    for row in range(max(y - step, 0), min(y + step + 1, rows)):
        step_cost = _step_cost(link, row - y)
        for column in range(x, max(x - link[4] + link[1], 0) - 1, -1):
            total = before[np.uint64(column * rows + row)] - step_cost
            if total > best and (total := total - _stretch_cost(link, x - column)) > best:
                best, best_x, best_y = total, column, row
    return best_x, best_y
