"""Small passes over a grey picture of ink, each of which would be several in numpy."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.kernel import kernel

Greys = NDArray[np.uint8]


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
