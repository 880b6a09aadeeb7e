"""Finds the patches of a frame that look like print: fine marks that run in every direction."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import cv2
import numpy as np
from numpy.typing import NDArray

from inspector.config.search import Search
from inspector.grids.texture import CELL, cornerness, gradient_moments, grow_patches, inked_places
from inspector.vision.ink import COLOURS, Channel, Ink, Picture, Scene, square, under

_WIDEST_INK_PX = 7
"""At the right reduction, dots and strokes are narrower than this."""
_PITCH_AFTER_REDUCTION_PX = 1.6
"""Characters still show their strokes at this pitch."""
_MOST_PIXELS = 600_000
_FEWEST_PIXELS = 4_000
_LEAST_CORNERNESS = 0.6
"""In grey levels: low enough to find a print that is too faint to pass, and to say so."""
_GROUPINGS = ((7, 0.36), (3, 0.58))
"""The cells over which gaps between words and lines are closed, and the share of its strongest
texture down to which a patch reaches."""
_PROMISING_CELLS = 400
_CELLS_FOR_GRAIN = 2000
"""A smaller picture may be all print, so its median says nothing of the surface."""
_PATCHES_FOR_A_PLANE = 12
_FEWEST_CELLS = 20
_COLOUR_ADVANTAGE = 1.25
"""Grey is less noisy than one colour, which must show the ink this much better to be used."""


@dataclass(frozen=True, eq=False)
class Patch:
    """Ink that may be a code."""

    ink: Ink
    centre: complex
    places: NDArray[np.complex64]
    """The inked pixels of the reduced frame, from the centre."""
    reduction: int
    promise: float
    """Stronger and larger patches are tried first."""


def locate(scene: Scene, search: Search) -> list[Patch]:
    """Every patch that the search allows, the most promising first."""
    polarities = {"dark": (False,), "light": (True,), "any": (False, True)}[search.ink]
    patches = [
        patch
        for reduction in _reductions(scene, search)
        for light in polarities
        for patch in _patches(scene, _channels(scene, search), light, reduction)
        if scene.in_region(patch.centre)
    ]
    return sorted(patches, key=lambda patch: -patch.promise)


def _channels(scene: Scene, search: Search) -> tuple[Channel, ...]:
    if not scene.coloured:
        return ("grey",)
    return ("grey", *COLOURS) if search.channel == "auto" else (search.channel,)


def _reductions(scene: Scene, search: Search) -> list[int]:
    powers = [1, 2, 4, 8, 16]
    pixels = scene.size.real * scene.size.imag
    shortest = min(scene.size.real, scene.size.imag)
    powers = [r for r in powers if shortest >= 3 * CELL * r]
    if search.pitch_down_px:
        least, most = (
            max([1] + [r for r in powers if pitch / r >= _PITCH_AFTER_REDUCTION_PX])
            for pitch in search.pitch_down_px
        )
        # A narrow range needs one reduction only.
        narrow = search.pitch_down_px[1] < 1.5 * search.pitch_down_px[0]
        return [r for r in powers if least <= r <= (least if narrow else most)]
    useful = [
        r for r in powers if _FEWEST_PIXELS <= pixels / r**2 <= _MOST_PIXELS * min(r, 2) ** 2 / 1.5
    ]
    return useful[:4] or powers[:1]


def _patches(
    scene: Scene, channels: tuple[Channel, ...], light: bool, reduction: int
) -> Iterator[Patch]:
    inks = {channel: _fine_marks(scene.plane(channel, reduction), light) for channel in channels}
    ink = reduce(cv2.max, inks.values())
    for labels, label, hill in _hills(
        cv2.blur(cornerness(cv2.blur(gradient_moments(ink), (3, 3))), (3, 3))
    ):
        places = inked_places(ink, labels, label, hill[2:])
        if len(places) >= _FEWEST_CELLS:
            middle = complex(places.mean())
            yield Patch(
                Ink(_clearest(inks, places), light),
                scene.to_frame(middle, reduction),
                places - np.complex64(middle),
                reduction,
                float(hill[0] * np.sqrt(min(hill[1], _PROMISING_CELLS))),
            )


def _hills(texture: Picture) -> Iterator[tuple[NDArray[np.int8], int, NDArray[np.float32]]]:
    """Generous patches, and the cores of any that may have swallowed the artwork beside them."""
    grain = float(np.median(texture[::4, ::4])) if texture.size > _CELLS_FOR_GRAIN else 0.0
    generous: list[float] = []
    for bridged_cells, share in _GROUPINGS:
        bridged = cv2.morphologyEx(texture, cv2.MORPH_CLOSE, square(bridged_cells)) - grain
        labels, hills = grow_patches(bridged, _LEAST_CORNERNESS, share, _PATCHES_FOR_A_PLANE)
        for label, hill in enumerate(hills, 1):
            if hill[1] >= _FEWEST_CELLS and not (
                generous and label == 1 and hill[1] > generous[0] / 2
            ):
                yield labels, label, hill
        generous = hills[:, 1].tolist()


def _fine_marks(plane: Picture, light: bool) -> Picture:
    """Grey levels by which each pixel stands out both from its ground and from the local mean.

    The mean keeps the gaps between dark strokes from passing for light ink.
    """
    hat = cv2.MORPH_TOPHAT if light else cv2.MORPH_BLACKHAT
    mean = cv2.blur(plane, (2 * _WIDEST_INK_PX + 1,) * 2)
    beyond_mean = cv2.subtract(plane, mean) if light else cv2.subtract(mean, plane)
    return cv2.min(cv2.morphologyEx(plane, hat, square(_WIDEST_INK_PX)), beyond_mean)


def _clearest(inks: dict[Channel, Picture], places: NDArray[np.complex64]) -> Channel:
    if len(inks) == 1:
        return next(iter(inks))
    return max(
        inks,
        key=lambda c: under(inks[c], places).mean() * (_COLOUR_ADVANTAGE if c == "grey" else 1),
    )
