"""A line that exists only in software."""

from typing import Annotated, Literal

from pydantic import Field

from inspector.files.section import Section

WearKind = Literal[
    "failing_row",
    "scatter",
    "wave",
    "stretch",
    "slant",
    "fading_ink",
    "dirty_lens",
    "failing_light",
    "drift",
]
SLOW_WEAR_PRODUCTS: dict[WearKind, int] = {
    "failing_row": 100_000,
    "scatter": 10_000,
    "wave": 5000,
    "stretch": 3000,
    "slant": 3000,
    "fading_ink": 2500,
    "dirty_lens": 5000,
    "failing_light": 2500,
    "drift": 3000,
}
"""Rejects begin at very different shares of full wear. These paces bring them after about 2000."""
Side = Annotated[int, Field(ge=64, le=8192)]


class WearSettings(Section):
    """One thing that slowly goes wrong."""

    kind: WearKind
    """What wears."""
    products: int = Field(2000, ge=1)
    """How many products it takes until the line makes scrap."""


class SimulatedLineSettings(Section):
    """Prints the job's current code on simulated products, some of them badly."""

    kind: Literal["simulated"] = "simulated"
    rate_hz: float = Field(10, gt=0, le=1000)
    """Products a second. The line runs slower where the computer cannot keep up."""
    bad_share: float = Field(0.05, ge=0, le=1)
    """The share of products that get a faulty code, from 0 to 1."""
    products: int | None = Field(None, ge=1)
    """The line ends after this many products. It never ends if this is left out."""
    seed: int = Field(0, ge=0)
    """The same seed gives the same printer, pack, camera and faults."""
    frame_px: tuple[Side, Side] = (640, 360)
    """The width and height of the pictures."""
    wear: WearSettings | None = None
    """Slow wear, for watching the print-health warnings work."""
