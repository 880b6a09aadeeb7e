"""Which job and lot have been chosen, and when a lot comes to an end."""

import hashlib
from enum import StrEnum
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, NonNegativeInt

from inspector.config.job import Job
from inspector.config.station import MAIN_JOB
from inspector.message.lot import LOT


class LotSource(StrEnum):
    DEFAULT = "default"
    """Nobody has given one since this product began, so it is whatever the job file held."""
    GIVEN = "given"
    LOST = "lost"
    """One may have been given, but it is no longer known."""


class PlcChange(BaseModel):
    """A changeover that has been dealt with, and that the PLC's registers still show."""

    model_config = ConfigDict(frozen=True)

    change_id: int
    job_number: int
    lot: str
    refusal: str = ""


UNKNOWN_CHANGE = PlcChange(change_id=0, job_number=MAIN_JOB, lot="")
"""Version 0.1.0 kept no change id, so whichever the PLC first shows may be an old one."""


class Choice(BaseModel):
    """The same rules apply whether the files changed under a running station or a stopped one."""

    model_config = ConfigDict(frozen=True)

    job_number: NonNegativeInt = MAIN_JOB
    product: str = ""
    """A digest of what the job prints, or nothing where that is not known."""
    job_lot: str = ""
    chosen_lot: str = ""
    """The lot that the PLC or the page set, in place of the job's own."""
    chosen_variables: dict[str, str] = {}
    """Those that the API set, in place of the job's own. They end with the product."""
    lot_source: LotSource = LotSource.DEFAULT
    lot_for: str = ""
    """A digest of the job's file as it was when the lot was given: perhaps not yet loaded."""
    plc_change: PlcChange | None = None
    main_job: str = ""
    """A digest of the main job's file, as it was when the PLC last chose another."""

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def with_job(self, number: int, job: Job) -> Self:
        """A lot ends with its product. Within one, whoever set it last wins, the file included."""
        product, job_lot = product_of(job), job.settings.variables.get(LOT, "")
        new = self.but(job_number=number, product=product, job_lot=job_lot)
        same_product = number == self.job_number and self.product in ("", product)
        new = new if same_product else new.but(chosen_variables={})
        given_for_it = self.chosen_lot and self.lot_for == digest(job.source)
        if (same_product and job_lot == self.job_lot) or given_for_it:
            return new
        if same_product and self.product:
            return new.but(chosen_lot="", lot_source=LotSource.GIVEN)
        return new if self.lot_source is LotSource.LOST else new.with_lot("")

    def with_lot(self, lot: str, lot_for: str = "") -> Self:
        """An empty lot goes back to the job's own."""
        source = LotSource.GIVEN if lot else LotSource.DEFAULT
        return self.but(chosen_lot=lot, lot_source=source, lot_for=lot_for)

    def with_lot_lost(self) -> Self:
        return self.but(product="", chosen_lot="", chosen_variables={}, lot_source=LotSource.LOST)

    def lacks_lot(self, job: Job) -> bool:
        """Whether the job must wait for someone to give its lot."""
        if self.chosen_lot or self.lot_source is LotSource.GIVEN:
            return False
        return job.settings.fresh_lot or (self.lot_source is LotSource.LOST and job.prints_lot)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def product_of(job: Job) -> str:
    """Limits, search and calendar are left out: tuning them is no changeover."""
    if job.named_zones:
        return digest(repr(sorted((zone.kind, product_of(zone.job)) for zone in job.zones)))
    settings = job.settings
    variables = sorted(item for item in settings.variables.items() if item[0] != LOT)
    return digest(repr((settings.text, variables, settings.taught and settings.taught.name)))
