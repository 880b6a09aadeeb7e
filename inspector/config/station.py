"""The station file."""

import math
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from inspector.config.access import AccessSettings
from inspector.config.camera import CameraSettings
from inspector.config.challenge import ChallengeSettings
from inspector.config.gpio import GpioSettings
from inspector.config.http import HttpSettings
from inspector.config.line import DelayGate, FaultLimits, GateSettings, SensorGate, Timing
from inspector.config.logix import LogixSettings
from inspector.config.modbus import ModbusSettings
from inspector.config.mqtt import MqttSettings
from inspector.config.opcua import OpcuaSettings
from inspector.config.records import RecordSettings
from inspector.config.s7 import S7Settings
from inspector.files.section import DISTINCT_KEYS, BadKeyError, FilePath, Section
from inspector.files.yaml_file import load_yaml

MAIN_JOB = 0
"""The number by which a PLC chooses `job`."""
UNNUMBERED = 65535
"""What a PLC is shown while a product runs that has no number of its own."""

_JobNumber = Annotated[int, Field(ge=1, le=65535)]
_CARRIERS = ("modbus", "s7", "logix")
_INPUT_FOR_GATE = {"sensor": "gate_sensor", "encoder": "encoder"}


class StationSettings(Section):
    """One camera on one line. Changes to this file need a restart."""

    station: str = Field(min_length=1, max_length=64)
    """The name that pages, metrics and logs show."""
    job: FilePath
    """The job file. Saving it applies it between two products."""
    jobs: Annotated[dict[_JobNumber, FilePath], DISTINCT_KEYS] = Field(default_factory=dict)
    """Further job files, by the number that the PLC chooses them with. `job` is number 0.
    Avoid 65535, since the PLC is also shown that for a product with no number."""
    products: FilePath = Path("products")
    """A folder of further job files, which the page chooses by name, and in which it saves those
    that it teaches. It need not exist."""
    settle_ms: float = Field(1000, ge=50, le=60_000)
    """A saved job takes effect once its files have stayed unchanged this long."""
    camera: CameraSettings
    """Where frames come from."""
    data_dir: FilePath = Path("data")
    """The folder for records, pictures and the latch. Each station needs its own."""
    http: HttpSettings = HttpSettings()
    """The operator page and the metrics."""
    access: AccessSettings = AccessSettings()
    """Who may change what."""
    records: RecordSettings = RecordSettings()
    """What is kept, and for how long."""
    shadow: bool = False
    """Inspect and count, but pass every product and never stop the line. For commissioning."""
    timing: Timing = Timing()
    """How long a product may wait."""
    gate: GateSettings | None = None
    """When a product reaches the rejector. The `pass` and `reject` lines need it."""
    faults: FaultLimits = FaultLimits()
    """When rejects stop the line."""
    challenge: ChallengeSettings = ChallengeSettings()
    """When the station must be tested with known bad packs."""
    gpio: GpioSettings | None = None
    """Wires to the rejector, the sensors and the line stop."""
    modbus: ModbusSettings | None = None
    """A PLC, through Modbus TCP."""
    s7: S7Settings | None = None
    """A Siemens PLC, through a data block."""
    logix: LogixSettings | None = None
    """An Allen-Bradley PLC, through two tags."""
    mqtt: MqttSettings | None = None
    """A broker to publish to."""
    opcua: OpcuaSettings | None = None
    """An OPC UA server. `opcua: {}` gives one with the defaults."""

    @property
    def job_files(self) -> dict[int, Path]:
        return {MAIN_JOB: self.job, **self.jobs}

    @property
    def plc(self) -> ModbusSettings | S7Settings | LogixSettings | None:
        return self.modbus or self.s7 or self.logix

    @property
    def wired(self) -> frozenset[str]:
        """The keys of the GPIO lines in use."""
        return frozenset(self.gpio.wires if self.gpio else ())

    @property
    def announced(self) -> bool:
        """Whether something other than the camera knows of each product."""
        return "product_sensor" in self.wired or self._plc_announces

    @property
    def shortest_travel_s(self) -> float:
        """From the trigger to the gate. It is endless where only an encoder or a PLC knows."""
        match self.gate:
            case DelayGate(delay_ms=travel_ms) | SensorGate(travel_ms=(travel_ms, _)):
                return travel_ms / 1000
        return math.inf

    @property
    def _plc_announces(self) -> bool:
        return self.plc is not None and self.plc.announces_products

    @model_validator(mode="after")
    def _one_in_charge(self) -> Self:
        plcs = [key for key in _CARRIERS if getattr(self, key)]
        if len(plcs) > 1:
            raise BadKeyError(f"a station has one PLC: choose this or {plcs[0]}", plcs[1])
        if "product_sensor" in self.wired and self._plc_announces:
            advice = f"choose this or {plcs[0]}.announces_products"
            raise BadKeyError(advice, "gpio", "product_sensor")
        return self

    @model_validator(mode="after")
    def _callers_have_names(self) -> Self:
        if self.opcua and self.opcua.methods and self.access.users is None:
            raise BadKeyError("a caller needs a name: set access.users too", "opcua", "methods")
        return self

    @model_validator(mode="after")
    def _wired_consistently(self) -> Self:
        if self.gate is None and (idle := self.wired & {"pass", "reject", "reject_confirm"}):
            raise BadKeyError("add a gate, as gate: {by: delay, delay_ms: 400}", "gpio", min(idle))
        for by, key in _INPUT_FOR_GATE.items():
            tracks = self.gate is not None and self.gate.by == by
            if tracks and key not in self.wired:
                raise BadKeyError(f"this needs gpio.{key}", "gate", "by")
            if key in self.wired and not tracks:
                raise BadKeyError(f"this is only used with gate: {{by: {by}}}", "gpio", key)
        if "gate_sensor" in self.wired and not self.announced:
            raise BadKeyError("counting products needs gpio.product_sensor too", "gate", "by")
        return self


def load_station(path: Path) -> StationSettings:
    """Raises `InputError`, with the line and key, for a file that cannot be used."""
    return load_yaml(path, StationSettings)
