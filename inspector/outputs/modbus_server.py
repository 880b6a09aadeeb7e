"""The station as a Modbus TCP server that a PLC polls."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from ipaddress import IPv6Address, ip_address
from typing import Any

from pymodbus.constants import ExcCodes
from pymodbus.server import ModbusTcpServer
from pymodbus.server.requesthandler import ServerRequestHandler
from pymodbus.simulator import DataType, SimData, SimDevice

from inspector.config.modbus import COMMANDS_AT, STATUS_AT, ModbusServerSettings
from inspector.errors import InputError
from inspector.outputs.base import Inputs
from inspector.outputs.handshake import Handshake
from inspector.outputs.registers import COMMAND_REGISTERS, STATUS_REGISTERS, CommandBlock

log = logging.getLogger(__name__)

ANY_UNIT = 0
REGISTER_FUNCTIONS = {3, 4, 6, 16, 23}
MOST_CONNECTIONS = 16
"""A PLC that loses power leaves its connection behind, so one more closes the least used."""


class ModbusServer(Handshake):
    """Serves the handshake from a thread of its own."""

    def __init__(self, settings: ModbusServerSettings) -> None:
        super().__init__(settings, time.monotonic)
        self._settings = settings
        self._stop: Callable[[], object] | None = None
        self._thread: threading.Thread | None = None

    def start(self, inputs: Inputs) -> None:
        self._inputs = inputs
        listening: Future[bool] = Future()
        self._thread = threading.Thread(
            target=lambda: asyncio.run(self._serve(listening)), name="modbus", daemon=True
        )
        self._thread.start()
        if not listening.result():
            raise InputError(
                f"cannot listen for the PLC on {self._settings.host}:{self._settings.port}: check "
                "that modbus.host is this machine's, that modbus.port is free, and that a port "
                "under 1024 is allowed to this user"
            )

    def close(self) -> None:
        if self._stop and self._thread:
            self._stop()
            self._thread.join()
            self._stop = None

    async def _serve(self, listening: Future[bool]) -> None:
        blocks = [
            SimData(STATUS_AT, STATUS_REGISTERS, datatype=DataType.REGISTERS, readonly=True),
            SimData(COMMANDS_AT, COMMAND_REGISTERS, datatype=DataType.REGISTERS),
        ]
        device = SimDevice(ANY_UNIT, blocks, action=self._answer)
        server = _Server(device, self._settings)
        stopped, loop = asyncio.Event(), asyncio.get_running_loop()
        try:
            if await server.listen():
                self._stop = lambda: loop.call_soon_threadsafe(stopped.set)
        finally:
            listening.set_result(self._stop is not None)
        if self._stop:
            await stopped.wait()
        await server.shutdown()  # type: ignore[no-untyped-call]

    async def _answer(
        self,
        function: int,
        _first: int,
        address: int,
        count: int,
        registers: list[int],
        written: list[int] | list[bool] | None,
    ) -> ExcCodes | None:
        """pymodbus calls this before it reads or writes `registers`."""
        if function not in REGISTER_FUNCTIONS:
            return ExcCodes.ILLEGAL_FUNCTION
        self.heard()
        if not written:
            registers[STATUS_AT : STATUS_AT + STATUS_REGISTERS] = self.status().registers()
            return None
        registers[address : address + count] = written
        commands = CommandBlock.read(registers[COMMANDS_AT : COMMANDS_AT + COMMAND_REGISTERS])
        if address == COMMANDS_AT:
            self.trigger(commands.trigger_id, self._inputs)
        self.obey(commands, self._inputs)
        return None


class _Server(ModbusTcpServer):
    def __init__(self, device: SimDevice, settings: ModbusServerSettings) -> None:
        super().__init__(device, address=(settings.host, settings.port))
        self.allow = settings.allow
        self.admitted: list[_Connection] = []

    def callback_new_connection(self) -> ServerRequestHandler:
        return _Connection(self)


class _Connection(ServerRequestHandler):
    """Hangs up on any address that is not allowed, before reading a byte from it."""

    def __init__(self, server: _Server) -> None:
        super().__init__(server, None, None, None)  # type: ignore[no-untyped-call]
        self._server = server
        self.used_at_s = time.monotonic()

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        peer = ip_address(transport.get_extra_info("peername")[0])
        if isinstance(peer, IPv6Address):
            peer = peer.ipv4_mapped or peer
        if not any(peer in network for network in self._server.allow):
            log.warning("refused Modbus from %s, which is not in modbus.allow", peer)
            self.close()
            return
        admitted = self._server.admitted
        admitted[:] = [connection for connection in admitted if connection.transport] + [self]
        if len(admitted) > MOST_CONNECTIONS:
            min(admitted, key=lambda connection: connection.used_at_s).close()

    def data_received(self, data: bytes) -> None:
        self.used_at_s = time.monotonic()
        super().data_received(data)
