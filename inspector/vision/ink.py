"""Parts ink from ground: dark or light, grey or coloured, under uneven light."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import cv2
import numpy as np
from numpy.typing import NDArray

from inspector.config.search import Search
from inspector.errors import InputError
from inspector.files.images import Pixels
from inspector.grids.shading import quartered
from inspector.vision.pose import Places, Pose

Channel = Literal["grey", "red", "green", "blue"]
COLOURS: tuple[Channel, ...] = ("blue", "green", "red")
Picture = NDArray[Any]
"""OpenCV's results, whose element type its stubs do not know."""

_REGION_MARGIN = 0.08
"""Of the region's longer side. A code of unknown size must be seen whole to be measured."""
_MAX_STEP_PX = 1.9
"""A longer step between samples could stride over a small dot."""


@dataclass(frozen=True)
class Ink:
    """How the ink shows."""

    channel: Channel
    light: bool


class Scene:
    """The searched part of one frame. Each reduced copy of it is made once, when first needed."""

    def __init__(self, pixels: Pixels, search: Search) -> None:
        rows, columns = pixels.shape[:2]
        x, y, width, height = self._region = search.region or (0, 0, columns, rows)
        if x >= columns or y >= rows:
            raise InputError(
                f"the search region lies outside this frame of {columns}x{rows} pixels"
            )
        margin = 0 if search.pitch_across_px else round(_REGION_MARGIN * max(width, height))
        left, top = max(x - margin, 0), max(y - margin, 0)
        right, bottom = min(x + width + margin, columns), min(y + height + margin, rows)
        self.expected_at = complex(*(search.expected_at or (x + width / 2, y + height / 2)))
        self.frame_size = complex(columns, rows)
        self.corner = complex(left, top)
        self.size = complex(right - left, bottom - top)
        self.coloured = pixels.ndim == 3
        self._frame, self._part = pixels, (left, top, right - left, bottom - top)
        self._planes: dict[tuple[Channel, int], Picture] = {}

    def in_region(self, place: complex) -> bool:
        x, y, width, height = self._region
        return x <= place.real <= x + width and y <= place.imag <= y + height

    def plane(self, channel: Channel, reduction: int) -> Picture:
        """One channel, smaller by a power of two."""
        channel = channel if self.coloured else "grey"
        if (channel, reduction) not in self._planes:
            self._planes[channel, reduction] = self._reduced(channel, reduction)
        return self._planes[channel, reduction]

    def to_frame(self, place: complex, reduction: int) -> complex:
        return self.corner + (place + 0.5 + 0.5j) * reduction - (0.5 + 0.5j)

    def sample(self, ink: Ink, pose: Pose, size: tuple[int, int], per_pitch: int) -> Picture:
        """The (width, height) samples from the pose's origin on, with the ink always dark.

        They may lie outside the region, since a character too many must be seen there too.
        """
        step_px = math.sqrt(pose.pitch_across_px * pose.pitch_down_px) / per_pitch
        reduction = 2 ** max(math.ceil(math.log2(step_px / _MAX_STEP_PX)), 0)
        across, down = pose.across / per_pitch, pose.down / per_pitch
        if self.size == self.frame_size and (ink.channel, reduction) in self._planes:
            plane, corner = self._planes[ink.channel, reduction], 0j
        elif reduction == 1 and not self.coloured:
            plane, corner = self._frame, 0j
        else:
            sides = size[0] * across, size[1] * down
            plane, corner = self._about(pose.origin, sides, ink.channel, reduction)
        origin = (pose.origin - corner + (0.5 + 0.5j)) / reduction - (0.5 + 0.5j)
        samples = cv2.warpAffine(
            plane,
            Pose(origin, across / reduction, down / reduction).matrix,
            size,
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        )
        return cv2.bitwise_not(samples) if ink.light else samples

    def _reduced(self, channel: Channel, reduction: int) -> Picture:
        left, top, width, height = self._part
        if reduction == 1:
            return _extracted(self._frame[top : top + height, left : left + width], channel)
        if reduction != 4 or (channel, 2) in self._planes or min(width, height) < 4:
            return _halved(self.plane(channel, reduction // 2))
        if self.coloured:
            return quartered(self.plane(channel, 1), 0, 0, width, height)
        return quartered(np.ascontiguousarray(self._frame), *self._part)

    def _about(
        self, start: complex, sides: tuple[complex, complex], channel: Channel, reduction: int
    ) -> tuple[Picture, complex]:
        """Only as much of a reduced frame as holds a parallelogram, and its first pixel."""
        (one, other), (rows, columns) = sides, self._frame.shape[:2]
        left, right = _spanned(start.real, one.real, other.real, reduction, columns)
        top, bottom = _spanned(start.imag, one.imag, other.imag, reduction, rows)
        plane = _extracted(self._frame[top:bottom, left:right], channel)
        for _ in range(reduction.bit_length() - 1):
            plane = _halved(plane)
        return plane, complex(left, top)


def _spanned(start: float, one: float, other: float, spare: int, side: int) -> tuple[int, int]:
    """The pixels that two steps can reach, with some to spare. It is never empty."""
    low = int(start + min(one, 0) + min(other, 0)) - spare
    high = int(start + max(one, 0) + max(other, 0)) + 2 * spare
    return max(min(low, side - spare), 0), max(high, spare)


def _extracted(pixels: Pixels, channel: Channel) -> Picture:
    if pixels.ndim == 2:
        return pixels
    if channel == "grey":
        return cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY)
    return cv2.extractChannel(pixels, COLOURS.index(channel))


def _halved(plane: Picture) -> Picture:
    height, width = plane.shape[0] // 2, plane.shape[1] // 2
    if not height or not width:
        return plane
    even = plane[: 2 * height, : 2 * width]
    return cv2.resize(even, (width, height), interpolation=cv2.INTER_AREA)


@cache
def square(side: int) -> Picture:
    return np.ones((side, side), np.uint8)


def ground_of(samples: Picture, widest_ink: int) -> Picture:
    """The picture with every dark thing narrower than `widest_ink` samples lifted off it."""
    return cv2.morphologyEx(samples, cv2.MORPH_CLOSE, square(widest_ink | 1))


def under(picture: Picture, places: Places) -> Picture:
    """The nearest pixel to each place."""
    rows, columns = (np.rint(part).astype(int) for part in (places.imag, places.real))
    return np.asarray(
        picture[rows.clip(0, picture.shape[0] - 1), columns.clip(0, picture.shape[1] - 1)]
    )
