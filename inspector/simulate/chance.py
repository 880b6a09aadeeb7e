"""The random draws that the simulator is made of."""

import math
from collections.abc import Sequence
from functools import cache
from typing import TypeVar

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from inspector.files.images import Pixels

Item = TypeVar("Item")
Places = NDArray[np.complex128]
"""Points as x + iy, with y running down, so that a turn is a product."""

_BANK_SIZE = 1 << 22
"""Room for a colour frame of 1280x720 at a million different offsets."""
_BANK_MEAN, _BANK_DEVIATION = 128, 28


def pick(items: Sequence[Item], rng: Generator) -> Item:
    return items[int(rng.integers(len(items)))]


def shuffled(items: Sequence[Item], rng: Generator) -> list[Item]:
    return [items[place] for place in rng.permutation(len(items)).tolist()]


def branch(rng: Generator) -> Generator:
    """A generator whose use, however much, leaves the draws of its parent as they would be."""
    return np.random.default_rng(rng.integers(1 << 63))


def either_way(least: float, most: float, rng: Generator) -> float:
    """A size between the two, with a random sign."""
    return rng.uniform(least, most) * pick((-1, 1), rng)


def direction(rng: Generator) -> complex:
    return complex(np.exp(1j * rng.uniform(0, math.tau)))


def errors(count: int, deviation: float, rng: Generator) -> Places:
    """Normal errors each way, without the far tails that would make a good print arguable."""
    across, down = rng.standard_normal((2, count)).clip(-2.5, 2.5) * deviation
    return np.asarray(across + 1j * down)


def white_noise(shape: tuple[int, ...], rng: Generator) -> Pixels:
    """Normal noise about mid grey, cut from a bank, which is far quicker than drawing it."""
    size = math.prod(shape)
    bank = _bank() if size < _BANK_SIZE else np.resize(_bank(), size + _BANK_SIZE)
    start = rng.integers(len(bank) - size)
    return bank[start : start + size].reshape(shape)


def with_noise(pixels: Pixels, noise: Pixels, deviation: float) -> Pixels:
    """Adds `white_noise`, or a stretched copy of it, at a deviation in grey levels."""
    weight = deviation / _BANK_DEVIATION
    return np.asarray(cv2.addWeighted(pixels, 1, noise, weight, -_BANK_MEAN * weight))


@cache
def _bank() -> Pixels:
    normal = np.random.default_rng(0).standard_normal(_BANK_SIZE, dtype=np.float32)
    return np.asarray((normal * _BANK_DEVIATION + _BANK_MEAN).round().clip(0, 255), np.uint8)
