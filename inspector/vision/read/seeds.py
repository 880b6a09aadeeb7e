"""Finds runs of digits in a frame, from which a code can be read: every code has some."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from inspector.config.search import Search
from inspector.errors import InputError
from inspector.kernels.projections import Places, extent_along, most_crowded
from inspector.vision.geometry import HEIGHT
from inspector.vision.locate.candidates import Candidate, Patch, locate_finer, patch_of
from inspector.vision.locate.deskew import SLANT_DEG, slant_of
from inspector.vision.match.scan import COARSELY, Run, likeliest_runs, view_of
from inspector.vision.read.blobs import Band, rows_of_blobs
from inspector.vision.scene import Ink, Scene
from inspector.vision.templates.plan import finders_among
from inspector.vision.templates.typeface import Typeface

_DIGITS = "023456789"
"""Any upright stroke is like a 1."""
_HEIGHTS_PX = (7.5, 70)
"""Of a line in a reduced frame. Others are seen at another reduction."""
_HEIGHT_STEP = 1.17
_ASPECTS, _OTHER_ASPECTS = (0.62, 1.08), (0.47, 0.82, 1.42)
_MOST_RETRIED = 10
"""The likeliest trials are made again in the other aspects."""
_MOST_PATCHES, _SAME_ANGLE_DEG = 10, 4
_MOST_WORK = 260_000
"""Square units that may be scanned in the first round, and a third more in each other."""
_FEWEST_CHARACTERS = 3
_DOUBTFUL_SLANT_DEG = 19
"""Any steeper lean is that of the strokes of 2, 7 and /."""
_CLEAR = 0.5
"""What a clear digit gains."""
_SOUND = 2.5
"""Once a run has gained this much, no further round is made."""


class Seed(NamedTuple):
    gain: float
    run: Run
    ink: Ink


def seeds_in(
    scene: Scene, candidates: list[Candidate], finders: tuple[Typeface, ...], search: Search
) -> list[Seed]:
    """The best run in each pose that was tried, and either way up, the best first."""
    tried = [(b, _seeds(scene, b, finders, _ASPECTS)) for b in rows_of_blobs(scene, candidates)]
    work = 0.0
    for number, bands in enumerate(_rounds(scene, candidates, search)):
        if number and any(_gain(seeds) > _SOUND for _, seeds in tried):
            break
        for band in bands:
            area = sum(4 * each.real * each.imag for each in map(band.reach, _ASPECTS))
            if work + area < _MOST_WORK * (1 + number / 3) and area < _MOST_WORK / 6:
                work += area
                tried.append((band, _seeds(scene, band, finders, _ASPECTS)))
    tried.sort(key=lambda trial: -_gain(trial[1]))
    for band, seeds in tried[:_MOST_RETRIED]:
        seeds += _seeds(scene, band, finders, _OTHER_ASPECTS)
    return sorted((seed for _, seeds in tried for seed in seeds), key=lambda seed: -seed.gain)


def digit_finders(typefaces: Sequence[Typeface]) -> tuple[Typeface, ...]:
    """One of each kind. Digits of very few rows are too unlike any others to be found by them."""
    able = [each for each in typefaces if each.numbers.keys() & set(_DIGITS)]
    if not able:
        raise InputError(f"the font {typefaces[0].font.name} has no digits to find a code by")
    squat = [each for each in able if each.font.rows < HEIGHT][:1]
    return tuple(dict.fromkeys([*finders_among(able), *squat]))


def _rounds(scene: Scene, candidates: list[Candidate], search: Search) -> Iterator[Iterator[Band]]:
    """The likeliest patches, then other angles of them, and then fainter and finer patches."""
    patches = _distinct(scene, candidates)
    first = list(islice(patches, _MOST_PATCHES))
    yield _bands_of(first, (0,), search)
    yield _bands_of(first, (1, 2), search)
    for _ in range(2):
        yield _bands_of(islice(patches, _MOST_PATCHES), (0, 1), search)
    finer = _distinct(scene, locate_finer(scene, search) if candidates else [])
    yield _bands_of(islice(finer, _MOST_PATCHES), (0, 1), search)


def _bands_of(patches: Iterable[Patch], ranks: Sequence[int], search: Search) -> Iterator[Band]:
    return (band for patch in patches for rank in ranks for band in _bands(patch, rank, search))


def _gain(seeds: list[Seed]) -> float:
    return max((seed.gain for seed in seeds), default=0)


def _worth(run: Run) -> float:
    """Its gain, but less if it is spread thinly, as over any long line of small print."""
    return float(run.gain * min(run.gain / len(run.numbers) / _CLEAR, 1))


def _seeds(
    scene: Scene, band: Band, finders: tuple[Typeface, ...], aspects: Sequence[float]
) -> list[Seed]:
    views = (view_of(scene, band.ink, band.pose(a), band.reach(a), COARSELY) for a in aspects)
    runs = (run for view in views for run in likeliest_runs(view, finders, _DIGITS, (1, -1)))
    return [
        Seed(_worth(run), run, band.ink) for run in runs if len(run.numbers) >= _FEWEST_CHARACTERS
    ]


def _distinct(scene: Scene, candidates: list[Candidate]) -> Iterator[Patch]:
    """The same ink is often a candidate twice, and at two reductions."""
    seen: list[tuple[Patch, float]] = []
    for patch in filter(None, (patch_of(scene, candidate) for candidate in candidates)):
        spread = float(np.abs(patch.places).mean()) * patch.reduction
        if not any(
            other.ink.light == patch.ink.light
            and abs(other.centre - patch.centre) < 0.15 * spread
            and abs(own - spread) < 0.1 * spread
            for other, own in seen
        ):
            seen.append((patch, spread))
            yield patch


def _angles(places: Places) -> list[float]:
    """Those that the patch's lines may run at, the likeliest first."""
    angles = [most_crowded(places, 1j, -45.0, 45.0, True)]
    for sharply in (True, False):
        other = most_crowded(places, 1j, -90.0, 90.0, sharply)
        if all(abs(other - angle) > _SAME_ANGLE_DEG for angle in angles):
            angles.append(other)
    return angles


