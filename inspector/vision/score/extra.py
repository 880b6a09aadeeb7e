"""Ink in a line's picture that no template permits."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inspector.kernels.filters import Greys
from inspector.kernels.kernel import kernel, leaf
from inspector.kernels.rendering import SAMPLES, Floats, Ints
from inspector.vision.geometry import HEIGHT
from inspector.vision.match.fit import Fit, within
from inspector.vision.match.superpose import lead_of
from inspector.vision.score.leeway import Leeway
from inspector.vision.strip import STRIP_SAMPLES
from inspector.vision.templates.bounds import INKED, Bounds
from inspector.vision.templates.render import Templates

SHADING = 0.25
"""Of the strokes' darkness. From this to `INKED`, unpermitted ink goes from shading to ink."""
_RIM, _DIRT = 0.15, 0.12
"""More is shading beside a template that has no play, where a dot that is a little out of place
leaves a rim, and beside solid strokes, which are darker than any dirt."""
_REACH = (0.1, 0.8)
"""The units above and below a line that are its own, and what a print with no play adds."""
_BESIDE, _OUTSIDE = 0.8, 0.6
"""Ink within so many units of a character's box is on it, and any further off is stray. Where there
is play, it may be dirt, and this share of it is let off."""
_STEP = 2
"""Ink is wider than this many columns, so only one of them is looked at."""


class Extra(NamedTuple):
    dots: Floats
    """For each character, the ink on it that is not permitted."""
    places: NDArray[np.complex64]
    """Each sample of such ink in the line, on the strip, from left to right."""
    amounts: Floats
    """In dots."""
    owners: Ints
    """The nearest character."""
    astray: NDArray[np.bool_]
    """Whether it is off that character."""


@kernel
def extra_ink(dark: Greys, fit: Fit, templates: Templates, bounds: Bounds, leeway: Leeway) -> Extra:
    """With no play, ink is permitted only on the template, and is sought further off the line."""
    play = leeway.play
    shading = SHADING + _RIM * (1 - play) + _DIRT * play * leeway.solid
    room = dark.size // _STEP + len(dark)
    places, amounts = np.empty(room, np.complex64), np.empty(room, np.float32)
    owners, astray = np.empty(room, np.int32), np.empty(room, np.bool_)
    found = Extra(np.zeros(len(fit.shapes), np.float32), places, amounts, owners, astray)
    count = before = 0
    # Most characters have none, which their pictures show far sooner than the strip does.
    spotless = np.array(
        [_is_spotless(fit, templates, bounds, (play, shading), at) for at in range(len(fit.shapes))]
    )
    for column in range(0, dark.shape[1], _STEP):
        x = column / STRIP_SAMPLES
        while before + 2 < len(fit.cells) and fit.cells[before + 1, 0, 0] < x:
            before += 1
        near, far = before, min(before + 1, len(fit.cells) - 1)
        if fit.cells[far, 0, 0] - x < x - fit.cells[near, 0, 0]:
            near, far = far, near
        if (
            not spotless[near]
            or abs(x - fit.cells[near, 0, 0]) > HEIGHT / 2 * fit.cells[near, 0, 1]
        ):
            count = _sweep(
                dark, column, (near, far), fit, templates, bounds, (play, shading), found, count
            )
    return Extra(
        found.dots,
        places[:count].copy(),
        amounts[:count].copy(),
        owners[:count].copy(),
        astray[:count].copy(),
    )


@leaf
def _is_spotless(
    fit: Fit, templates: Templates, bounds: Bounds, leeway: tuple[float, float], at: int
) -> bool:
    shape, picture = fit.shapes[at], fit.pictures[at, lead_of(templates) :]
    ink, permitted, spots = templates.ink[shape], bounds.permitted[shape], np.int32(0)
    loose, shading = np.float32(leeway[0]), np.float32(leeway[1])
    for sample in range(len(ink)):
        spots += np.int32(
            picture[sample] > ink[sample] + loose * (permitted[sample] - ink[sample]) + shading
        )
    return bool(spots == 0 and fit.misfits[at] < 1)


@leaf
def _sweep(
    dark: Greys,
    column: int,
    characters: tuple[int, int],
    fit: Fit,
    templates: Templates,
    bounds: Bounds,
    leeway: tuple[float, float],
    found: Extra,
    count: int,
) -> int:
    """Adds what one column has, by the two nearest characters, and returns the new count."""
    (near, far), (play, shading), x = characters, leeway, column / STRIP_SAMPLES
    cell, darkness, haze = fit.cells[near], fit.darkness[near], fit.haze[near]
    area = (
        abs(cell[0, 1] * cell[1, 2]) * (STRIP_SAMPLES / SAMPLES) ** 2 * templates.dot_area / _STEP
    )
    top, bottom = _band(cell, x, _REACH[0] + _REACH[1] * min(2 * (1 - play), 1), len(dark))
    palest = int(haze + shading * darkness)
    for row in range(top, bottom):
        if dark[row, column] <= palest:
            continue
        over, y = min((dark[row, column] - haze) / darkness, 1.2) - shading, row / STRIP_SAMPLES
        over -= _permitted(fit, templates, bounds, play, near, x, y)
        if over > 0 and far != near:
            over -= _permitted(fit, templates, bounds, play, far, x, y)
        if over > 0:
            gap, other = _gap(fit, templates, near, x, y), _gap(fit, templates, far, x, y)
            gap, owner = min(gap, other), near if gap <= other else far
            amount = min(over / (INKED - SHADING), 1) / area
            found.places[count], found.amounts[count] = complex(x, y), amount
            found.owners[count], found.astray[count] = owner, gap > _BESIDE
            found.dots[owner] += amount * (gap <= _BESIDE) * (1 - play * _OUTSIDE * (gap > 0))
            count += 1
    return count


@leaf
def _band(cell: Floats, x: float, reach: float, rows: int) -> tuple[int, int]:
    """The rows of the strip that the line takes up at `x`."""
    middle = cell[1, 0] + (x - cell[0, 0]) * cell[1, 1] / cell[0, 1]
    half = (HEIGHT / 2 + reach) * cell[1, 2]
    top, bottom = (middle - half) * STRIP_SAMPLES, (middle + half) * STRIP_SAMPLES
    return int(min(max(top + 1, 0), rows)), int(min(max(bottom + 1, 0), rows))


@leaf
def _permitted(
    fit: Fit, templates: Templates, bounds: Bounds, play: float, at: int, x: float, y: float
) -> float:
    (u, v), rows = within(fit.cells[at], x, y), templates.rows
    columns = templates.ink.shape[1] // rows
    column, row = u * SAMPLES + columns / 2, v * SAMPLES + rows / 2
    if not (0 <= column < columns and 0 <= row < rows):
        return 0.0
    sample = fit.shapes[at], int(column) * rows + int(row)
    return float(templates.ink[sample] + play * (bounds.permitted[sample] - templates.ink[sample]))


@leaf
def _gap(fit: Fit, templates: Templates, at: int, x: float, y: float) -> float:
    """The units from a place to the nearer side of a character's box."""
    u, box = within(fit.cells[at], x, y)[0], templates.boxes[fit.shapes[at]]
    return float(max(box[0] - u, u - box[2]))
