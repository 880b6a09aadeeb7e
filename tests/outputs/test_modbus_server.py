"""The Modbus server, byte by byte, on loopback."""

import socket
import struct
from contextlib import closing
from unittest.mock import Mock

import pytest

from inspector.config.modbus import ModbusServerSettings
from inspector.errors import InputError
from inspector.outputs.base import Inputs
from inspector.outputs.modbus_server import ModbusServer
from tests.station.process import free_port

READ_VERSION, VERSION = "03 0000 0001", "03 02 0001"


@pytest.fixture
def settings():
    return ModbusServerSettings(role="server", port=free_port())


@pytest.fixture
def plc(settings):
    with closing(ModbusServer(settings)) as server:
        server.start(Mock(Inputs))
        with socket.create_connection((settings.host, settings.port), 60) as connection:
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            yield connection


def framed(words, transaction=1):
    body = bytes.fromhex(words)
    return struct.pack(">3HB", transaction, 0, len(body) + 1, 9) + body


def hears(plc, expected):
    with plc.makefile("rb") as answers:
        return answers.read(len(expected)) == expected


@pytest.mark.parametrize(
    ("asked", "answered"),
    [
        (READ_VERSION, VERSION),
        ("04 0000 0001", "04 02 0001"),
        ("06 0069 0007", "06 0069 0007"),
        ("17 0069 0001 0069 0001 02 0007", "17 02 0007"),
        ("03 0079 0001", "03 02 0000"),
        ("03 0079 0002", "83 02"),
        ("03 000f 0002", "83 02"),
        ("03 0063 0002", "83 02"),
        ("03 0000 0000", "83 03"),
        ("06 0001 0007", "86 02"),
        ("10 0079 0002 04 0001 0001", "90 02"),
        ("05 0064 ff00", "85 01"),
        ("63 0000", "e3 01"),
    ],
)
def test_each_request_gets_the_answer_of_the_standard(plc, asked, answered):
    plc.sendall(framed(asked, 513))
    assert hears(plc, framed(answered, 513))


def test_requests_may_come_in_pieces_or_together(plc):
    for byte in framed(READ_VERSION):
        plc.sendall(bytes([byte]))
    plc.sendall(framed(READ_VERSION, 2) + framed(READ_VERSION, 3))
    assert hears(plc, b"".join(framed(VERSION, number) for number in (1, 2, 3)))


def test_one_that_asks_and_never_listens_is_hung_up_on(plc):
    plc.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
    with pytest.raises(ConnectionError):
        for _ in range(10_000):
            plc.sendall(framed("03 0064 0016") * 1000)


def test_a_port_that_is_taken_is_named(plc, settings):
    with pytest.raises(InputError, match=f"cannot listen for the PLC on .*:{settings.port}"):
        ModbusServer(settings).start(Mock(Inputs))
