"""Sums up, character by character, how a fitted shape and its ink differ."""

import numpy as np
from numpy.typing import NDArray

from inspector.grids.fitting import AMOUNT, GAP, OWNER, Floats, Ints, X, Y, laid
from inspector.grids.kernel import kernel, leaf
from inspector.grids.probing import TOUCHING_PITCHES

LOST_GAP = 0.78
"""A dot with no ink this near is lost, and ink with no dot this near is extra."""

DOTS, LOST, LOST_PAIRS, STRAY, INK, CONTRAST, GROUND, SQUARED_GAP = range(8)
"""The columns of a tally. `LOST_PAIRS` counts lost dots that touch."""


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
    sums, line = np.zeros((len(firsts) - 1, 8), np.float32), np.zeros(8, np.float32)
    for dot in range(dots.shape[1]):
        character = int(dots[OWNER, dot])
        sums[character, DOTS] += 1
        if dots[GAP, dot] <= LOST_GAP:
            sums[character, SQUARED_GAP] += dots[GAP, dot] ** 2
            continue
        sums[character, LOST] += 1
        for other in range(dot - 1, -1, -1):
            if dots[OWNER, other] != character:
                break
            apart = (dots[X, dot] - dots[X, other]) ** 2 + (dots[Y, dot] - dots[Y, other]) ** 2
            sums[character, LOST_PAIRS] += (
                dots[GAP, other] > LOST_GAP and apart < TOUCHING_PITCHES**2
            )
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


@leaf
def ink_in_cells(inked: NDArray[np.uint8], cells: Floats, reach: complex, per_pitch: int) -> float:
    """The square pitches of ink within `reach` of a character's middle, each counted once."""
    count = done = 0
    for at in range(len(cells)):
        x, y = cells[at, X, 0] * per_pitch + 1, cells[at, Y, 0] * per_pitch + 1
        across, down = reach.real * per_pitch, reach.imag * per_pitch
        left, right = max(int(x - across), done), max(int(x + across), 0)
        for row in range(max(int(y - down), 0), min(int(y + down), len(inked))):
            samples, own = inked[row, left:right], np.int32(0)
            for sample in range(len(samples)):
                own = np.int32(own + (samples[sample] != 0))
            count += int(own)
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
                across, down = laid(cell, u, v)
                x, y = round(across * per_pitch), round(down * per_pitch)
                if 0 <= y < dark.shape[0] and 0 <= x < dark.shape[1]:
                    films[character] += max(dark[y, x] / inks[character] - floor, 0) / per_pitch**2
    return films
