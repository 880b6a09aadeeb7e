import cv2
import numpy as np
import pytest

from inspector.fonts.catalogue import load_font
from inspector.grids import ridges
from inspector.grids.cells import upright_cells
from inspector.grids.fitting import EXTRA, MISSING, TOTAL, fit_shapes
from inspector.vision.typeface import Typeface

TYPEFACE = Typeface(load_font("5x7"))


def dots_of(character):
    return TYPEFACE.shapes[TYPEFACE.numbers[character][0]].must


def fitted(character, dots):
    marks = np.array([dots.real, dots.imag, np.ones(len(dots)), np.ones(len(dots))], np.float32)
    firsts, tries = np.int32([0, len(dots)]), np.int32([[0, TYPEFACE.numbers[character][0]]])
    start = upright_cells(np.zeros(1, complex)), np.zeros(1, np.complex64)
    cells, costs = fit_shapes(marks, firsts, TYPEFACE.table, tries, *start)
    return complex(*cells[0, :, 0]), costs[0]


@pytest.mark.parametrize("character", "0258AKM")
def test_a_shifted_character_is_found_and_costs_nothing(character):
    shift, costs = fitted(character, dots_of(character) + (0.3 - 0.25j))
    assert shift == pytest.approx(0.3 - 0.25j, abs=0.06)
    assert costs[TOTAL] < 0.05


def test_lost_and_extra_dots_cost_about_one_each():
    _, costs = fitted("H", np.append(dots_of("H")[2:], -3j))
    assert (costs[MISSING], costs[EXTRA]) == pytest.approx((2, 1), abs=0.35)


def test_a_dot_and_a_pitch_of_stroke_are_each_about_one_mark_long():
    dark = np.zeros((40, 80), np.uint8)
    cv2.circle(dark, (12, 20), 1, 255, cv2.FILLED)
    cv2.line(dark, (30, 12), (70, 12), 255, 2)
    marks = ridges.ridge_marks(cv2.GaussianBlur(dark, (5, 5), 1.1), 30, 4)
    dot, stroke = marks[:, marks[ridges.X] < 5], marks[:, marks[ridges.X] > 5]
    assert dot[:2].mean(axis=1) == pytest.approx((3, 5), abs=0.1)
    assert stroke[ridges.Y] == pytest.approx(3, abs=0.3)
    assert dot[ridges.LENGTH].sum() == pytest.approx(1, abs=0.3)
    assert stroke[ridges.LENGTH].sum() == pytest.approx(11, abs=1.5)
