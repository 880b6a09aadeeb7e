"""The life of each product, from trigger to gate.

This is a state machine with no thread, file or socket of its own. Tell it what happened, then call
`advance`, and call that again by the time it returns.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from inspector.camera.base import Sighting
from inspector.config.station import UNNUMBERED, StationSettings
from inspector.events import Event, Fault, FaultKind, Hold, Observer, Uninspected
from inspector.outputs.base import Edge, Output, Sensor, Signals
from inspector.station.challenge import Challenges
from inspector.station.clock import Clock, ClockWatch
from inspector.station.gate import Gate
from inspector.station.health import Health
from inspector.station.latch import Latch
from inspector.station.pending import MOST_PENDING, Pending
from inspector.station.product import Product, Run
from inspector.station.recipe import Recipe, any_counter_of
from inspector.station.schedule import Schedule
from inspector.station.tracking import Arrival
from inspector.vision.verdict import Verdict

JUDGING_MARGIN = 1.5
"""How much longer than the usual the next frame is expected to take, at worst."""
LAST_RESULTS_S = 1.0
"""At a stop, how long a PLC has to take its results. It ejects any product that it has none for."""


@dataclass(frozen=True)
class Resumed:
    """What a line takes over from its last run."""

    last_number: int = 0
    count: int = 0
    fault: Fault | None = None
    counter: str = ""
    """What `count` belongs to: a recipe's `counter`, or else its `version`."""
    doubts: Mapping[FaultKind, str] = field(default_factory=dict)
    clock_confirmed_after: int = 0
    schedule: Schedule = field(default_factory=Schedule)


