"""Finds the patches of a frame that look like print: fine marks that run in every direction."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce

import cv2
import numpy as np
from numpy.typing import NDArray

from inspector.config.search import Search
from inspector.grids.texture import CELL, cornerness, gradient_moments, grow_patches, inked_places
from inspector.vision.ink import COLOURS, Channel, Ink, Picture, Scene, square, under

_WIDEST_INK_PX = 7
"""At the right reduction, dots and strokes are narrower than this."""
_PITCH_AFTER_REDUCTION_PX = 1.15
"""Characters still show their strokes at this pitch."""
_MOST_PIXELS = (400_000, 1_600_000)
"""Whole, and once reduced. The finest print still shows in a frame of half the size."""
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
    """Ink that may be a code. Most are never looked at, so its pixels are gathered on demand."""

    promise: float
    """Stronger and larger patches are tried first."""
    reduction: int
    _scene: Scene
    _light: bool
    _marks: dict[Channel, Picture]
    _strongest: Picture
    _labels: NDArray[np.int8]
    _label: int

    @cached_property
    def _inked(self) -> tuple[complex, NDArray[np.complex64]]:
        return inked_places(self._strongest, self._labels, self._label)

    @property
    def centre(self) -> complex:
        return self._scene.to_frame(self._inked[0], self.reduction)

    @property
    def places(self) -> NDArray[np.complex64]:
        """The inked pixels of the reduced frame, from the centre."""
        return self._inked[1]

    @property
    def searchable(self) -> bool:
        return len(self.places) >= _FEWEST_CELLS and self._scene.in_region(self.centre)

    @cached_property
    def ink(self) -> Ink:
        def clarity(channel: Channel) -> float:
            shown = under(self._marks[channel], self._inked[0] + self.places).mean()
            return float(shown * (_COLOUR_ADVANTAGE if channel == "grey" else 1))

        first, *others = self._marks
        return Ink(max(self._marks, key=clarity) if others else first, self._light)


def locate(scene: Scene, search: Search) -> list[Patch]:
    """Every patch that the search allows, the most promising first."""
    polarities = {"dark": (False,), "light": (True,), "any": (False, True)}[search.ink]
    patches = [
        patch
        for reduction in _reductions(scene, search)
        for light in polarities
        for patch in _patches(scene, _channels(scene, search), light, reduction)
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
    useful = [r for r in powers if _FEWEST_PIXELS <= pixels / r**2 <= _MOST_PIXELS[r > 1]]
    return useful[:4] or powers[:1]


def _patches(
    scene: Scene, channels: tuple[Channel, ...], light: bool, reduction: int
) -> Iterator[Patch]:
    marks = {channel: _fine_marks(scene.plane(channel, reduction), light) for channel in channels}
    strongest = reduce(cv2.max, marks.values())
    moments: Picture = cv2.blur(gradient_moments(strongest), (3, 3))
    texture = cv2.blur(cornerness(moments), (3, 3))
    for labels, label, hill in _hills(texture):
        promise = hill.item(0) * min(hill.item(1), _PROMISING_CELLS) ** 0.5
        yield Patch(promise, reduction, scene, light, marks, strongest, labels, label)


def _hills(texture: Picture) -> Iterator[tuple[NDArray[np.int8], int, NDArray[np.float32]]]:
    """Generous patches, and the cores of any that may have swallowed the artwork beside them."""
    sparse = texture[::4, ::4].flatten()
    sparse.sort()
    raised = texture - sparse[len(sparse) // 2] if texture.size > _CELLS_FOR_GRAIN else texture
    largest = 0.0
    for bridged_cells, share in _GROUPINGS:
        bridged: Picture = cv2.morphologyEx(raised, cv2.MORPH_CLOSE, square(bridged_cells))
        labels, hills = grow_patches(bridged, _LEAST_CORNERNESS, share, _PATCHES_FOR_A_PLANE)
        sizes = hills[:, 1].tolist()
        for label, cells in enumerate(sizes, 1):
            # The core of the strongest patch is nothing new, unless it is much smaller.
            if cells >= _FEWEST_CELLS and not (label == 1 and 0 < largest < 2 * cells):
                yield labels, label, hills[label - 1]
        largest = sizes[0] if sizes else 0


def _fine_marks(plane: Picture, light: bool) -> Picture:
    """Grey levels by which each pixel stands out both from its ground and from the local mean.

    The mean keeps the gaps between dark strokes from passing for light ink.
    """
    hat = cv2.MORPH_TOPHAT if light else cv2.MORPH_BLACKHAT
    mean = cv2.blur(plane, (2 * _WIDEST_INK_PX + 1,) * 2)
    beyond_mean = cv2.subtract(plane, mean) if light else cv2.subtract(mean, plane)
    return cv2.min(cv2.morphologyEx(plane, hat, square(_WIDEST_INK_PX)), beyond_mean)
