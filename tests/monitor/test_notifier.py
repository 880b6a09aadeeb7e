import socket
import uuid
from contextlib import suppress

import pytest

from inspector.monitor.systemd import Notifier


@pytest.fixture(params=["path", "abstract"])
def systemd(request, tmp_path_factory):
    """The variables that systemd would set, and a function that gives what it has been told."""
    path = str(tmp_path_factory.mktemp("sd") / "notify")
    address = path if request.param == "path" else f"@{uuid.uuid4()}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(address.replace("@", "\0"))

        def told():
            messages = []
            with suppress(BlockingIOError):
                while True:
                    messages.append(listener.recv(100, socket.MSG_DONTWAIT).decode())
            return messages

        yield {"NOTIFY_SOCKET": address, "WATCHDOG_USEC": "4000000"}, told


def test_the_life_of_a_service(systemd):
    environ, told = systemd
    notifier = Notifier(environ, lambda: 12.5)
    notifier.ready()
    notifier.reloading()
    notifier.stopping()
    assert told() == ["READY=1", "RELOADING=1\nMONOTONIC_USEC=12500000", "STOPPING=1"]


def test_the_watchdog_is_fed_four_times_a_timeout(systemd):
    environ, told = systemd
    now_s = 0.0
    notifier = Notifier(environ, lambda: now_s)
    for turn in range(400):
        now_s = turn / 100
        notifier.feed()
    assert told() == ["WATCHDOG=1"] * 4


def test_a_systemd_that_does_not_read_is_logged_and_not_waited_for(systemd, caplog):
    notifier = Notifier(systemd[0])
    for _ in range(2000):
        notifier.ready()
    assert "cannot notify systemd" in caplog.text


def test_outside_systemd_nothing_happens(caplog):
    notifier = Notifier({})
    notifier.ready()
    notifier.feed()
    assert not caplog.records
