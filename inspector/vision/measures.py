"""Measures the state of the print and of the picture, for those who maintain them."""

import math
from statistics import fmean

import numpy as np

from inspector.grids.shading import typical_step
from inspector.grids.tally import LOST, SQUARED_GAP, STRAY
from inspector.vision.evidence import Evidence
from inspector.vision.ink import Ink
from inspector.vision.line_faults import rows_lost
from inspector.vision.strip import SAMPLES
from inspector.vision.verdict import Measures


def measure(lines: list[Evidence], ink: Ink) -> Measures:
    """Means over the lines. The rows, angle and slant are those of lines like the longest."""
    longest = max(lines, key=lambda line: len(line.tallies))
    alike = [line for line in lines if line.match.typeface is longest.match.typeface]
    pose, poses = longest.match.pose, [line.match.pose for line in alike]
    across, down = (
        fmean([p.pitch_across_px for p in poses]),
        fmean([p.pitch_down_px for p in poses]),
    )
    totals = [sum(column) for column in zip(*(line.totals for line in lines), strict=True)]
    found = max(sum(line.dots.shape[1] for line in lines) - totals[LOST], 1)
    centre = sum(line.match.pose.origin for line in lines) / len(lines)
    ground = fmean([line.ground for line in lines])
    return Measures(
        row_loss=_row_loss(alike),
        dot_size_px=2
        * math.sqrt(fmean([line.stains.dot_area for line in alike]) * across * down / math.pi),
        scatter=math.sqrt(totals[SQUARED_GAP] / found),
        satellites=totals[STRAY] / sum(len(line.tallies) for line in lines),
        pitch_across_px=across,
        pitch_down_px=down,
        angle_deg=pose.angle_deg,
        slant_deg=fmean([p.slant_deg for p in poses]),
        wave=_wave(longest),
        contrast=fmean([line.contrast for line in lines]),
        ground=255 - ground if ink.light else ground,
        sharpness=_sharpness(longest),
        centre_x_px=centre.real,
        centre_y_px=centre.imag,
    )


def _row_loss(lines: list[Evidence]) -> tuple[float, ...]:
    if not any(line.totals[LOST] for line in lines):
        return (0.0,) * lines[0].match.typeface.font.rows
    lost, due = np.sum([rows_lost(line) for line in lines], axis=0)
    return tuple((lost / np.maximum(due, 1)).tolist())


def _wave(line: Evidence) -> float:
    xs, ys = line.match.cells[:, :, 0].T.tolist()
    mean_x, mean_y = fmean(xs), fmean(ys)
    xx = sum((x - mean_x) ** 2 for x in xs)
    xy = sum((x - mean_x) * (y - mean_y) for x, y in zip(xs, ys, strict=True))
    yy = sum((y - mean_y) ** 2 for y in ys)
    return math.sqrt(max(yy - xy * xy / xx, 0) / len(xs)) if xx else 0.0


def _sharpness(line: Evidence) -> float:
    strip = line.match.strip
    left, right = (int(line.match.cells.item(end, 0, 0) * SAMPLES) for end in (0, -1))
    step = typical_step(
        strip.samples,
        max(left - SAMPLES, 0),
        max(right, left, 0) + SAMPLES,
        int(line.contrast / 12),
    )
    return step * SAMPLES / (strip.pose.pitch_down_px * max(line.contrast, 1))
