"""Answers Modbus TCP requests on the spot. pymodbus frames, parses and checks them.

Its own server takes five turns of an event loop for each, which is dear at a PLC's rate of asking.
"""

from collections.abc import Coroutine
from typing import Any, Protocol, cast

from pymodbus.constants import ExcCodes
from pymodbus.datastore import ModbusServerContext
from pymodbus.exceptions import ModbusIOException
from pymodbus.framer import FramerSocket
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU

REGISTER_FUNCTIONS = {3, 4, 6, 16, 23}


class Registers(Protocol):
    def read(self, address: int, count: int) -> list[int] | None:
        """None if any of them does not exist."""

    def write(self, address: int, values: list[int]) -> bool:
        """False, with nothing written, if any of them may not be."""


class Requests:
    """Those of one connection."""

    def __init__(self, registers: Registers) -> None:
        self._framer = FramerSocket(DecodePDU(is_server=True))
        self._store = cast(ModbusServerContext, _Store(registers))
        self._unread = b""

    def answer(self, received: bytes) -> bytes:
        """To each request that these bytes complete."""
        answers, self._unread = b"", self._unread + received
        while self._unread:
            used, unit, transaction, request = self._framer.decode(self._unread)
            if not used:
                break
            self._unread = self._unread[used:]
            if request:
                response = self._respond(request, unit)
                response.dev_id, response.transaction_id = unit, transaction
                answers += self._framer.buildFrame(response)
        if len(self._unread) > self._framer.MAX_SIZE:  # No request is so long.
            self._unread = b""
        return answers

    def _respond(self, request: bytes, unit: int) -> ModbusPDU:
        try:
            parsed = self._framer.decoder.decode(request)
        except ModbusIOException:
            return ExceptionResponse(request[0], ExcCodes.ILLEGAL_FUNCTION)
        return _at_once(parsed.datastore_update(self._store, unit))


class _Store:
    """Registers, by the names that pymodbus calls."""

    def __init__(self, registers: Registers) -> None:
        self._registers = registers

    async def async_getValues(  # noqa: N802
        self, _unit: int, function: int, address: int, count: int = 1
    ) -> list[int] | ExcCodes:
        if function not in REGISTER_FUNCTIONS:
            return ExcCodes.ILLEGAL_FUNCTION
        return self._registers.read(address, count) or ExcCodes.ILLEGAL_ADDRESS

    async def async_setValues(  # noqa: N802
        self, _unit: int, function: int, address: int, values: list[int]
    ) -> ExcCodes | None:
        if function not in REGISTER_FUNCTIONS:
            return ExcCodes.ILLEGAL_FUNCTION
        return None if self._registers.write(address, values) else ExcCodes.ILLEGAL_ADDRESS


def _at_once(work: Coroutine[Any, Any, ModbusPDU]) -> ModbusPDU:
    """Nothing in the store waits, so the first step is the last."""
    try:
        work.send(None)
    except StopIteration as done:
        return cast(ModbusPDU, done.value)
    raise RuntimeError("pymodbus waited in the middle of a request")
