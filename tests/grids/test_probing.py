import numpy as np
import pytest

from inspector.grids.probing import reconsider


@pytest.mark.parametrize(
    ("shade", "there"), [(0, 0), (160, 0), (170, 0), (185, 0.5), (199, 0.97), (201, 1), (255, 1)]
)
def test_a_dot_with_no_ridge_goes_from_lost_to_merged_by_degrees(shade, there):
    dot = np.float32([[2], [2], [0.9], [0], [0]])
    merged, in_part = reconsider(np.full((16, 16), shade, np.uint8), 4, dot, (70, 130, 200), 0.78)
    assert merged[0] + in_part[0] == pytest.approx(there, abs=0.01)
