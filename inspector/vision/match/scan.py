"""Scans ink whose text is not known, for the run of characters that is most like it."""

from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from inspector.kernels.decoding import best_run
from inspector.kernels.rendering import SAMPLES, Floats
from inspector.vision.geometry import Places, Pose
from inspector.vision.match.line import LineMatch, match_line, upright_start
from inspector.vision.match.register import ROUGHLY
from inspector.vision.scene import Ink, Scene
from inspector.vision.strip import STRIP_SAMPLES, cut_strip, shaded
from inspector.vision.templates.render import render
from inspector.vision.templates.setting import Setting
from inspector.vision.templates.typeface import Model, Typeface

COARSELY = 2
"""The stride between samples at which a character can still be told from other marks."""
_BLURRED = Model(0.0, 0.55)
_BOX = 3 + 4.5j
"""The units about a character's middle that are compared. They hold some of its blank margin."""
_SHADING = 0.93
"""The blur, in units, that leaves only where a mark is, and nothing of its strokes."""
_CHANCE = 0.55
"""The correlation that some template will have with almost any mark."""
_GAP, _DRIFT = 0.012, 0.06
"""What a run pays for each unit, where a perfect character earns 1."""


class View(NamedTuple):
    """Ink that is set level, column by column."""

    pose: Pose
    """Its mean size and lean."""
    ink: Floats
    places: Places
    """The pixel of each sample."""


class Run(NamedTuple):
    """Characters in a row."""

    gain: float
    typeface: Typeface
    numbers: list[int]
    centres: Places
    pose: Pose

    @property
    def characters(self) -> str:
        return "".join(self.typeface.shapes[number].character for number in self.numbers)


def view_of(scene: Scene, ink: Ink, pose: Pose, reach: complex, stride: int) -> View:
    """Within `reach` units of the pose's origin, at every so many of a template's samples."""
    corner, size = pose.moved(-reach), 2 * STRIP_SAMPLES * reach
    samples = scene.sample(ink, corner, (round(size.real), round(size.imag)), STRIP_SAMPLES)
    scale = SAMPLES / stride / STRIP_SAMPLES
    dark = cv2.resize(shaded(samples)[1].T, None, None, scale, scale, cv2.INTER_AREA)
    first = corner.moved((1 + 1j) * (1 / scale - 1) / 2 / STRIP_SAMPLES)
    xs, ys = (np.arange(side) * stride / SAMPLES for side in dark.shape)
    places = first.origin + xs[:, None] * first.across + ys * first.down
    return View(first, dark.astype(np.float32), places)


