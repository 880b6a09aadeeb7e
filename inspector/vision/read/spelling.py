"""Spells out a line whose size and ink are known: which characters stand where."""

from functools import lru_cache
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

import cv2
import numpy as np

from inspector.kernels.decoding import best_run
from inspector.kernels.rendering import SAMPLES, Floats, Ints
from inspector.vision.geometry import HEIGHT
from inspector.vision.match.scan import Run, View, centres_of, overlaps_with, windows_of
from inspector.vision.templates.render import USUAL_DOTS, render
from inspector.vision.templates.typeface import Model, Typeface

_COMMON = digits + ascii_uppercase + ".:/"
ALPHABET = _COMMON + ascii_lowercase + "-<>()"
STOPS = ".:-"
BOX = 5.3 + 4j
"""The units about a character's middle that are compared."""
_NARROWEST, _SOLID_STOP = 1.8, 1.2
"""The least half width that a character takes, in units, and a stop in a solid face."""
_WIDTHS, _STRETCH_DOTS = {0.85: _COMMON, 1.17: _COMMON, 0.72: "MNW", 1.38: ascii_uppercase}, 0.4
"""Printers do not agree on the widths of their characters, least of all of their capitals. This is
what another width costs."""
_BLURS, _SHADING = (1.0, 3.0), 0.5
"""In samples, the blur that joins the dots of a stroke and the one that leaves only shading. Then
the share of that shading which is taken off."""
_NEARBY = 13, 9
"""The units, across and down, within which ink is taken to be equally dark."""
_PALEST = 0.65
"""As a share of the line's own ink. Anything paler is not brought up to it."""
_DARKNESS, _PALEST_STOP = (0.55, 1.25), 0.3
"""A template may be this much paler or darker than the ink about it. Lone dots blur paler."""
_UNEXPLAINED = 0.8
"""The toll on ink within a line that no template accounts for, where the rest earns 1."""
_GAP_DOTS, _DRIFT_DOTS = 0.08, 0.8
"""For each unit."""
_COST_DOTS = (0.5, 0.9, 1.3, 1.8, 3.0)
"""What a character must account for to be read: a stop, another separator, a digit, a
capital, and any other."""
_BATCH = 16


class _Alphabet(NamedTuple):
    """Templates, the narrowest first."""

    numbers: Ints
    windows: Floats
    halves: Ints
    costs: Floats
    dot_energy: float


def spelt(view: View, typeface: Typeface, model: Model, darkness: float, *, closely: bool) -> Run:
    """The run that leaves the least ink unexplained, without its `STOPS`. Its gain is in dots."""
    alphabet = _alphabet(typeface, model, closely)
    view = view._replace(ink=_softened(_evened(view.ink, _PALEST * darkness)))
    halves, firsts = np.unique(alphabet.halves, return_index=True)
    # Only the best template of each width can be in the run.
    by_width = np.split(_gains(view, alphabet), firsts[1:])
    gains = np.array([each.max(axis=0) for each in by_width]).T.copy()
    band = np.ones((1, round((HEIGHT + 0.6) * SAMPLES) | 1), np.float32)
    (columns, rows, _), (left, top) = gains.shape, np.array(alphabet.windows.shape[1:]) // 2
    tolls = cv2.filter2D(view.ink**2, -1, band)[:, top : top + rows]
    tolls = tolls * np.float32(_UNEXPLAINED / alphabet.dot_energy)
    sums, places = np.cumsum(np.pad(tolls, ((1, 0), (0, 0))), 0), left + np.arange(columns)[:, None]
    gains -= (sums[places + halves + 1] - sums[places - halves]).transpose(0, 2, 1)
    gaps = np.array(tolls[left : left + columns] + _GAP_DOTS / SAMPLES, np.float32)
    gain, links = best_run(gains, halves, gaps, _DRIFT_DOTS / SAMPLES, SAMPLES)
    chosen = [firsts[w] + by_width[w][:, row, column].argmax() for column, row, w in links[::-1]]
    numbers, centres = alphabet.numbers[chosen], centres_of(view, links[::-1], alphabet.windows)
    kept = [typeface.shapes[number].character not in STOPS for number in numbers]
    return Run(gain, typeface, numbers[kept].tolist(), centres[kept], view.pose)


