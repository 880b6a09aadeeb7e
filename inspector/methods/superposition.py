"""The overlap of two binary grids at every shift.

After G. d'Andréa and C. Fiorio, "Maximal Superpositions of Grids and an Application", Discrete
Geometry for Computer Imagery, 1997. Their method costs as much as there are pairs of runs, which
suits wide, sparse searches. Rows packed into words cost as much as there are shifts, which suits
small or crowded windows. Both give the same counts.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from inspector.kernels.kernel import kernel, leaf

Grid = NDArray[np.uint8]
Overlaps = NDArray[np.int16]
Words = NDArray[np.uint64]

_WORD_BITS = 64
_MOST_CELLS = np.iinfo(np.int16).max
_BLOCK_SHIFTS = 1024
_WORDS_FOR_A_RUN_PAIR = 12
"""Four scattered additions take about as long as this many vector popcounts."""
_WORDS_FOR_A_RUNNING_SUM = 4
"""What the run method still pays at each shift, however empty the window."""


@dataclass(frozen=True, eq=False)
class Stencils:
    """Grids of one size, coded once for both kernels."""

    height: int
    width: int
    runs: NDArray[np.int32]
    """(runs, 3): row, first column and end column, with the grids stacked one on another."""
    words: Words
    """(grids, words): in fours, each of as many whole rows as fit, or none if no row does."""
    margins: NDArray[np.int64]
    """(grids, 2): how many of the first and of the last rows of shifts need not be counted."""

    @classmethod
    def of(cls, grids: NDArray[Any], margins: NDArray[np.int64] | None = None) -> "Stencils":
        """Codes a (grids, height, width) stack, in which anything but 0 is ink."""
        stack = (grids != 0).astype(np.uint8, order="C")
        _, height, width = stack.shape
        if stack.sum(axis=(1, 2)).max() > _MOST_CELLS:
            raise ValueError(f"a stencil may have at most {_MOST_CELLS} cells of ink")
        margins = np.zeros((len(stack), 2), np.int64) if margins is None else margins
        return cls(height, width, _runs(stack.reshape(-1, width)), _pack(stack), margins)


def superpose(
    window: Grid, stencils: Stencils, method: Literal["runs", "words"] | None = None
) -> Overlaps:
    """Counts the cells that each stencil shares with `window`, wherever it fits inside it.

    `window` is (H, W) with 0 for ground. The result is (grids, H - height + 1, W - width + 1).
    Within a stencil's margins it may be anything. The cheaper kernel is used unless `method` names
    one.

    >>> window = np.array([[0, 1, 1, 0, 1]], np.uint8)
    >>> superpose(window, Stencils.of(np.array([[[1, 1]]])))
    array([[[1, 2, 1, 1]]], dtype=int16)
    """
    shifts = (window.shape[0] - stencils.height + 1, window.shape[1] - stencils.width + 1)
    if min(shifts) < 1:
        raise ValueError("the window is smaller than the stencils")
    if (method or _cheaper(window, stencils)) == "runs":
        overlaps = np.zeros((len(stencils.words), *shifts), np.int16)
        _by_runs(_runs(window), stencils.runs, (stencils.height, stencils.width), overlaps)
        return overlaps
    if stencils.width > _WORD_BITS:
        raise ValueError(f"a word holds a row of at most {_WORD_BITS} cells")
    return by_words(window, stencils.words, stencils.height, stencils.width, stencils.margins)


def _cheaper(window: Grid, stencils: Stencils) -> Literal["runs", "words"]:
    grids, words = stencils.words.shape
    if stencils.width > _WORD_BITS:
        return "runs"
    if words <= _WORDS_FOR_A_RUNNING_SUM:
        return "words"
    pairs_for_a_shift = _count_runs(window) * len(stencils.runs) / (window.size * grids)
    by_runs = _WORDS_FOR_A_RUN_PAIR * pairs_for_a_shift + _WORDS_FOR_A_RUNNING_SUM
    return "runs" if by_runs < words else "words"


@kernel
def _count_runs(grid: Grid) -> int:
    """Nearly: a run that ends one row is joined to one that starts the next."""
    cells, count = grid.ravel(), 0
    for at in range(len(cells) - 1):
        count += (cells[at] == 0) & (cells[at + 1] != 0)
    return count


@kernel
def _runs(grid: Grid) -> NDArray[np.int32]:
    height, width = grid.shape
    runs = np.empty((height * (width // 2 + 1), 3), np.int32)
    count = 0
    for y in range(height):
        start = -1
        for x in range(width + 1):
            inked = x < width and grid[y, x] != 0
            if inked and start < 0:
                start = x
            elif not inked and start >= 0:
                runs[count, 0], runs[count, 1], runs[count, 2] = y, start, x
                count += 1
                start = -1
    return runs[:count]


@kernel
def _by_runs(
    window_runs: NDArray[np.int32],
    stencil_runs: NDArray[np.int32],
    size: tuple[int, int],
    out: Overlaps,
) -> None:
    (grids, rows, columns), (height, lead) = out.shape, size
    for grid in range(grids):
        # Shifts to the left of the window are not reported, but the running sums start there.
        bends = np.zeros((rows, 2 * lead + columns + 1), np.int32)
        for own in stencil_runs:
            if own[0] // height == grid:
                _add_run_pairs(window_runs, own[0] % height, own[1] - lead, own[2] - lead, bends)
        for y in range(rows):
            slope = overlap = 0
            for x in range(lead + columns):
                if x >= lead:
                    out[grid, y, x - lead] = overlap
                slope += bends[y, x]
                overlap += slope


@kernel
def _add_run_pairs(
    window_runs: NDArray[np.int32], row: int, first: int, end: int, bends: NDArray[np.int32]
) -> None:
    """The overlap of two runs is a trapezium, so its second difference is four numbers."""
    for other in window_runs:
        y = other[0] - row
        if 0 <= y < len(bends):
            bends[y, other[1] - end] += 1
            bends[y, other[1] - first] -= 1
            bends[y, other[2] - end] -= 1
            bends[y, other[2] - first] += 1


@kernel
def _pack(stack: Grid) -> Words:
    grids, height, width = stack.shape
    rows_in_word = _WORD_BITS // width
    if rows_in_word == 0:
        return np.zeros((grids, 0), np.uint64)
    fours = (height - 1) // (4 * rows_in_word) + 1
    words = np.zeros((grids, 4 * fours), np.uint64)
    for grid, y, x in np.ndindex(grids, height, width):
        bit = np.uint64(y % rows_in_word * width + x)
        words[grid, y // rows_in_word] |= np.uint64(stack[grid, y, x]) << bit
    return words


def _count_bits(_context: Any, word: Any) -> Any:
    return word(word), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


_popcount: Any = intrinsic(_count_bits)
"""The processor's own instruction, which numba does not offer."""


