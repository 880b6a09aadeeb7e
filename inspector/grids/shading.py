"""Small passes over a grey picture of ink, each of which would be several in numpy."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.kernel import kernel

Greys = NDArray[np.uint8]


@kernel
def _darkness(samples: Greys, ground: Greys) -> Greys:
    """The share of the ground's light that is absorbed, out of 255, which a shadow leaves alone."""
    dark = np.empty_like(samples)
    lit, bare, absorbed = samples.ravel(), ground.ravel(), dark.ravel()
    for at in range(len(absorbed)):
        light = np.float32(bare[at])
        share = (light - np.float32(lit[at])) / (light + np.float32(0.5))
        absorbed[at] = np.uint8(np.int32(share * np.float32(255)))
    return dark


@kernel
def smoothed_darkness(samples: Greys, ground: Greys, weights: tuple[int, int]) -> Greys:
    """The darkness under a bell five samples wide, with these weights of 256 beside its middle."""
    dark, (rows, columns) = _darkness(samples, ground), samples.shape
    near, far = np.uint16(weights[0]), np.uint16(weights[1])
    middle = np.uint16(256 - 2 * (weights[0] + weights[1]))
    smooth, line = np.empty_like(dark), np.empty(columns + 4, np.uint8)
    for y in range(rows):
        above, below = dark[max(y - 1, 0)], dark[min(y + 1, rows - 1)]
        top, bottom = dark[max(y - 2, 0)], dark[min(y + 2, rows - 1)]
        _weighed((top, above, dark[y], below, bottom), middle, near, far, line[2:-2])
        line[0] = line[1] = line[2]
        line[-1] = line[-2] = line[-3]
        _weighed((line[0:], line[1:], line[2:], line[3:], line[4:]), middle, near, far, smooth[y])
    return smooth


@kernel
def _weighed(
    taps: tuple[Greys, ...], middle: np.uint16, near: np.uint16, far: np.uint16, out: Greys
) -> None:
    a, b, c, d, e = taps
    for x in range(len(out)):
        total = middle * c[x] + near * np.uint16(b[x] + d[x]) + far * np.uint16(a[x] + e[x])
        out[x] = np.uint16(total + 128) >> 8


@kernel
def lighten(dark: Greys, by: int) -> None:
    cells, floor = dark.ravel(), np.uint8(by)
    for at in range(len(cells)):
        cells[at] = max(cells[at], floor) - floor


@kernel
def levels(picture: Greys, inset: tuple[int, int], shares: tuple[float, float]) -> tuple[int, int]:
    """Two quantiles of every other row and column, leaving out (columns, rows) at the edges."""
    counts, total = np.zeros(256, np.int32), 0
    for y in range(inset[1], picture.shape[0] - inset[1], 2):
        for x in range(inset[0], picture.shape[1] - inset[0], 2):
            counts[picture[y, x]] += 1
            total += 1
    low = high = below = 0
    for count in counts[:255]:
        below += count
        low += below < shares[0] * total
        high += below < shares[1] * total
    return low, high


@kernel
def quartered(frame: Greys, left: int, top: int, width: int, height: int) -> Greys:
    """Part of a frame, at a quarter of its size each way.

    Only every other row is read, since fetching a frame from memory is most of the cost.
    """
    small = np.empty((height // 4, width // 4), np.uint8)
    sums = np.empty(small.shape[1] * 4, np.uint16)
    fours = sums.view(np.uint64)
    for y in range(len(small)):
        upper, lower = frame[top + 4 * y + 1, left:], frame[top + 4 * y + 3, left:]
        for x in range(len(sums)):
            sums[x] = np.uint16(upper[x]) + np.uint16(lower[x])
        means = small[y]
        for x in range(len(means)):
            twos = fours[x] + (fours[x] >> np.uint64(32))
            means[x] = np.uint16(twos + (twos >> np.uint64(16)) + np.uint64(4)) >> 3
    return small


@kernel
def inked_cells(dark: Greys, nearby: Greys, share: float, grain: int) -> Greys:
    """1 where a cell is darker than both `grain` and a share of the darkest nearby."""
    inked = np.empty_like(dark)
    own, darkest, flags = dark.ravel(), nearby.ravel(), inked.ravel()
    for at in range(len(flags)):
        least = np.int32(np.float32(darkest[at]) * np.float32(share) + np.float32(0.5))
        flags[at] = np.int32(own[at]) > max(least, np.int32(grain))
    return inked


@kernel
def absorbing(samples: Greys, ground: Greys, lit_share: float) -> Greys:
    """255 where a sample is darker than this share of its ground."""
    flagged = np.empty_like(samples)
    lit, bare, flags = samples.ravel(), ground.ravel(), flagged.ravel()
    for at in range(len(flags)):
        least = np.int32(np.float32(bare[at]) * np.float32(lit_share) + np.float32(0.5))
        flags[at] = 255 if np.int32(lit[at]) < least else 0
    return flagged


@kernel
def typical_step(samples: Greys, left: int, right: int, least: int) -> float:
    """Down an edge, the sum of squared steps over their sum. Steps up to `least` are noise."""
    steps = squares = 0
    for y in range(len(samples) - 1):
        upper, lower = samples[y, left:right], samples[y + 1, left:right]
        own = own_squares = np.int32(0)
        for x in range(len(upper)):
            step = np.uint8(max(upper[x], lower[x]) - min(upper[x], lower[x]))
            edge = np.int32(step if step > np.uint8(least) else 0)
            own, own_squares = np.int32(own + edge), np.int32(own_squares + edge * edge)
        steps, squares = steps + int(own), squares + int(own_squares)
    return squares / max(steps, 1)
