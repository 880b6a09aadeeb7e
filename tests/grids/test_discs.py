import cv2
import numpy as np
import pytest

from inspector.grids.discs import largest_discs

LEVEL = np.array([127], np.float32)


def ellipse(centre, across, down):
    fine = np.zeros((320, 320), np.uint8)
    middle = round(8 * centre.real + 3.5), round(8 * centre.imag + 3.5)
    cv2.ellipse(fine, middle, (round(8 * across), round(8 * down)), 0, 0, 360, 255, cv2.FILLED)
    return cv2.resize(fine, (40, 40), interpolation=cv2.INTER_AREA)


def largest(dark, middle=20 + 20j, reach=10 + 10j, circle=1 + 1j, least=0.0):
    boxes = np.array([middle]), np.array([reach])
    radii, centres = largest_discs(dark, LEVEL, *boxes, circle, least)
    return radii[0], centres[0]


@pytest.mark.parametrize("radius", [2.0, 2.75, 5.5])
def test_a_disc_is_measured_between_samples(radius):
    found, centre = largest(ellipse(18.5 + 21j, radius, radius))
    assert found == pytest.approx(radius, abs=0.25)
    assert centre == pytest.approx(18.5 + 21j, abs=0.5)


def test_a_stroke_is_as_broad_as_its_narrow_way_unless_circles_are_stretched_too():
    dark = ellipse(20 + 20j, 6, 3)
    assert largest(dark)[0] == pytest.approx(3, abs=0.2)
    assert largest(dark, circle=1 + 0.5j)[0] == pytest.approx(6, abs=0.3)


def test_ink_that_is_outside_the_box_or_under_the_least_radius_is_not_reported():
    assert largest(ellipse(5 + 5j, 3, 3))[0] == 0
    assert largest(ellipse(20 + 20j, 3, 3), least=4.0)[0] == 4


def test_a_box_may_overhang_a_picture_that_is_all_ink():
    found, _ = largest(np.full((9, 9), 255, np.uint8), middle=4 + 4j, reach=50 + 50j)
    assert found == pytest.approx(4, abs=0.2)
