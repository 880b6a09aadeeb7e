"""Sums up, character by character, how a fitted shape and its ink differ."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.fitting import AMOUNT, Floats, Ints, X, Y
from inspector.grids.kernel import kernel

LOST_GAP = 0.78
"""A dot with no ink this near is lost, and ink with no dot this near is extra."""

LOST, LOST_PAIRS, STRAY, INK, CONTRAST, GROUND, SQUARED_GAP = range(7)
"""The columns of a tally. `LOST_PAIRS` counts lost dots that touch."""
_TOUCHING = 1.6


@kernel
def tally(
    dots: Floats,
    marks: Floats,
    firsts: Ints,
    mark_gaps: Floats,
    samples: NDArray[np.uint8],
    ground: NDArray[np.uint8],
    grain: float,
    per_pitch: int,
) -> tuple[Floats, Floats]:
    """A row for each character, and one for the line, from its picture and `fitting.gaps`.

    `grain` is the share of the light that the bare surface seems to absorb.
    """
    sums, line = np.zeros((len(firsts) - 1, 7), np.float32), np.zeros(7, np.float32)
    for dot in range(dots.shape[1]):
        character = int(dots[3, dot])
        if dots[2, dot] <= LOST_GAP:
            sums[character, SQUARED_GAP] += dots[2, dot] ** 2
            continue
        sums[character, LOST] += 1
        for other in range(dot - 1, -1, -1):
            if dots[3, other] != character:
                break
            apart = (dots[X, dot] - dots[X, other]) ** 2 + (dots[Y, dot] - dots[Y, other]) ** 2
            sums[character, LOST_PAIRS] += dots[2, other] > LOST_GAP and apart < _TOUCHING**2
    for character, row in enumerate(sums):
        weights = 1e-6
        for mark in range(firsts[character], firsts[character + 1]):
            amount = marks[AMOUNT, mark]
            at = int(marks[Y, mark] * per_pitch + 0.5), int(marks[X, mark] * per_pitch + 0.5)
            contrast = float(ground[at]) - float(samples[at])
            row[INK] += amount
            row[STRAY] += amount * (mark_gaps[mark] > LOST_GAP)
            # The cores of dots count for more than the necks between them.
            weights += amount * contrast
            row[CONTRAST] += amount * contrast * contrast
            row[GROUND] += amount * contrast * ground[at]
        row[GROUND] /= weights
        row[CONTRAST] = row[CONTRAST] / weights - grain * row[GROUND]
        for column in range(len(line)):
            line[column] += row[column] * (row[INK] if column in (CONTRAST, GROUND) else 1)
    line[CONTRAST] /= line[INK] + 1e-6
    line[GROUND] /= line[INK] + 1e-6
    return sums, line


@kernel
def stamp(canvas: NDArray[np.uint8], xs: Floats, ys: Floats, radius: complex, value: int) -> None:
    """Sets the pixels of an upright ellipse about each place."""
    height, width = canvas.shape
    for at in range(len(xs)):
        for y in range(
            max(int(ys[at] - radius.imag), 0), min(int(ys[at] + radius.imag) + 1, height)
        ):
            for x in range(
                max(int(xs[at] - radius.real), 0), min(int(xs[at] + radius.real) + 1, width)
            ):
                if ((x - xs[at]) / radius.real) ** 2 + ((y - ys[at]) / radius.imag) ** 2 <= 1:
                    canvas[y, x] = value


@kernel
def stamp_shapes(
    canvas: NDArray[np.uint8],
    places: Floats,
    spans: Ints,
    shapes: Ints,
    cells: Floats,
    radius: complex,
    per_pitch: int,
) -> None:
    """Draws each character's shape in its cell, with joined dots of this radius in pitches."""
    for character, shape in enumerate(shapes):
        cell = cells[character] * np.float32(per_pitch)
        us, vs = (
            places[X, spans[shape, 0] : spans[shape, 2]],
            places[Y, spans[shape, 0] : spans[shape, 2]],
        )
        xs = cell[X, 0] + cell[X, 1] * us + cell[X, 2] * vs
        ys = cell[Y, 0] + cell[Y, 1] * us + cell[Y, 2] * vs
        stamp(canvas, xs, ys, radius * per_pitch, 255)


@kernel
def ink_in_cells(inked: NDArray[np.uint8], cells: Floats, reach: complex, per_pitch: int) -> float:
    """The square pitches of ink within `reach` of a character's middle, each counted once."""
    count = done = 0
    for cell in cells:
        x, y = cell[X, 0] * per_pitch + 1, cell[Y, 0] * per_pitch + 1
        left, right = (
            max(int(x - reach.real * per_pitch), done),
            max(int(x + reach.real * per_pitch), 0),
        )
        for row in inked[
            max(int(y - reach.imag * per_pitch), 0) : max(int(y + reach.imag * per_pitch), 0)
        ]:
            for sample in row[left:right]:
                count += sample != 0
        done = max(done, right)
    return count / per_pitch**2


@kernel
def film_in_cells(
    dark: NDArray[np.uint8],
    cells: Floats,
    sizes: NDArray[np.complex64],
    inks: Floats,
    floor: float,
    per_pitch: int,
) -> Floats:
    """The darkness in each character's box beyond a share `floor` of its ink's, in dots of ink."""
    films = np.zeros(len(cells), np.float32)
    for character, cell in enumerate(cells):
        half = sizes[character] / 2
        for v in np.arange(-half.imag, half.imag, 1 / per_pitch):
            for u in np.arange(-half.real - 0.25, half.real + 0.26, 1 / per_pitch):
                x = round((cell[X, 0] + cell[X, 1] * u + cell[X, 2] * v) * per_pitch)
                y = round((cell[Y, 0] + cell[Y, 1] * u + cell[Y, 2] * v) * per_pitch)
                if 0 <= y < dark.shape[0] and 0 <= x < dark.shape[1]:
                    films[character] += max(dark[y, x] / inks[character] - floor, 0) / per_pitch**2
    return films