def _gains(view: View, alphabet: _Alphabet) -> Floats:
    """The dots that each template accounts for at each place, less its cost."""
    _, windows, _, costs, dot = alphabet
    gains, energies = overlaps_with(view, windows, 2), (windows * windows).sum(axis=(1, 2))
    palest = np.where(costs < _COST_DOTS[2], _PALEST_STOP, _DARKNESS[0]).astype(np.float32)
    # In small batches, which stay in the cache.
    for first in range(0, len(gains), _BATCH):
        own = slice(first, first + _BATCH)
        overlaps, energy = gains[own], energies[own, None, None]
        taken = overlaps.clip(palest[own, None, None] * energy, _DARKNESS[1] * energy)
        overlaps += overlaps - taken
        overlaps *= taken
        overlaps *= (1 + _UNEXPLAINED) / dot / energy
        overlaps -= costs[own, None, None]
    return gains


def cost_of(character: str) -> float:
    """In dots."""
    kinds = character == ".", character in ":/-", character.isdigit(), character.isupper(), True
    return _COST_DOTS[kinds.index(True)]


@lru_cache(maxsize=32)
def _alphabet(typeface: Typeface, model: Model, closely: bool) -> _Alphabet:
    """A first look needs only the plainest digits, capitals and separators."""
    characters = ALPHABET if closely else _COMMON
    numbers = tuple(
        n for c in characters for n in typeface.numbers.get(c, ())[: None if closely else 2]
    )
    templates = render(typeface, numbers, model)
    drawn = windows_of(typeface, templates.ink, BOX + 1, 1)
    names = [typeface.shapes[number].character for number in numbers]
    costs = np.array([cost_of(name) for name in names])
    others = _WIDTHS.items() if closely else ()
    sets = [(np.arange(len(names)), 1.0)]
    sets += [(np.flatnonzero([name in own for name in names]), width) for width, own in others]
    windows = np.concatenate([_stretched(drawn[which], width) for which, width in sets])
    chosen = np.concatenate([which for which, _ in sets])
    widths = np.concatenate([np.full(len(which), width) for which, width in sets])
    least = np.where([typeface.solid and name in STOPS for name in names], _SOLID_STOP, _NARROWEST)
    reaches = (templates.boxes[chosen, 2] * widths).clip(least[chosen], BOX.real)
    halves = (reaches * SAMPLES - 0.5).round().astype(np.int32)
    # Each column is one template's, or its ink would be counted twice.
    windows[np.abs(np.arange(windows.shape[1]) - windows.shape[1] // 2) > halves[:, None]] = 0
    costs = (costs[chosen] + _STRETCH_DOTS * (widths != 1)).astype(np.float32)
    gauges = windows_of(typeface, render(typeface, typeface.gauges, model).ink, BOX + 1, 1)
    dot = float((_stretched(gauges, 1.0) ** 2).sum()) / len(gauges) / USUAL_DOTS
    order = halves.argsort(kind="stable")
    shapes = np.take(numbers, chosen[order])
    return _Alphabet(shapes, windows[order], halves[order], costs[order], dot)


def _stretched(windows: Floats, width: float) -> Floats:
    """They are also `_softened`, and lose a unit from either side."""
    columns, rows = (np.eye(side, dtype=np.float32) for side in windows.shape[1:])
    sources = (np.arange(len(columns)) - len(columns) // 2) / width + len(columns) // 2
    wider = (1 - np.abs(sources[:, None] - np.arange(len(columns)))).clip(0).astype(np.float32)
    soft, shade = (
        (_blurring(columns, blur) @ wider)[SAMPLES:-SAMPLES] @ windows @ _blurring(rows, blur)
        for blur in _BLURS
    )
    return np.asarray(soft - _SHADING * shade)


def _blurring(identity: Floats, blur: float) -> Floats:
    """The matrix that blurs along one axis."""
    return np.asarray(cv2.GaussianBlur(identity, (0, 1), blur, borderType=cv2.BORDER_CONSTANT))


def _softened(ink: Floats) -> Floats:
    soft, shade = (cv2.GaussianBlur(ink, (0, 0), blur) for blur in _BLURS)
    return np.asarray(soft - _SHADING * shade, np.float32)


def _evened(dark: Floats, palest: float) -> Floats:
    across, down = (side * SAMPLES | 1 for side in _NEARBY)
    nearby = cv2.blur(cv2.dilate(dark, np.ones((across, down), np.uint8)), (down, across))
    return np.asarray(dark / np.maximum(nearby, np.float32(palest)), np.float32)
