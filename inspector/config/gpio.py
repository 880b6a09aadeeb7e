"""Which GPIO line carries which signal."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from inspector.files.section import Section


class Wire(Section):
    """One line of the chip."""

    line: int = Field(ge=0, le=1023)
    """Its offset on the chip, as `gpioinfo` lists it. This is not the number of the pin."""
    active_low: bool = False
    """Whether a low level means on."""


class InputWire(Wire):
    """One input. It counts each time that it goes on."""

    bias: Literal["as_is", "pull_up", "pull_down", "disabled"] = "as_is"
    """The chip's own resistor."""
    debounce_ms: float = Field(0, ge=0, le=1000)
    """A level counts once it has held this long, which delays it by as much."""


class GpioSettings(Section):
    """The lines of one GPIO chip. Wire only those that you need."""

    chip: Path = Path("/dev/gpiochip0")
    """The chip's character device."""
    pass_: Wire | None = Field(None, alias="pass")
    """Pulses as a good product reaches the gate. Eject whatever gets no pulse."""
    reject: Wire | None = None
    """Pulses as a rejected product reaches the gate."""
    alarm: Wire | None = None
    """Stops the line: on while a fault is latched, or the station cannot inspect."""
    heartbeat: Wire | None = None
    """Toggles four times a second while the station makes progress."""
    product_sensor: InputWire | None = None
    """Sees each product at the camera, so that one with no frame is still rejected."""
    gate_sensor: InputWire | None = None
    """Sees each product at the gate, for `gate: {by: sensor}`."""
    encoder: InputWire | None = None
    """Counts the belt's travel, for `gate: {by: encoder}`."""
    reject_confirm: InputWire | None = None
    """Sees each reject leave the belt."""
    reset: InputWire | None = None
    """A button that clears a latched fault."""

    @property
    def wires(self) -> dict[str, Wire]:
        """Whatever is wired, by its key."""
        return {key.rstrip("_"): wire for key, wire in self if isinstance(wire, Wire)}

    @model_validator(mode="after")
    def _one_signal_a_line(self) -> Self:
        if not self.wires:
            raise ValueError("name at least one line, such as pass: {line: 17}")
        taken: dict[int, str] = {}
        for key, wire in self.wires.items():
            if taken.setdefault(wire.line, key) != key:
                raise ValueError(f"{taken[wire.line]} and {key} are both on line {wire.line}")
        return self
