"""A number that the printer steps as products go by."""

from typing import Self

from pydantic import Field, model_validator

from inspector.files.section import BadKeyError, Section


class Counter(Section):
    """What `{counter}` prints. It wraps round when it runs out of digits."""

    digits: int = Field(4, ge=1, le=12)
    """Its width, filled with leading zeros."""
    start: int = Field(1, ge=0)
    """The number on the first product of a run. Saving a new value sets the counter to it."""
    step: int = Field(1, ge=-1000, le=1000)
    """What is added each time."""
    repeat: int = Field(1, ge=1)
    """How many products in a row carry the same number."""
    max_skip: int = Field(0, ge=0, le=5)
    """How many printed products may be taken off the line unseen. The count then catches up."""

    @model_validator(mode="after")
    def _start_fits(self) -> Self:
        if self.start >= 10**self.digits:
            raise BadKeyError(f"{self.start} does not fit in {self.digits} digits", "start")
        return self

    def printed(self, count: int) -> str:
        """The number on the product that has `count` products before it."""
        number = (self.start + self.step * (count // self.repeat)) % 10**self.digits
        return str(number).zfill(self.digits)
