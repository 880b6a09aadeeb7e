"""Other work waits for the gap after a product."""

from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

import pytest

from inspector.station import lull as module
from inspector.station.lull import Lull

GLANCE_S = 0.2


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr(module, "LONGEST_WAIT_S", 60)
    return Lull()


def test_each_gap_lets_one_piece_of_work_start(patient):
    patient.begin()
    with ThreadPoolExecutor(2) as pool:
        waiting = {pool.submit(patient.wait) for _ in range(2)}
        while waiting:
            assert not wait(waiting, GLANCE_S).done
            patient.begin()
            started, waiting = wait(waiting, 30, FIRST_COMPLETED)
            assert len(started) == 1


def test_nothing_waits_for_an_idle_line(patient):
    with ThreadPoolExecutor(1) as pool:
        assert wait([pool.submit(patient.wait)], 30).done


def test_work_goes_ahead_when_no_gap_comes():
    lull = Lull()
    lull.begin()
    with ThreadPoolExecutor(1) as pool:
        assert wait([pool.submit(lull.wait)], 30).done
