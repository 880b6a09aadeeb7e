from contextlib import ExitStack

import pytest

from inspector.config.http import HttpSettings
from inspector.monitor.service import Monitor
from tests.monitor.standins import TOKEN, StandInStation


@pytest.fixture
def station():
    return StandInStation()


@pytest.fixture
def start_monitor(station, tmp_path):
    with ExitStack() as running:

        def start(data_dir=tmp_path, **settings):
            http = HttpSettings(**{"port": 0, "token": TOKEN, **settings})
            monitor = Monitor(http, station, data_dir, lambda: {"images": 3})
            running.callback(monitor.close)
            monitor.start()
            return monitor

        yield start


@pytest.fixture
def monitor(start_monitor):
    return start_monitor()
