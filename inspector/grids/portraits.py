"""Todua's portraits: what good prints of one character have in common."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inspector.grids.sweep import Grid


@dataclass(frozen=True, eq=False)
class Portraits:
    """The bounds between which a good print lies."""

    mini: Grid
    """The ink that must be there."""
    maxi: Grid
    """Where ink may be."""


def portraits(samples: NDArray[np.bool_], tolerance: int = 1) -> Portraits:
    """The intersection and union of aligned samples, ignoring a few dissenters at each cell.

    Parameters
    ----------
    samples : (n, rows, columns) bool array
        At least one. Smooth and thin them first if some are bolder than others.
    tolerance
        How many samples may be flawed at any one cell. Only a minority is ever overruled, so it
        takes three samples to overrule one. With 0, these are the paper's portraits.

    References
    ----------
    T. Todua, "Data preprocessing for recognition of printed texts", 2008, equation 1.

    Examples
    --------
    >>> samples = np.array([[[1, 1, 0]], [[1, 1, 0]], [[1, 0, 0]], [[0, 0, 1]]], bool)
    >>> learnt = portraits(samples)
    >>> learnt.mini.astype(int), learnt.maxi.astype(int)
    (array([[1, 0, 0]]), array([[1, 1, 0]]))
    """
    if len(samples) == 0:
        raise ValueError("a portrait needs at least one sample")
    flawed = min(tolerance, (len(samples) - 1) // 2)
    inked = samples.sum(axis=0)
    return Portraits(mini=inked >= len(samples) - flawed, maxi=inked > flawed)