class Line:
    """Every product that it hears of gets one number and one verdict, in order."""

    def __init__(
        self,
        settings: StationSettings,
        recipe: Recipe,
        outputs: Sequence[Output],
        observers: Sequence[Observer],
        clock: Clock,
        resumed: Resumed,
        records_failing: Callable[[], bool] = lambda: False,
    ) -> None:
        now_s = clock.monotonic()
        self._outputs, self._observers, self._clock = outputs, observers, clock
        self._shadow, self._announced = settings.shadow, settings.announced
        self._records_failing = records_failing
        self._been_up: set[str] = set()
        self._stopped_at_s = self._settled_by_s = math.inf
        self._closed, self._clock_watch = False, ClockWatch(clock)
        self.recipe, self.last_number = recipe, resumed.last_number
        self.run = Run(resumed.counter, resumed.count)
        self.clock_confirmed_after = resumed.clock_confirmed_after
        self.forgetful = False
        """Whether a restart would lose the state, and not even know."""
        self.signals = Signals()
        self.pending = Pending(settings.timing, settings.shortest_travel_s)
        self.health = Health(settings.timing.deadline_ms / 1000, now_s)
        self.latch = Latch(settings.faults, clock, self.tell, resumed.fault, resumed.doubts)
        self.challenges = Challenges(settings, resumed.schedule, clock, self.tell, self.latch.trip)
        self.gate: Gate | None = None
        if settings.gate:
            self.gate = Gate(
                settings.gate, settings.wired, now_s, self.latch.trip, shadow=settings.shadow
            )
        self.change(recipe)
        self._show()

    @property
    def holds(self) -> tuple[Hold, ...]:
        """Why no product may pass just now, whatever its print."""
        recipe, doubts = self.recipe, self.latch.doubts
        standing = {
            Hold.NO_JOB: recipe.job is None,
            Hold.NO_LOT: recipe.lacks_lot,
            Hold.CLOCK_IN_DOUBT: FaultKind.CLOCK_IN_DOUBT in doubts and recipe.is_dated,
            Hold.STATE_LOST: FaultKind.STATE_LOST in doubts,
            Hold.CANNOT_SAVE: self.forgetful,
        }
        return tuple(hold for hold, stands in standing.items() if stands)

    def sight(self, sighting: Sighting) -> None:
        if self._announced:
            self.pending.match(sighting)
        else:
            self.pending.attach(self._admit(sighting.triggered_at_s), sighting.picture)

    def sense(self, edge: Edge) -> None:
        if edge.missed and edge.sensor in (Sensor.PRODUCT, Sensor.GATE, Sensor.ENCODER):
            self.lose_track()
        if edge.sensor is Sensor.PRODUCT:
            self._announce(edge)
        elif edge.sensor is Sensor.RESET:
            self.reset("the reset button")
        elif self.gate:
            self.gate.sense(edge)

    def reset(self, source: str, who: str = "") -> None:
        doubted = FaultKind.CLOCK_IN_DOUBT in self.latch.doubts
        self.latch.reset(source, who or source)
        if doubted and FaultKind.CLOCK_IN_DOUBT not in self.latch.doubts:
            self.clock_confirmed_after = self.last_number

    def lose_track(self) -> None:
        if self.gate:
            self.gate.lose_track(self._clock.monotonic())

    def take(self) -> Product | None:
        """The next product to judge, if it may be yet. Answer with `judge`, in any order."""
        now_s, in_hand = self._clock.monotonic(), self.health.in_hand
        if in_hand and not (self.health.ready and self.pending.may_overtake(min(in_hand))):
            return None
        product = self.pending.take(now_s, JUDGING_MARGIN * self.health.usual_judging_s)
        if product:
            self.health.begin_judging(product.number, now_s)
        return product

    def can_wait_for(self, product: Product) -> bool:
        """Whether the judging of it should go on. A slow frame must not cost others their turn."""
        now_s = self._clock.monotonic()
        in_time = product.verdict is None and now_s < self.pending.due_s(product)
        is_slow = self.health.is_slow(product.number, now_s)
        return in_time and not (is_slow and self.pending.is_crowded_behind(product, now_s))

    def judge(
        self, product: Product, verdict: Verdict | Uninspected, stage_s: Mapping[str, float]
    ) -> None:
        now_s = self._clock.monotonic()
        self.health.end_judging(product.number, now_s)
        if now_s < self.pending.due_s(product):
            product.stage_s = stage_s
            product.decide(verdict)
            self._catch_up_with(product)

    def change(self, recipe: Recipe) -> None:
        """Applies to the products that are triggered from now on."""
        if recipe.job is not None and recipe.counter != self.run.counter:
            runs_on = self.run.counter == any_counter_of(recipe.job_number)
            self.run = Run(recipe.counter, self.run.count if runs_on else 0)
        self.recipe = recipe
        self.challenges.change(recipe)

    def tell(self, event: Event) -> None:
        for observer in self._observers:
            observer.observe(event)

    def advance(self) -> float:
        """Does all that is due, and returns the time at which more will be."""
        now_s = self._clock.monotonic()
        self.health.advance(now_s)
        if self.gate:
            self.pending.give_up_through(self.gate.advance(now_s))
            if self._show(self.gate.start_by_s):  # The pulse cannot wait for the observers.
                self.gate.time_pulse(self._clock.monotonic())
            else:
                self.gate.withhold_pulse()
            self._show()  # Nor can the end of one that was withheld or cut short.
            self.gate.time_fall(self._clock.monotonic())
        for product in self.pending.decided(now_s):
            self._release(product)
        self.challenges.advance(now_s, closing=self._closed)
        if self._stopped_at_s == math.inf or self._has_products_from_before_the_stop():
            self._settled_by_s = now_s + LAST_RESULTS_S
            self._watch_outputs(needed=False)
        self._watch_clock()
        self._latch_doubts()
        self._show()
        gate_due_s = self.gate.next_due_s if self.gate else math.inf
        return min(self.health.next_beat_s, self.pending.next_due_s, gate_due_s)

    def stop(self) -> None:
        """Raises the alarm. Inspection goes on, but only earlier products are waited for."""
        self._stopped_at_s = min(self._stopped_at_s, self._clock.monotonic())

    @property
    def settled(self) -> bool:
        """Whether every product from before the stop has left the station's hands."""
        taken = all(output.settled or output.trouble for output in self._outputs)
        waited = self._clock.monotonic() >= self._settled_by_s
        return (taken or waited) and not self._has_products_from_before_the_stop()

    def close(self) -> None:
        """Rejects whatever still waits, and leaves every output at its safe value."""
        self.stop()
        self.pending.give_up_through(self.last_number)
        self.gate, self._closed = None, True
        self.advance()

    def _has_products_from_before_the_stop(self) -> bool:
        waiting = (self.pending.oldest, self.gate.oldest if self.gate else None)
        return any(product and product.triggered_at_s <= self._stopped_at_s for product in waiting)

    def _announce(self, edge: Edge) -> None:
        for _ in range(min(edge.missed, MOST_PENDING)):
            self._admit(edge.at_s, placed=False).decide(Uninspected.MISSED_TRIGGER)
        product = self._admit(edge.at_s, edge.trigger_id)
        if not self.health.camera_up:
            product.decide(Uninspected.NOT_READY)
        self.pending.match_early_frames()

    def _admit(self, at_s: float, trigger_id: int = 0, *, placed: bool = True) -> Product:
        seen_at = self._clock.date_of(at_s)
        self._watch_clock()  # After the reading, so that no step can slip in between.
        number, run, held = self.last_number + 1, self.run, bool(self.holds)
        product = Product(number, trigger_id, at_s, seen_at, self.recipe, run, run.count, held)
        self.challenges.claim(product)
        self.last_number = number
        run.count += not product.challenge  # It was printed earlier, or elsewhere.
        if self._closed or held:
            product.decide(Uninspected.NOT_READY)
        self.pending.add(product)
        if self.gate and placed:
            self.gate.follow(product)
        elif self.gate:
            self.gate.miss(Arrival(at_s, product))
        return product

    def _release(self, product: Product) -> None:
        outcome = product.outcome(self._clock.monotonic(), shadow=self._shadow)
        product.drop_pictures()
        for output in self._outputs:
            output.report(product.result(outcome))
        self.tell(outcome)
        if product.triggered_at_s <= self._stopped_at_s:
            self._watch_outputs(needed=True)
            self.latch.watch_camera(outcome.result)
            # A hold has stopped the line already, and says why.
            if not product.held and not product.challenge:
                self.latch.count(passed=outcome.passed)
                self.challenges.count(product.seen_at)

    def _catch_up_with(self, product: Product) -> None:
        """Counted products are judged in turn, so none behind this one has yet used its count."""
        if not product.challenge and (skipped := product.skipped):
            product.run.count += skipped
            for later in self.pending.behind(product):
                later.count += skipped if later.run is product.run else 0

    def _watch_clock(self) -> None:
        if doubt := self._clock_watch.doubt():
            self.latch.doubt(FaultKind.CLOCK_IN_DOUBT, doubt)

    def _latch_doubts(self) -> None:
        """With no date in the code, a wrong clock passes nothing bad, and so stops nothing."""
        for kind, detail in self.latch.doubts.items():
            if kind is not FaultKind.CLOCK_IN_DOUBT or self.recipe.is_dated:
                self.latch.trip(kind, detail)

    def _watch_outputs(self, *, needed: bool) -> None:
        """A PLC that has yet to connect is not lost until there is a verdict for it."""
        for output in self._outputs:
            if not (trouble := output.trouble):
                self._been_up.add(output.name)
            elif needed or output.name in self._been_up:
                self.latch.trip(FaultKind.OUTPUT_LOST, trouble)

    def _show(self, by_s: float = math.inf) -> bool:
        """Returns False if it was too late for the wires."""
        seeing = self.health.ready and not self.latch.camera_frozen
        ready = seeing and self._stopped_at_s == math.inf and not self.holds
        fault, unheard = self.latch.fault, any(output.trouble for output in self._outputs)
        signals = Signals(
            passing=bool(self.gate and self.gate.passing),
            rejecting=bool(self.gate and self.gate.rejecting),
            alarm=not self._shadow and (not ready or unheard or fault is not None),
            ready=ready,
            shadow=self._shadow,
            beats=self.health.beats,
            fault=fault.kind if fault else None,
            job_number=min(self.recipe.job_number, UNNUMBERED),
            last_seen=self.last_number,
            lot=self.recipe.lot,
            records_failing=self._records_failing(),
        )
        if signals == self.signals:
            return True
        self.signals = signals
        return all(output.show(signals, by_s) for output in self._outputs)
