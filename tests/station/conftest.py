from contextlib import closing

import pytest

from tests.rigs.camera.rig import CameraRig
from tests.rigs.wires import Wires
from tests.station.process import StationProcess


@pytest.fixture
def camera():
    with CameraRig(size=(64, 48)) as rig:
        yield rig


@pytest.fixture
def wires():
    with closing(Wires()) as wires:
        yield wires


@pytest.fixture
def make_station(tmp_path):
    """Stations that are killed when the test ends."""
    made = []

    def make(*stand_ins, **settings):
        made.append(StationProcess(tmp_path, stand_ins, **settings))
        return made[-1]

    yield make
    for station in made:
        station.kill()