@leaf
def _tile(window: Grid, width: int, tiles: Words) -> None:
    """For each cell, the word whose first row starts there. Blank rows follow the window."""
    one, top_bit = np.uint64(1), np.uint64(width - 1)
    for y in range(len(window) - 1, -1, -1):
        row, cells, own, below = np.uint64(0), window[y], tiles[y], tiles[y + 1]
        for x in range(width - 1):
            row = row >> one | np.uint64(cells[x] != 0) << top_bit
        for x in range(len(own)):
            row = row >> one | np.uint64(cells[np.uint64(x + width - 1)] != 0) << top_bit
            # Two shifts, because one of 64 bits is undefined.
            own[x] = row | below[x] << top_bit << one


@kernel
def by_words(
    window: Grid, words: Words, height: int, width: int, margins: NDArray[np.int64]
) -> Overlaps:
    """`superpose` as a kernel can call it, for stencils that fit both the window and a word."""
    rows, columns = len(window) - height + 1, window.shape[1] - width + 1
    rows_in_word = _WORD_BITS // width
    tiles = np.zeros((len(window) + 4 * rows_in_word, columns), np.uint64)
    _tile(window, width, tiles)
    overlaps = np.empty((len(words), rows * columns), np.int16)
    _count_shared(tiles.ravel(), words, margins, columns, rows_in_word * columns, overlaps)
    return overlaps.reshape(len(words), rows, columns)


@leaf
def _count_shared(
    tiles: Words,
    words: Words,
    margins: NDArray[np.int64],
    columns: int,
    stride: int,
    overlaps: Overlaps,
) -> None:
    """Takes the shifts a block at a time, whose tiles stay in the cache for every stencil."""
    for block in range(0, overlaps.shape[1], _BLOCK_SHIFTS):
        for grid in range(len(words)):
            first = max(block, margins[grid, 0] * columns)
            end = min(block + _BLOCK_SHIFTS, overlaps.shape[1] - margins[grid, 1] * columns)
            counts = overlaps[grid, first : max(first, end)]
            for part in range(0, words.shape[1], 4):
                a = tiles[first + part * stride :]
                b, c, d = a[stride:], a[2 * stride :], a[3 * stride :]
                own = words[grid, part:]
                w, x, y, z = own[0], own[1], own[2], own[3]
                for at in range(len(counts)):
                    upper = _popcount(a[at] & w) + _popcount(b[at] & x)
                    lower = _popcount(c[at] & y) + _popcount(d[at] & z)
                    counts[at] = np.int16(upper + lower) + (counts[at] if part else np.int16(0))
