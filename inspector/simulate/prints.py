"""Makes one labelled picture of one product."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from inspector.errors import InputError
from inspector.files.images import Pixels
from inspector.fonts.font import Font
from inspector.message.code import Code
from inspector.simulate.choice import random_setup
from inspector.simulate.conditions import CONDITIONS, under
from inspector.simulate.drops import NO_CHARACTER
from inspector.simulate.faults import CUT_OFF, FAULTS, spoil
from inspector.simulate.flight import Path
from inspector.simulate.lost_ink import with_a_harmless_dot_lost
from inspector.simulate.optics import lay_ink, photograph
from inspector.simulate.proof import NoPlaceForFaultError, filled_in, typeset
from inspector.simulate.setup import Setup
from inspector.simulate.staging import Stage
from inspector.simulate.surfaces import Pack, scene
from inspector.simulate.wear import Wear

__all__ = ["CONDITIONS", "FAULTS", "NoPlaceForFaultError", "Print", "make_print", "possible_faults"]


@dataclass(frozen=True)
class Print:
    """A picture, and the truth about it."""

    pixels: Pixels
    expected: Code
    printed: Code
    """The characters that the printer was sent, which a fault may have changed."""
    condition: str
    fault: str | None
    touched: tuple[tuple[int, int], ...]
    """The line and index, in `expected`, of each character that the fault spoilt."""
    setup: Setup
    centre_px: tuple[float, float]


def make_print(
    code: Code,
    font: Font,
    rng: Generator,
    *,
    condition: str = "plain",
    fault: str | None = None,
    setup: Setup | None = None,
    wear: Wear | None = None,
) -> Print:
    """Prints `code` and photographs it. The same state of `rng` gives the same picture.

    The condition is laid over `setup`, or over a random line with a frame fitted to the code.
    Raises `NoPlaceForFaultError` for a fault that is not among the code's `possible_faults`.
    """
    setup = under(condition, setup or random_setup(rng), rng)
    sound = typeset(code, filled_in(code, font, rng), font, wear.on(setup) if wear else setup)
    setup = sound.setup
    path = Path.past(sound, rng)
    stage = Stage.around(sound, path)
    if wear is None and stage.play_px < 0:
        raise InputError(f"{code} does not fit in the frame at a pitch of {setup.pitch_px:.1f} px")

    proof = sound if fault is None else spoil(sound, fault, rng)
    if setup.loses_a_dot:
        proof = with_a_harmless_dot_lost(proof, rng)
    drops, centre = path.landed(proof, rng), stage.arrival(setup, rng)
    if fault == CUT_OFF:
        centre = stage.cutting(proof, drops, centre, rng)
        cut = set(drops.owner[stage.out_of_view(drops.at + centre)].tolist()) - {NO_CHARACTER}
        proof = proof.spoilt(proof.drops, list(cut))

    products = [(centre, drops)]
    if setup.neighbour:
        products.append((stage.neighbour(centre, setup, rng), path.landed(sound, rng)))
    packs = [Pack(at, path.turn, stage.half_code) for at, _ in products]
    pixels = scene(stage.size, packs, setup, rng)
    for at, ink in products:
        lay_ink(pixels, ink.moved(at), setup, rng)
    pixels = photograph(pixels, packs[0], setup, rng)
    centre_px = centre.real, centre.imag
    return Print(pixels, code, proof.printed, condition, fault, proof.touched, setup, centre_px)


def possible_faults(code: Code, font: Font, setup: Setup | None = None) -> tuple[str, ...]:
    """The faults that this code can have: one line cannot lack a line, nor 111 a loop."""
    rng = np.random.default_rng(0)
    proof = typeset(code, filled_in(code, font, rng), font, setup or Setup())

    def possible(fault: str) -> bool:
        try:
            spoil(proof, fault, rng)
        except NoPlaceForFaultError:
            return False
        return True

    return tuple(filter(possible, FAULTS))
