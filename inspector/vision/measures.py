"""Measures the state of the print and of the picture, for those who maintain them."""

import math

import numpy as np

from inspector.grids.fitting import Floats
from inspector.grids.kernel import kernel
from inspector.grids.shading import typical_step
from inspector.grids.tally import DOTS, LOST, SQUARED_GAP, STRAY
from inspector.vision.evidence import Evidence
from inspector.vision.ink import Ink, Picture
from inspector.vision.line_faults import rows_lost
from inspector.vision.strip import SAMPLES
from inspector.vision.verdict import Measures

_NOISE_SHARE = 1 / 12
"""Of the contrast: a smaller step between samples is no edge."""


def measure(lines: list[Evidence], ink: Ink) -> Measures:
    """Means over the lines. The rows, sizes and slant are those of lines like the longest."""
    longest = max(lines, key=lambda line: len(line.tallies))
    alike = [line for line in lines if line.match.typeface is longest.match.typeface]
    across, down, slant, dot_area = _means([_sizes(line) for line in alike])
    contrast, ground, x, y, characters, *totals = _means([_amounts(line) for line in lines])
    strip, own_contrast = longest.match.strip, max(longest.contrast, 1.0)
    wave, step = _wave_and_step(longest.match.cells, strip.samples, own_contrast)
    return Measures(
        row_loss=_row_loss(alike),
        dot_size_px=2 * math.sqrt(dot_area * across * down / math.pi),
        scatter=math.sqrt(totals[SQUARED_GAP] / max(totals[DOTS] - totals[LOST], 1)),
        satellites=totals[STRAY] / characters,
        pitch_across_px=across,
        pitch_down_px=down,
        angle_deg=longest.match.pose.angle_deg,
        slant_deg=slant,
        wave=wave,
        contrast=contrast,
        ground=255 - ground if ink.light else ground,
        sharpness=step * SAMPLES / (strip.pose.pitch_down_px * own_contrast),
        centre_x_px=x,
        centre_y_px=y,
    )


def _sizes(line: Evidence) -> tuple[float, ...]:
    pose = line.match.pose
    return pose.pitch_across_px, pose.pitch_down_px, pose.slant_deg, line.stains.dot_area


def _amounts(line: Evidence) -> tuple[float, ...]:
    centre = line.match.pose.origin
    return line.contrast, line.ground, centre.real, centre.imag, len(line.tallies), *line.totals


def _means(rows: list[tuple[float, ...]]) -> list[float]:
    return [sum(column) / len(rows) for column in zip(*rows, strict=True)]


def _row_loss(lines: list[Evidence]) -> tuple[float, ...]:
    if not any(line.totals[LOST] for line in lines):
        return (0.0,) * lines[0].match.typeface.font.rows
    lost, due = np.sum([rows_lost(line) for line in lines], axis=0)
    return tuple((lost / np.maximum(due, 1)).tolist())


@kernel
def _wave_and_step(cells: Floats, samples: Picture, contrast: float) -> tuple[float, float]:
    """The characters' distance from their best straight line, and the typical step down an edge."""
    count, x, y, xx, xy, yy = len(cells), 0.0, 0.0, 0.0, 0.0, 0.0
    for at in range(count):
        across, down = np.float64(cells[at, 0, 0]), np.float64(cells[at, 1, 0])
        x, y = x + across, y + down
        xx, xy, yy = xx + across * across, xy + across * down, yy + down * down
    xx, xy, yy = xx - x * x / count, xy - x * y / count, yy - y * y / count
    wave = math.sqrt(max(yy - xy * xy / xx, 0) / count) if count > 1 and xx > 0 else 0.0
    left, right = int(cells[0, 0, 0] * SAMPLES), int(cells[-1, 0, 0] * SAMPLES)
    left, right = max(left - SAMPLES, 0), max(right, left, 0) + SAMPLES
    return wave, typical_step(samples, left, right, int(_NOISE_SHARE * contrast))
