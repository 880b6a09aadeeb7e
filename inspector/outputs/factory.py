"""Makes the outputs that a station file names."""

from inspector.config.modbus import ModbusServerSettings
from inspector.config.station import StationSettings
from inspector.outputs.base import Output


def make_outputs(settings: StationSettings) -> list[Output]:
    """Imports only what is wired: gpiod exists on Linux alone, and pymodbus is slow to load."""
    outputs: list[Output] = []
    if settings.gpio:
        from inspector.outputs.gpio import Gpio

        outputs.append(Gpio(settings.gpio))
    if isinstance(settings.modbus, ModbusServerSettings):
        from inspector.outputs.modbus_server import ModbusServer

        outputs.append(ModbusServer(settings.modbus))
    elif settings.modbus:
        from inspector.outputs.modbus_client import ModbusClient

        outputs.append(ModbusClient(settings.modbus))
    return outputs
