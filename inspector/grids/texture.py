"""Measures of a picture of ink that tell print from edges, and say which way it runs."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.kernel import kernel

CELL = 4
"""The side, in pixels, of the cells in which gradients are gathered."""


@kernel
def gradient_moments(ink: NDArray[np.uint8]) -> NDArray[np.float32]:
    """The (rows, columns, 3) sums of gx², gy² and gx·gy over each cell: the structure tensor."""
    rows, columns = (ink.shape[0] - 1) // CELL, (ink.shape[1] - 1) // CELL
    moments = np.empty((rows, columns, 3), np.float32)
    xx, yy, xy = np.empty((3, columns * CELL), np.int32)
    for row in range(rows):
        xx[:], yy[:], xy[:] = 0, 0, 0
        for y in range(row * CELL, (row + 1) * CELL):
            upper, lower = ink[y], ink[y + 1]
            for x in range(columns * CELL):
                falling = np.int32(np.int32(lower[x + 1]) - np.int32(upper[x]))
                rising = np.int32(np.int32(upper[x + 1]) - np.int32(lower[x]))
                xx[x] += np.int32(falling * falling)
                yy[x] += np.int32(rising * rising)
                xy[x] += np.int32(falling * rising)
        for column in range(columns):
            for part, sums in enumerate((xx, yy, xy)):
                total = 0
                for x in range(CELL):
                    total += sums[column * CELL + x]
                moments[row, column, part] = total
    return moments


@kernel
def cornerness(moments: NDArray[np.float32]) -> NDArray[np.float32]:
    """The gradient in each cell's weakest direction, in grey levels. An edge or a stripe has none."""
    weakest = np.empty(moments.shape[:2], np.float32)
    for y, x in np.ndindex(weakest.shape):
        xx, yy, xy = moments[y, x, 0], moments[y, x, 1], moments[y, x, 2]
        mean, spread = (xx + yy) / 2, np.sqrt(((xx - yy) / 2) ** 2 + xy * xy)
        # A curved edge leaves a little in its weak direction, in proportion to its strong one.
        weakest[y, x] = np.sqrt(max(mean - 1.2 * spread, 0)) / CELL
    return weakest


@kernel
def grow_patches(
    height: NDArray[np.float32], floor: float, share: float, most: int
) -> tuple[NDArray[np.int8], NDArray[np.float32]]:
    """Labels hills from 1, highest first, each down to `share` of its own top.

    The slopes below a hill are labelled -1, so that they do not become hills of their own.
    Returns the labels, and each hill's (top, cells, left, top row, right, bottom row).
    """
    rows, columns = height.shape
    labels = np.zeros((rows, columns), np.int8)
    left = height.copy().ravel()
    hills = np.zeros((most, 6), np.float32)
    queue = np.empty(rows * columns, np.int32)
    for hill in range(most):
        queue[0] = left.argmax()
        top = left[queue[0]]
        if top <= floor:
            return labels, hills[:hill]
        labels.ravel()[queue[0]] = hill + 1
        head, tail, cells = 0, 1, 0
        x0, y0, x1, y1 = columns, rows, 0, 0
        while head < tail:
            y, x = divmod(queue[head], columns)
            left[queue[head]] = 0
            head += 1
            on_hill = labels[y, x] > 0
            if on_hill:
                cells += 1
                x0, y0, x1, y1 = min(x0, x), min(y0, y), max(x1, x + 1), max(y1, y + 1)
            for v, u in ((y - 1, x), (y + 1, x), (y, x - 1), (y, x + 1)):
                if (
                    not (0 <= v < rows and 0 <= u < columns)
                    or labels[v, u]
                    or height[v, u] <= floor
                ):
                    continue
                if on_hill and height[v, u] >= share * top:
                    labels[v, u] = hill + 1
                elif height[v, u] < min(height[y, x], share * top):
                    labels[v, u] = -1
                else:
                    continue
                queue[tail] = v * columns + u
                tail += 1
        hills[hill, 0] = top
        for at, value in enumerate((cells, x0, y0, x1, y1)):
            hills[hill, at + 1] = value
    return labels, hills


@kernel
def inked_places(
    ink: NDArray[np.uint8], labels: NDArray[np.int8], label: int, box: NDArray[np.float32]
) -> NDArray[np.complex64]:
    """The strongly inked pixels in the cells of one label."""
    left, top, right, bottom = [int(side) * CELL for side in box]
    counts = np.zeros(256, np.int32)
    for y in range(top, bottom):
        for x in range(left, right):
            counts[ink[y, x]] += labels[y // CELL, x // CELL] == label
    above = np.cumsum(counts[::-1])
    # Ink covers more than a twentieth of any print.
    level = 255 - np.searchsorted(above, above[-1] // 20)
    least = max(level // 2, 1)
    places = np.empty(above[255 - least], np.complex64)
    found = 0
    for y in range(top, bottom):
        for x in range(left, right):
            if ink[y, x] >= least and labels[y // CELL, x // CELL] == label:
                # Without a dither, the pixel grid itself would crowd best.
                places[found] = complex(x + found * 0.7549 % 1 - 0.5, y + found * 0.5698 % 1 - 0.5)
                found += 1
    return places


@kernel
def crowding(places: NDArray[np.complex64], normals: NDArray[np.complex64]) -> NDArray[np.float32]:
    """How tightly the places crowd when projected on each normal, in bins of one over its length."""
    reach = 0.0
    for place in places:
        reach = max(reach, abs(place.real) + abs(place.imag))
    crowds = np.zeros(len(normals), np.float32)
    for at, normal in enumerate(normals):
        middle = np.float32(reach * abs(normal) + 1)
        profile = np.zeros(2 * int(middle) + 4, np.float32)
        for place in places:
            depth = place.real * normal.real + place.imag * normal.imag + middle
            whole = np.uint32(depth)
            part = depth - np.float32(whole)
            profile[whole] += np.float32(1) - part
            profile[whole + np.uint32(1)] += part
        for count in profile:
            crowds[at] += count * count
    return crowds
