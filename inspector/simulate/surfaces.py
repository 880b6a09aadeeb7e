"""Packs and what lies behind them, before there is any ink."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np
from numpy.random import Generator

from inspector.files.images import Pixels
from inspector.simulate.chance import pick, white_noise, with_noise
from inspector.simulate.setup import Colour, Setup, Surface
from inspector.simulate.staging import PACK_MARGIN, round_radius_px

_WORDS = ("KEEP COOL", "Net 330 ml", "BEST BEFORE: SEE BASE", "Serves 4", "recycle me", "500 g e")
_DARKNESS = 22
_ARTWORK_CLEARANCE = 4.0
"""Pitches between a code and the artwork above or below it."""


@dataclass(frozen=True)
class Pack:
    """One product in the frame. Its own coordinates are upright pixels about its code's centre."""

    centre: complex
    turn: complex
    half_code: complex

    def fill(self, pixels: Pixels, corner: complex, opposite: complex, colour: Colour) -> None:
        """Paints a rectangle."""
        a, b = corner, opposite
        box = np.array([a, complex(b.real, a.imag), b, complex(a.real, b.imag)])
        at = box * self.turn + self.centre
        outline = np.column_stack([at.real, at.imag]).round().astype(np.int32)
        cv2.fillConvexPoly(pixels, outline, colour, cv2.LINE_AA)

    def ring(self, pixels: Pixels, radius: float, colour: Colour, width: float) -> None:
        """Paints a ring, or with no width a disc."""
        centre = round(self.centre.real), round(self.centre.imag)
        cv2.circle(pixels, centre, round(radius), colour, math.ceil(width) or cv2.FILLED)

    def placed(self, upright: Pixels, corner: complex, like: Pixels, border: int) -> Pixels:
        """An upright picture with its top left at `corner`, as it lies in the frame."""
        origin, turn = corner * self.turn + self.centre, self.turn
        matrix = np.array(
            [[turn.real, -turn.imag, origin.real], [turn.imag, turn.real, origin.imag]]
        )
        return np.asarray(cv2.warpAffine(upright, matrix, like.shape[1::-1], borderMode=border))


