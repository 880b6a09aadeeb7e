"""Where products stand in the frame."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from inspector.simulate.chance import Places, pick
from inspector.simulate.drops import NO_CHARACTER, Drops
from inspector.simulate.flight import Path, bounds
from inspector.simulate.proof import Proof
from inspector.simulate.setup import Setup

PACK_MARGIN = 10.0
"""Pitches of bare pack around a code: room for an extra character or a second print."""
EDGE_MARGIN = 2.0
"""A good code stays this many pitches inside the frame."""
_CUT_DEPTH = EDGE_MARGIN + 4
"""Pitches beyond that at which most of the last character is out of view."""
_NEIGHBOUR_FURTHER = 1.4
"""The neighbour is at least this many times as far from the expected place as the product."""


@dataclass(frozen=True)
class Stage:
    """One frame, in pixels."""

    size: tuple[int, int]
    place: complex
    """Where the code's centre belongs."""
    view: tuple[complex, complex]
    """The corners of the part of the frame that a good code stays in."""
    half_seen: complex
    """Half the width and height of the box around the turned code."""
    half_code: complex
    """Half the upright code's length and height."""
    belt: complex
    """From one product to the next."""

    @classmethod
    def around(cls, proof: Proof, path: Path) -> "Stage":
        setup, upright = proof.setup, path.upright(proof.drops.at)
        half_code, half_seen = _reach(upright), _reach(upright * path.turn)
        half_pack = half_seen + PACK_MARGIN * setup.pitch_px * (1 + 1j)
        if setup.surface in ("can_end", "cap"):
            half_pack = round_radius_px(half_code, setup) * (1 + 1j)
        belt = _belt(half_pack, setup)
        size = setup.frame_px or _fitted_frame(half_pack, half_seen, belt, setup)
        left, top, width, height = setup.region_px or (0, 0, *size)
        corner, far_corner = complex(left, top), complex(left + width, top + height)
        place = complex(*setup.place_px) if setup.place_px else (corner + far_corner) / 2
        margin = EDGE_MARGIN * setup.pitch_px * (1 + 1j)
        return cls(size, place, (corner + margin, far_corner - margin), half_seen, half_code, belt)

    @property
    def play_px(self) -> float:
        """How far the code could move each way and stay in view. Below 0 it does not fit."""
        spare = (self.view[1] - self.view[0]) / 2 - self.half_seen
        return min(spare.real, spare.imag)

    def arrival(self, drops: Drops, setup: Setup, rng: Generator) -> complex:
        """The centre of one product's code. Its ink is in view, an extra character's included."""
        first, last = bounds(np.append(drops.at, (-self.half_seen, self.half_seen)))
        low, high = self.view[0] - first, self.view[1] - last
        wanted = self.place + complex(*rng.uniform(-1, 1, 2)) * setup.wander_px
        x, y = (
            _between(wanted.real, low.real, high.real),
            _between(wanted.imag, low.imag, high.imag),
        )
        until_cut = high.real - self.place.real + setup.wander_px + _CUT_DEPTH * setup.pitch_px
        return complex(x + setup.drift * until_cut, y)

    def neighbour(self, centre: complex, setup: Setup, rng: Generator) -> complex:
        """The centre of the next product's code, when this one's is at `centre`."""
        along = self.belt / abs(self.belt) * pick((-1, 1), rng)
        beside = self.place + ((centre - self.place) / along).real * along
        least = _NEIGHBOUR_FURTHER * abs(centre - self.place) + abs(beside - self.place)
        return beside + along * max(abs(self.belt), least)

    def cutting(self, proof: Proof, drops: Drops, centre: complex, rng: Generator) -> complex:
        """A centre at which an edge of the frame takes half a letter or digit, or more."""
        across_belt = 1j * self.belt / abs(self.belt)
        ways = (across_belt, -across_belt) if proof.setup.neighbour else (1, -1, 1j, -1j)
        outwards = complex(pick(ways, rng))
        reach = ((drops.at + centre) / outwards).real
        numbers = proof.legible(rng) or range(len(proof.characters))
        halved = max(np.median(reach[drops.owner == number]) for number in numbers)
        cut = halved - proof.setup.dot_px / 2 - rng.random() ** 2 * 0.25 * np.ptp(reach)
        edge = max(0.0, (complex(*self.size) / outwards).real)
        return complex(centre + (edge - cut) * outwards)

    def cut_characters(self, drops: Drops) -> list[int]:
        """The numbers of those with a drop outside the frame."""
        (width, height), x, y = self.size, drops.at.real, drops.at.imag
        outside = (x < 0) | (x >= width) | (y < 0) | (y >= height)
        return list(set(drops.owner[outside].tolist()) - {NO_CHARACTER})


def round_radius_px(half_code: complex, setup: Setup) -> float:
    """The radius of the flat middle of a cap or can end."""
    return abs(half_code) + PACK_MARGIN * setup.pitch_px


def _between(value: float, low: float, high: float) -> float:
    return min(max(value, low), high) if low <= high else (low + high) / 2


def _reach(at: Places) -> complex:
    low, high = bounds(at)
    return complex(max(-low.real, high.real), max(-low.imag, high.imag))


def _belt(half_pack: complex, setup: Setup) -> complex:
    """Packs nearly touch, and a long pack travels broadside."""
    gap = 4 * setup.pitch_px
    if half_pack.real <= half_pack.imag:
        return complex(2 * half_pack.real + gap, 0)
    return complex(0, 2 * half_pack.imag + gap)


def _fitted_frame(
    half_pack: complex, half_seen: complex, belt: complex, setup: Setup
) -> tuple[int, int]:
    half = half_pack + setup.wander_px * (1 + 1j)
    if setup.surface != "flat":
        half += 3 * setup.pitch_px * (1 + 1j)
    if setup.neighbour:
        far = belt + half_seen + (setup.wander_px + EDGE_MARGIN * setup.pitch_px) * (1 + 1j)
        half = complex(max(half.real, far.real), max(half.imag, far.imag))
    return 8 * math.ceil(half.real / 4), 8 * math.ceil(half.imag / 4)
