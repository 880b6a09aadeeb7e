"""Small passes over a grey picture of ink, each of which would be several in numpy."""

import numpy as np

from inspector.kernels.filters import Greys, blurred
from inspector.kernels.kernel import kernel, leaf


@kernel
def darkness(samples: Greys, ground: Greys) -> Greys:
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
    return blurred(darkness(samples, ground), weights)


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


@leaf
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
