"""Where a grid of dots lies in the frame. Places are complex numbers: x + y·j, with y down."""

import cmath
import math
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Places = NDArray[Any]
"""An array of complex numbers, of either precision."""
Where = TypeVar("Where", complex, Places)


@dataclass(frozen=True)
class Pose:
    """The pixel of the grid's origin, and the pixels of one pitch across and one pitch down."""

    origin: complex
    across: complex
    down: complex

    @classmethod
    def of(
        cls, origin: complex, across_px: float, down_px: float, angle_deg: float, slant_deg: float
    ) -> "Pose":
        turn = cmath.rect(1, math.radians(angle_deg))
        lean = math.tan(math.radians(slant_deg))
        return cls(origin, across_px * turn, down_px * (1j - lean) * turn)

    @property
    def pitch_across_px(self) -> float:
        return abs(self.across)

    @property
    def pitch_down_px(self) -> float:
        return (self.down / self.across).imag * abs(self.across)

    @property
    def angle_deg(self) -> float:
        return math.degrees(cmath.phase(self.across))

    @property
    def slant_deg(self) -> float:
        return math.degrees(cmath.phase(self.down / self.across)) - 90

    @property
    def matrix(self) -> NDArray[np.float64]:
        """From the grid to the frame, as OpenCV takes it."""
        columns = self.across, self.down, self.origin
        return np.array([[each.real for each in columns], [each.imag for each in columns]])

    def to_frame(self, places: Where) -> Where:
        pixels: Where = self.origin + places.real * self.across + places.imag * self.down
        return pixels

    def to_grid(self, pixels: Where) -> Where:
        level, down = (pixels - self.origin) / self.across, self.down / self.across
        rows = level.imag / down.imag
        places: Where = level.real - rows * down.real + 1j * rows
        return places

    def moved(self, origin: complex, across: complex = 1, down: complex = 1j) -> "Pose":
        """The pose of another grid, given in this one's pitches."""
        return Pose(
            self.to_frame(origin),
            self.to_frame(across) - self.origin,
            self.to_frame(down) - self.origin,
        )
