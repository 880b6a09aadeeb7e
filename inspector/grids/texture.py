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
    """The gradient in each cell's weakest direction, in grey levels. An edge has none."""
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
    Returns the labels, and each hill's top and count of cells.
    """
    labels, hills = np.zeros(height.shape, np.int8), np.zeros((most, 2), np.float32)
    heights, labelled = height.ravel(), labels.ravel()
    queue = np.empty(len(heights), np.int32)
    for hill in range(most):
        top = np.float32(floor)
        for at in range(len(heights)):
            if heights[at] > top and not labelled[at]:
                top, queue[0] = heights[at], at
        if top <= np.float32(floor):
            return labels, hills[:hill]
        hills[hill, 0] = top
        hills[hill, 1] = _flood(height, labels, queue, hill + 1, floor, share * float(top))
    return labels, hills


@kernel
def _flood(
    height: NDArray[np.float32],
    labels: NDArray[np.int8],
    queue: NDArray[np.int32],
    label: int,
    floor: float,
    foot: float,
) -> int:
    columns, heights, labelled = height.shape[1], height.ravel(), labels.ravel()
    labelled[queue[0]] = label
    head, tail, cells = 0, 1, 1
    while head < tail:
        at = queue[head]
        head += 1
        column = at % columns
        for near in (at - columns, at + columns, at - (column > 0), at + (column < columns - 1)):
            if not 0 <= near < len(heights) or labelled[near] or heights[near] <= floor:
                continue
            on_hill = labelled[at] > 0 and heights[near] >= foot
            if on_hill or heights[near] < min(heights[at], foot):
                labelled[near], queue[tail] = label if on_hill else -1, near
                cells += on_hill
                tail += 1
    return cells


@kernel
def inked_places(
    ink: NDArray[np.uint8], labels: NDArray[np.int8], label: int
) -> tuple[complex, NDArray[np.complex64]]:
    """The centroid of the strongly inked pixels in the cells of one label, and those from it."""
    cells = np.flatnonzero(labels.ravel() == label)
    counts = np.zeros(256, np.int32)
    for cell in cells:
        top, left = cell // labels.shape[1] * CELL, cell % labels.shape[1] * CELL
        for y in range(top, top + CELL):
            for x in range(left, left + CELL):
                counts[ink[y, x]] += 1
    above = np.cumsum(counts[::-1])
    # Ink covers more than a twentieth of any print.
    least = max((255 - np.searchsorted(above, above[-1] // 20)) // 2, 1)
    places, found, total, noise = np.empty(above[255 - least], np.complex64), 0, 0j, 1
    for cell in cells:
        top, left = cell // labels.shape[1] * CELL, cell % labels.shape[1] * CELL
        for y in range(top, top + CELL):
            for x in range(left, left + CELL):
                if ink[y, x] >= least:
                    # Without a dither, the pixel grid itself would crowd best.
                    noise = (noise * 1103515245 + 12345) & 0xFFFFFFFF
                    dither = complex((noise >> 8 & 255) - 127, (noise >> 16 & 255) - 127) * (
                        1 / 256
                    )
                    places[found] = complex(x, y) + dither
                    total += places[found]
                    found += 1
    centroid = total / max(found, 1)
    return centroid, places - np.complex64(centroid)


@kernel
def extent_along(places: NDArray[np.complex64], normal: complex) -> tuple[float, float]:
    """The least and greatest projections on a normal, leaving out one speck in 200 at each end."""
    ends = np.full((2, len(places) // 200 + 1), np.float32(1e9))
    for place in places:
        depth = np.float32(place.real * normal.real + place.imag * normal.imag)
        for end, own in enumerate((depth, -depth)):
            if own < ends[end, -1]:
                for at in range(ends.shape[1]):
                    ends[end, at], own = min(ends[end, at], own), max(ends[end, at], own)
    return float(ends[0, -1]), float(-ends[1, -1])


@kernel
def most_crowded(
    places: NDArray[np.complex64],
    normal: complex,
    low_deg: float,
    high_deg: float,
    step_deg: float,
    sharply: bool,
) -> float:
    """The turn of a unit normal along which the places, projected in bins of 1, crowd the most.

    `sharply` counts only changes from bin to bin, and not the outline of the whole.
    """
    reach = np.float32(0)
    for place in places:
        reach = max(reach, abs(place.real) + abs(place.imag))
    profile = np.empty(2 * int(reach) + 6, np.float32)
    best_deg, most = low_deg, 0.0
    for step in range(int((high_deg - low_deg) / step_deg) + 1):
        turn_deg = low_deg + step * step_deg
        turned = np.complex64(normal * np.exp(1j * np.radians(turn_deg)))
        profile[:] = 0
        for place in places:
            depth = place.real * turned.real + place.imag * turned.imag + reach + np.float32(1)
            whole = np.uint32(depth)
            part = depth - np.float32(whole)
            profile[whole] += np.float32(1) - part
            profile[whole + np.uint32(1)] += part
        crowd = np.float32(0)
        for at in range(2, len(profile)):
            crowd += (profile[at] - np.float32(sharply) * profile[at - 2]) ** 2
        if crowd > most:
            best_deg, most = turn_deg, float(crowd)
    return best_deg