def windows_of(typeface: Typeface, ink: Floats, box: complex, stride: int) -> Floats:
    """Rendered templates as (templates, columns, rows), within `box` units of their middles."""
    across, down = (stride * round(side * SAMPLES / stride) for side in (box.real, box.imag))
    padded = np.pad(ink.reshape(-1, *typeface.window), ((0, 0), (across, across), (down, down)))
    left, top = (side // 2 for side in typeface.window)
    return padded[:, left : left + 2 * across + 1 : stride, top : top + 2 * down + 1 : stride]


def overlaps_with(view: View, windows: Floats, stride: int = 1) -> Floats:
    """(templates, rows, columns), for each place at which a whole window is in view.

    Only every `stride` rows of a window are compared, and count for the rest.
    """
    # With the line's length innermost, the copy that the product needs is of long runs.
    seen = sliding_window_view(view.ink.T.copy(), windows.shape[:0:-1]).transpose(3, 2, 0, 1)
    windows = stride * windows[..., ::stride]
    flat = windows.reshape(len(windows), -1) @ seen[:, ::stride].reshape(windows[0].size, -1)
    return np.asarray(flat.reshape(-1, *seen.shape[2:]))


def centres_of(view: View, links: list[tuple[int, int, int]], windows: Floats) -> Places:
    middles = view.places[windows.shape[1] // 2 :, windows.shape[2] // 2 :]
    return np.array([middles[column, row] for column, row, _ in links], complex)


def likeliest_run(view: View, typeface: Typeface, characters: str) -> Run:
    """By correlation, so it needs to know nothing of the ink. The view is taken `COARSELY`."""
    return likeliest_runs(view, (typeface,), characters, (1,))[0]


def likeliest_runs(
    view: View, typefaces: tuple[Typeface, ...], characters: str, ways_up: tuple[int, ...]
) -> list[Run]:
    """For each way up, where -1 is upside down, the `likeliest_run` in any of the typefaces."""
    windows, kinds = _patterns(typefaces, characters, ways_up)
    view = view._replace(ink=strokes_of(view.ink, COARSELY))
    overlaps, (across, down) = overlaps_with(view, windows), windows.shape[1:]
    means, squares = (
        cv2.blur(each, (down, across))[across // 2 : -(across // 2), down // 2 : -(down // 2)]
        for each in (view.ink, view.ink * view.ink)
    )
    spreads = np.sqrt((np.maximum(squares - means * means, 0) + 1) * across * down)
    step, best = COARSELY / SAMPLES, dict[int, Run]()
    gaps = np.full_like(spreads, _GAP * step)
    for typeface, way_up, numbers, first in kinds:
        own = overlaps[first : first + len(numbers)]
        gains = (own.max(axis=0).T / spreads - _CHANCE) / (1 - _CHANCE)
        half = np.array([typeface.cell.real / 2 / step], np.int32)
        gain, links = best_run(gains[..., None].copy(), half, gaps, _DRIFT * step, 2)
        if way_up not in best or gain > best[way_up].gain:
            links, pose = links[::-way_up], view.pose.moved(0j, way_up, way_up * 1j)
            found = [numbers[own[:, row, column].argmax()] for column, row, _ in links]
            best[way_up] = Run(gain, typeface, found, centres_of(view, links, windows), pose)
    return list(best.values())


def match_run(scene: Scene, ink: Ink, run: Run, model: Model) -> LineMatch:
    """Registers each of its characters on its own ink."""
    setting = Setting(tuple(run.characters), run.typeface, None)
    strip = cut_strip(scene, ink, run.pose, run.centres, 0)
    start = upright_start(strip.dark, run.centres, setting.choices, *strip.pose)
    shapes = np.searchsorted(setting.shapes, run.numbers).astype(np.int32)
    return match_line(strip, (shapes, *start[1:]), setting, model, ROUGHLY)


class _Kind(NamedTuple):
    """One typeface, one way up."""

    typeface: Typeface
    way_up: int
    numbers: tuple[int, ...]
    first: int
    """Of its windows."""


@lru_cache(maxsize=32)
def _patterns(
    typefaces: tuple[Typeface, ...], characters: str, ways_up: tuple[int, ...]
) -> tuple[Floats, list[_Kind]]:
    """The shapes' windows, with a mean of 0 and a length of 1, and whose they are."""
    strokes, kinds = list[Floats](), []
    for typeface in typefaces:
        numbers = tuple(n for c in characters for n in typeface.numbers.get(c, ())[:3])
        drawn = windows_of(typeface, render(typeface, numbers, _BLURRED).ink, _BOX, COARSELY)
        for way_up in ways_up:
            kinds.append(_Kind(typeface, way_up, numbers, len(strokes)))
            strokes += (strokes_of(window, COARSELY)[::way_up, ::way_up] for window in drawn)
    windows = np.array(strokes)
    windows -= windows.mean(axis=(1, 2), keepdims=True)
    return windows / np.linalg.norm(windows, axis=(1, 2), keepdims=True), kinds


def strokes_of(ink: Floats, stride: int) -> Floats:
    """The ink without its shading, which any mark of that size shares."""
    blur = _SHADING * SAMPLES / stride
    return np.asarray(ink - cv2.GaussianBlur(ink, (0, 0), blur, borderType=cv2.BORDER_CONSTANT))
