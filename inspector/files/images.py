"""Reads pictures."""

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]
"""A frame: (height, width) grey, or (height, width, 3) in OpenCV's blue, green, red order."""
