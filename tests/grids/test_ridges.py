import cv2
import numpy as np
import pytest

from inspector.grids.ridges import DARKNESS, LENGTH, X, Y, ridge_marks


def smoothed(canvas):
    return cv2.GaussianBlur(canvas, (0, 0), 1.1)


def test_a_dot_is_about_one_dot_of_marks_about_its_middle():
    marks = ridge_marks(smoothed(cv2.circle(np.zeros((20, 30), np.uint8), (14, 9), 1, 255)), 10, 4)
    middle = np.average(marks[[X, Y]], axis=1, weights=marks[LENGTH])
    np.testing.assert_allclose(middle, (14 / 4, 9 / 4), atol=0.05)
    assert marks[LENGTH].sum() == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize("end", [(45, 25), (25, 45), (45, 45), (45, 5)])
def test_a_stroke_is_as_long_as_its_marks_whichever_way_it_runs(end):
    start = 50 - end[0], 50 - end[1]
    dark = smoothed(cv2.line(np.zeros((51, 51), np.uint8), start, end, 255))
    marks = ridge_marks(dark, 10, 4)
    assert marks[LENGTH].sum() == pytest.approx(np.hypot(*np.subtract(end, start)) / 4, rel=0.15)
    assert marks[DARKNESS].max() == dark.max()


def test_ink_at_one_side_makes_no_mark_at_the_other():
    dark = np.zeros((12, 16), np.uint8)
    dark[:, 0] = dark[:, -1] = 200
    assert ridge_marks(dark, 10, 4).shape == (4, 0)


@pytest.mark.parametrize("shape", [(1, 1), (2, 9), (9, 2), (3, 3)])
def test_a_tiny_blank_picture_has_no_marks(shape):
    assert ridge_marks(np.zeros(shape, np.uint8), 1, 4).shape == (4, 0)
