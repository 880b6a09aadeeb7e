"""Draws places, and fitted shapes, on a grid."""

import math

import numpy as np
from numpy.typing import NDArray

from inspector.grids.fitting import Floats, Ints, Table, X, Y, laid
from inspector.grids.kernel import kernel


@kernel
def sums_by_cell(
    places: NDArray[np.complex128], amounts: NDArray[np.float64], rows: int, columns: int
) -> NDArray[np.float64]:
    sums = np.zeros((rows, columns))
    for at, place in enumerate(places):
        if 0 <= place.imag + 0.5 < rows and 0 <= place.real + 0.5 < columns:
            sums[int(place.imag + 0.5), int(place.real + 0.5)] += amounts[at]
    return sums


@kernel
def stamp(canvas: NDArray[np.uint8], xs: Floats, ys: Floats, radius: complex, value: int) -> None:
    """Sets the pixels of an upright ellipse about each place."""
    height, width = canvas.shape
    for at in range(len(xs)):
        top, bottom = math.ceil(ys[at] - radius.imag), math.floor(ys[at] + radius.imag)
        for y in range(max(top, 0), min(bottom + 1, height)):
            half = radius.real * math.sqrt(max(1 - ((y - ys[at]) / radius.imag) ** 2, 0))
            for x in range(
                max(math.ceil(xs[at] - half), 0), min(math.floor(xs[at] + half) + 1, width)
            ):
                canvas[y, np.uint64(x)] = value


@kernel
def stamp_shapes(
    canvas: NDArray[np.uint8],
    table: Table,
    shapes: Ints,
    cells: Floats,
    radius: complex,
    per_pitch: int,
) -> None:
    """Draws each character's shape in its cell, with joined dots of this radius in pitches."""
    places, spans, _ = table
    xs, ys = np.empty((2, places.shape[1]), np.float32)
    for character, shape in enumerate(shapes):
        cell, first, end = cells[character], spans[shape, 0], spans[shape, 2]
        for at in range(first, end):
            x, y = laid(cell, places[X, at], places[Y, at])
            xs[at], ys[at] = x * per_pitch, y * per_pitch
        stamp(canvas, xs[first:end], ys[first:end], radius * per_pitch, 255)
