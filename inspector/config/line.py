"""How products travel from the camera to the gate, and what stops the line."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from inspector.files.section import Section

Travel = Annotated[float, Field(ge=1, le=600_000)]


class Timing(Section):
    """How long a product may wait for its picture and its verdict."""

    deadline_ms: float = Field(5000, ge=5, le=60_000)
    """A product with no verdict this long after its trigger is rejected. So is one that reaches
    the gate first."""
    queue_frames: int = Field(32, ge=1, le=256)
    """How many frames may wait to be judged. One more is rejected as `queue_full`."""
    match_ms: float = Field(10, ge=1, le=2000)
    """A frame belongs to the product that the sensor or the PLC announced within this time of it.
    Keep it under half the shortest time between two products."""


class _Gate(Section):
    pulse_ms: float = Field(20, ge=1, le=10_000)
    """How long `pass` or `reject` stays on. Keep it under the time between two products."""
    late_ms: float = Field(10, ge=1, le=2000)
    """A pulse that cannot start within this time is not given, since it would hit the next
    product. Keep it under half the shortest time between two products."""
    confirm_ms: float = Field(1000, ge=1, le=60_000)
    """Where `reject_confirm` is wired, it must see each reject within this time of the gate."""


class DelayGate(_Gate):
    """For a belt that runs at one speed and never stops with products on it."""

    by: Literal["delay"]
    delay_ms: Travel
    """The time from the trigger to the gate."""


class SensorGate(_Gate):
    """For a belt whose speed varies a little, with a second sensor at the gate."""

    by: Literal["sensor"]
    travel_ms: tuple[Travel, Travel]
    """The shortest and the longest time from the trigger to the gate sensor."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.travel_ms[0] >= self.travel_ms[1]:
            raise ValueError("travel_ms needs the shortest time first, and then a longer one")
        return self


class EncoderGate(_Gate):
    """For a belt that starts, stops and changes speed."""

    by: Literal["encoder"]
    counts: int = Field(ge=1, le=1_000_000)
    """The encoder's pulses from the trigger to the gate."""


GateSettings = Annotated[DelayGate | SensorGate | EncoderGate, Field(discriminator="by")]


class FaultLimits(Section):
    """When rejects stop the line."""

    rejects_in_a_row: int = Field(5, ge=0, le=10_000)
    """This many rejects with no pass between them latch a fault. 0 turns the rule off."""
    max_reject_percent: float = Field(20, ge=0, le=100)
    """More than this share of `rate_products` latches a fault. 100 turns the rule off."""
    rate_products: int = Field(200, ge=10, le=100_000)
    """How many of the latest products the reject rate is taken over."""