def scene(size: tuple[int, int], packs: list[Pack], setup: Setup, rng: Generator) -> Pixels:
    """The bare packs on their background."""
    width, height = size
    pixels = np.empty((height, width, len(setup.ground)), np.uint8)
    cv2.rectangle(pixels, (0, 0), size, setup.ground, cv2.FILLED)
    if len(setup.ground) == 1:
        pixels = pixels[:, :, 0]
    if setup.surface in ("carton", "cap"):
        _conveyor(pixels, setup, rng)
    elif setup.surface == "can_end":
        pixels[:] = _DARKNESS
    for pack in packs:
        _PAINTERS[setup.surface](pixels, pack, setup)
    # Metal is brushed one way. Card and plastic are mottled.
    cell_width = 24 if setup.surface == "can_end" else 3
    grain = white_noise((height // 3 + 1, width // cell_width + 1), rng)
    return with_noise(pixels, in_every_channel(cv2.resize(grain, size), pixels), setup.grain)


def in_every_channel(grey: np.ndarray, like: Pixels) -> Pixels:
    return np.asarray(grey if like.ndim == 2 else cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR))


def _grey(level: float) -> Colour:
    return (level, level, level)


def _conveyor(pixels: Pixels, setup: Setup, rng: Generator) -> None:
    """A slat chain: plates with interlocking teeth."""
    height, width = pixels.shape[:2]
    fixed = np.random.default_rng(setup.pack_seed)
    level, tooth = fixed.uniform(70, 200), round(setup.pitch_px * fixed.uniform(4, 7))
    cv2.rectangle(pixels, (0, 0), (width, height), _grey(level), cv2.FILLED)
    steps = np.arange(2 * (height // tooth + 2))
    joint = np.column_stack([steps // 2 % 2 * tooth, (steps + 1) // 2 * tooth])
    lefts = range(-int(rng.integers(3 * tooth)), width, 3 * tooth)
    joints = [(joint + np.array([left, 0])).astype(np.int32) for left in lefts]
    cv2.polylines(pixels, joints, False, _grey(level * 0.35), max(2, tooth // 5))


def _carton(pixels: Pixels, pack: Pack, setup: Setup) -> None:
    half = pack.half_code + PACK_MARGIN * setup.pitch_px * (1 + 1j)
    pack.fill(pixels, -half, half, setup.ground)


def _cap(pixels: Pixels, pack: Pack, setup: Setup) -> None:
    radius = round_radius_px(pack.half_code, setup)
    pack.ring(pixels, radius + setup.pitch_px, setup.ground, 0)
    pack.ring(pixels, radius + setup.pitch_px, _grey(0.6 * min(setup.ground)), setup.pitch_px)


def _can_end(pixels: Pixels, pack: Pack, setup: Setup) -> None:
    """A bright dome inside a groove and a rim."""
    radius, pitch = round_radius_px(pack.half_code, setup), setup.pitch_px
    pack.ring(pixels, radius + 7 * pitch, _grey(75), 0)
    pack.ring(pixels, radius + 4 * pitch, _grey(235), 1.5 * pitch)
    pack.ring(pixels, radius + pitch, _grey(40), 2 * pitch)
    pack.ring(pixels, radius, setup.ground, 0)


def _curved_side(pixels: Pixels, pack: Pack, setup: Setup) -> None:
    """A ribbed bottle, which darkens towards its edges."""
    half_arc = math.radians(setup.wrap_deg or 30)
    radius = max(pack.half_code.real / math.sin(half_arc), 2 * PACK_MARGIN * setup.pitch_px)
    across = np.arange(-radius - 2, radius + 3)
    facing = np.sqrt(np.maximum(0, 1 - (across / radius) ** 2))
    ribs = 1 - 0.02 * (1 + np.sin(across * 2.3 / setup.pitch_px))
    shade = (255 * np.where(facing > 0, (0.45 + 0.55 * facing) * ribs, 0.15)).astype(np.uint8)
    shading = pack.placed(shade[None], complex(across[0], 0), pixels, cv2.BORDER_REPLICATE)
    cv2.multiply(pixels, in_every_channel(shading, pixels), pixels, 1 / 255)


def _artwork(pixels: Pixels, pack: Pack, setup: Setup) -> None:
    """Wording, a bar code or a panel, above the code and below it, as dark as the ink."""
    pitch, length = setup.pitch_px, round(2 * pack.half_code.real + 12 * setup.pitch_px)
    height, gap = round(9 * pitch), round(2 * (pack.half_code.imag + _ARTWORK_CLEARANCE * pitch))
    above, below = (_banner(length, height, setup.pack_seed + side) for side in range(2))
    sheet = np.vstack([above, np.zeros((gap, length), np.uint8), below])
    cover = pack.placed(sheet, -complex(length, len(sheet)) / 2, pixels, cv2.BORDER_CONSTANT)
    weight = (np.array(setup.ink) - setup.ground) / 255
    painted = pixels.reshape(*cover.shape, -1)
    for channel, change in enumerate(weight):
        painted[:, :, channel] = cv2.addWeighted(painted[:, :, channel], 1, cover, change, 0)


@lru_cache(maxsize=8)
def _banner(length: int, height: int, seed: int) -> Pixels:
    rng, banner = np.random.default_rng(seed), np.zeros((height, length), np.uint8)
    kind = pick(("wording", "wording", "panel", "bars"), rng)
    if kind == "bars":
        modules = (rng.random((1, 40)) < 0.5).astype(np.uint8) * 255
        bars = cv2.resize(modules, (length // 2, height), interpolation=cv2.INTER_NEAREST)
        banner[:, : length // 2] = bars
        return np.roll(banner, rng.integers(length // 2), axis=1)
    size = height * rng.uniform(0.45, 0.75)
    scale = cv2.getFontScaleFromHeight(cv2.FONT_HERSHEY_DUPLEX, round(size))
    start = int(rng.integers(length // 3)), round((height + size) / 2 - size / 8)
    stroke = max(1, round(size / 10))
    cv2.putText(banner, pick(_WORDS, rng), start, cv2.FONT_HERSHEY_DUPLEX, scale, (255,), stroke)
    return ~banner if kind == "panel" else banner


_PAINTERS: dict[Surface, Callable[[Pixels, Pack, Setup], None]] = {
    "flat": lambda pixels, pack, setup: None,
    "carton": _carton,
    "cap": _cap,
    "can_end": _can_end,
    "curved_side": _curved_side,
    "artwork": _artwork,
}