def _bands(patch: Patch, rank: int, search: Search) -> Iterator[Band]:
    """At the patch's angle of this rank, if it has so many."""
    places = patch.places[:: len(patch.places) // 1500 + 1].copy()
    if rank >= len(angles := _angles(places)):
        return
    angle = angles[rank]
    along = cmath.rect(1, math.radians(angle))
    (top, bottom), (left, right) = extent_along(places, 1j * along), extent_along(places, along)
    centre = patch.centre + complex(left + right, top + bottom) / 2 * along * patch.reduction
    for height in _line_heights(patch, along):
        slant = slant_of(places, along, 1.3 * height, top, search.slant_deg or SLANT_DEG)
        size = complex(right - left, bottom - top) * patch.reduction
        slant *= abs(slant) < _DOUBTFUL_SLANT_DEG
        yield Band(patch.ink, centre, size, height * patch.reduction, angle, slant)


def _line_heights(patch: Patch, along: complex) -> list[float]:
    """Of the heaviest bands of its rows, and of their parts, in case lines run together."""
    rows = (patch.places * np.complex64(along.conjugate())).imag
    profile = np.convolve(np.bincount((rows - rows.min()).astype(int)), [1, 2, 1])
    inked = np.diff(profile > 0.3 * np.quantile(profile, 0.8), prepend=False, append=False)
    bands = sorted(np.flatnonzero(inked).reshape(-1, 2), key=lambda b: -profile[b[0] : b[1]].sum())
    whole = [float(end - start - 1) for start, end in bands[:3]]
    guesses = [*whole, 0.85 * whole[0], whole[0] / 2.2, whole[0] / 3.4, float(np.ptp(rows))]
    heights: list[float] = []
    for guess in guesses:
        new = all(max(guess, h) > _HEIGHT_STEP * min(guess, h) for h in heights)
        if new and _HEIGHTS_PX[0] <= guess <= _HEIGHTS_PX[1]:
            heights.append(guess)
    return heights
