"""One product on its way."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from inspector.events import Outcome, Uninspected
from inspector.files.images import Pixels
from inspector.message.code import Code
from inspector.outputs.base import Result
from inspector.station.recipe import Recipe
from inspector.vision.verdict import Verdict


@dataclass(eq=False)
class Run:
    """The products that one counter numbers, from its start."""

    counter: str = ""
    """As `Recipe.counter`."""
    count: int = 0
    """How many the printer is known to have numbered."""


@dataclass(eq=False)
class Product:
    """It keeps the recipe that ran at its trigger, and the first verdict that it is given."""

    number: int
    trigger_id: int
    triggered_at_s: float
    seen_at: datetime
    recipe: Recipe
    run: Run
    count: int
    """Its place in the run, which moves up if a product before it shows that some were skipped."""
    held: bool = False
    challenge: bool = False
    ejected: bool | None = None
    """Whether it left the belt, once the gate and any bin sensor have had their turn."""
    pixels: Pixels | None = None
    excuse: Uninspected | None = None
    """What the camera said in place of a picture."""
    verdict: Verdict | Uninspected | None = None
    stage_s: Mapping[str, float] = field(default_factory=dict)

    @property
    def codes(self) -> tuple[Code, ...]:
        return self.recipe.codes(self.seen_at, self.count)

    @property
    def passed(self) -> bool:
        return isinstance(self.verdict, Verdict) and self.verdict.passed

    @property
    def skipped(self) -> int:
        """How far ahead of the station's count the printer's counter has turned out to be."""
        if not (isinstance(self.verdict, Verdict) and self.verdict.passed):
            return 0
        return self.recipe.skipped(self.verdict.text, self.seen_at, self.count)

    def decide(self, verdict: Verdict | Uninspected) -> None:
        if self.verdict is None:
            self.verdict = verdict

    def give_up(self) -> None:
        """Its time is up: rejects it for whatever it still waits for."""
        if self.pixels is not None:
            self.decide(Uninspected.LATE_RESULT)
        else:
            self.decide(self.excuse or Uninspected.MISSED_TRIGGER)

    def drop_pictures(self) -> None:
        """Thousands may wait for the gate, and a verdict that is unread holds pictures too."""
        self.pixels = None
        if isinstance(self.verdict, Verdict):
            self.verdict = replace(self.verdict, characters=(), measures=None)

    def outcome(self, now_s: float, *, shadow: bool) -> Outcome:
        assert self.verdict is not None
        return Outcome(
            number=self.number,
            seen_at=self.seen_at,
            result=self.verdict,
            expected=self.verdict.text if isinstance(self.verdict, Verdict) else str(self.codes[0]),
            job=self.recipe.name,
            settings_version=self.recipe.version,
            lot=self.recipe.lot,
            shadow=shadow,
            pixels=self.pixels,
            latency_s=now_s - self.triggered_at_s,
            stage_s=self.stage_s,
            count=self.count,
            lot_checked=self.recipe.lot_checked,
            challenge=self.challenge,
            variables=self.recipe.chosen_variables,
        )

    def result(self, outcome: Outcome) -> Result:
        return Result(
            number=self.number,
            trigger_id=self.trigger_id,
            triggered_at_s=self.triggered_at_s,
            passed=outcome.passed or outcome.shadow,
            reason=next(iter(outcome.reasons), ""),
            quality=self.verdict.quality if isinstance(self.verdict, Verdict) else 0.0,
            zone=_first_failed(self.verdict) if isinstance(self.verdict, Verdict) else 0,
        )


def _first_failed(verdict: Verdict) -> int:
    return next((n for n, zone in enumerate(verdict.zones.values(), 1) if not zone.passed), 0)
