"""A good neighbour never vouches for a bad product."""

import numpy as np
import pytest

from inspector.config.job import job_for_text
from inspector.message.code import Code
from inspector.vision.verifier import Verifier
from tests.vision.drawn import GROUND, dots_of, printed, sized_verifier

TEXT = "MFG 06-29|L0J123"
PACK_PX = 470, 200
SIDES = {"left": (-1, 0), "right": (1, 0), "above": (0, -1), "below": (0, 1)}
BAD = {
    "wrong digit": dots_of("MFG 06-28|L0J123"),
    "no first line": dots_of("         |L0J123"),
    "no second line": dots_of("MFG 06-29| "),
    "scattered": np.random.default_rng(1).random(dots_of(TEXT).shape) < 0.25,
    "no print": dots_of(" "),
}


def two_packs(own, other, side):
    """On a dark belt, with this product in the middle of the frame."""
    pixels = np.full((3 * PACK_PX[1] + 40, 3 * PACK_PX[0] + 40), 70, np.uint8)
    for dots, step in ((own, (0, 0)), (other, SIDES[side])):
        left, top = (np.add(step, 1) * np.add(PACK_PX, 20)).tolist()
        pixels[top : top + PACK_PX[1], left : left + PACK_PX[0]] = GROUND
        printed(dots, on=pixels, at=(left + 55, top + 50))
    return pixels


def passes(pixels):
    return Verifier(job_for_text(TEXT)).verify(pixels, [Code.literal(TEXT)]).passed


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("fault", BAD)
def test_only_the_product_in_the_middle_is_judged(fault, side):
    assert not passes(two_packs(BAD[fault], dots_of(TEXT), side))
    assert passes(two_packs(dots_of(TEXT), BAD[fault], side))


def test_a_ruined_print_with_the_outline_of_the_code_is_judged_though_no_edge_parts_it():
    pixels = printed(dots_of(TEXT), on=np.full((640, 640), GROUND, np.uint8), at=(140, 50))
    verifier, codes = sized_verifier(TEXT), [Code.literal(TEXT)]
    assert verifier.verify(pixels, codes).passed
    printed(np.random.default_rng(2).random(dots_of(TEXT).shape) < 0.4, on=pixels, at=(140, 270))
    assert not verifier.verify(pixels, codes).passed
