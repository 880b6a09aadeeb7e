"""What helps an OCR engine: the code cut out, upright, on an even ground, its dots joined."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from inspector.files.images import Pixels
from inspector.vision.verdict import Verdict

_CHARACTER_PX = 32
"""The height at which both engines were trained, near enough."""
_CLEARANCE_PX = 5
_BORDER_PX = 8
_GROUND = np.ones((17, 17), np.uint8)
"""Wider than any stroke."""


@dataclass(frozen=True, eq=False)
class Place:
    """Where a code is. The engines are told this for nothing."""

    axes: NDArray[np.float64]
    """(2, 2): from upright pixels to the frame's."""
    lines: tuple[NDArray[np.float64], ...]
    """Each (2, 2): a line's least and greatest corner, in upright pixels."""

    @classmethod
    def of(cls, verdict: Verdict, spare_characters: float) -> "Place | None":
        """With room at each end, in which an engine can see a character too many."""
        if not verdict.characters or not verdict.measures:
            return None
        corners = np.array([character.corners for character in verdict.characters])
        across, down = (np.median(corners[:, n] - corners[:, 0], axis=0) for n in (1, 3))
        aspect = verdict.measures.pitch_across_px / verdict.measures.pitch_down_px
        across *= aspect * np.linalg.norm(down) / np.linalg.norm(across)
        axes = np.column_stack([across, down]) / _CHARACTER_PX
        upright = corners @ np.linalg.inv(axes).T
        numbers = np.array([character.line for character in verdict.characters])
        room = np.array([spare_characters * _CHARACTER_PX, 0]) + _CLEARANCE_PX
        lines = (upright[numbers == number].reshape(-1, 2) for number in np.unique(numbers))
        return cls(axes, tuple(np.array([p.min(0) - room, p.max(0) + room]) for p in lines))

    def moved(self, shift_px: NDArray[np.float64]) -> "Place":
        shift = np.linalg.solve(self.axes, shift_px)
        return replace(self, lines=tuple(line + shift for line in self.lines))


@dataclass(frozen=True)
class Preparation:
    by_line: bool
    thicken_px: int
    blur_px: float

    def __str__(self) -> str:
        cut = "each line" if self.by_line else "whole code"
        return f"{cut}, thickened {self.thicken_px} px, blurred {self.blur_px:g} px"

    def crops(self, pixels: Pixels, place: Place) -> list[Pixels]:
        corners = np.concatenate(place.lines)
        boxes = place.lines if self.by_line else [np.array([corners.min(0), corners.max(0)])]
        return [self._clean(_cut(pixels, place.axes, box)) for box in boxes]

    def _clean(self, crop: Pixels) -> Pixels:
        ink = cv2.dilate(_ink(crop), np.ones((self.thicken_px + 1,) * 2, np.uint8))
        ink = cv2.GaussianBlur(ink, (0, 0), self.blur_px)
        ink = cv2.normalize(cv2.subtract(ink, float(np.median(ink))), None, 0, 255, cv2.NORM_MINMAX)
        return ~np.pad(ink, _BORDER_PX)


def _ink(crop: Pixels) -> Pixels:
    """How far each pixel stands out from its ground, in the clearest channel and either way."""
    grey = max(cv2.split(crop), key=np.std)
    detail = grey.astype(np.float32) - cv2.medianBlur(grey, _CHARACTER_PX - 1)
    return cv2.morphologyEx(grey if detail.mean() < 0 else ~grey, cv2.MORPH_BLACKHAT, _GROUND)


def _cut(pixels: Pixels, axes: NDArray[np.float64], box: NDArray[np.float64]) -> Pixels:
    """Sampled at twice the size and then reduced, so that no dot falls between samples."""
    size = np.ceil(box[1] - box[0]).astype(int)
    large = cv2.warpAffine(
        pixels,
        np.column_stack([axes / 2, axes @ box[0]]),
        (2 * size).tolist(),
        flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
        borderMode=cv2.BORDER_REPLICATE,
    )
    return cv2.resize(large, size.tolist(), interpolation=cv2.INTER_AREA)
