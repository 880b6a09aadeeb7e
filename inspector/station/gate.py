"""The pulses that keep or eject each product, and the check that a reject really left."""

import logging
import math
from collections import deque
from collections.abc import Callable

from inspector.config.line import GateSettings
from inspector.events import FaultKind
from inspector.outputs.base import Edge, Sensor
from inspector.station.product import Product
from inspector.station.tracking import LONG_AGO_S, Arrival, make_tracker

log = logging.getLogger(__name__)

MOST_IN_FLIGHT = 10_000
"""No belt holds so many between camera and gate: its encoder has failed."""


class Gate:
    """Gives a pulse on time or not at all, since a late one would hit another product."""

    def __init__(
        self,
        settings: GateSettings,
        wired: frozenset[str],
        now_s: float,
        trip: Callable[[FaultKind, str], None],
        *,
        shadow: bool,
    ) -> None:
        self._settings, self._trip, self._shadow = settings, trip, shadow
        self._confirms = Sensor.REJECT_CONFIRM in wired and not shadow
        self._wired, self._ejects_by_default = wired, "pass" in wired
        self._tracker = make_tracker(settings, now_s)
        self._unconfirmed: deque[tuple[float, Arrival]] = deque()
        self._pulsed: Product | None = None
        self._pulse_ends_s = math.inf
        self._starting: list[Arrival] = []
        self._pass_fell_s = -math.inf
        """When the `pass` wire was last known to have fallen. Infinite while it is high."""
        self.passing = self.rejecting = False
        self.ejected_in_doubt = 0
        """Products that were not rejected, but got no pass for being late or unknown."""

    @property
    def oldest(self) -> Product | None:
        """The first product whose pulse is not over."""
        return self._pulsed or next(iter(self._tracker.products), None)

    @property
    def next_due_s(self) -> float:
        confirm_by_s = self._unconfirmed[0][0] if self._unconfirmed else math.inf
        return min(self._tracker.next_due_s, self._pulse_ends_s, confirm_by_s)

    @property
    def start_by_s(self) -> float:
        """The latest that the pulse which `advance` has just chosen may reach its wire."""
        return self._latest_s(self._starting[0]) if self._starting else math.inf

    def follow(self, product: Product) -> None:
        self._tracker.products.append(product)
        if len(self._tracker.products) > MOST_IN_FLIGHT:
            self.miss(Arrival(LONG_AGO_S, self._tracker.products.popleft()))

    def sense(self, edge: Edge) -> None:
        if edge.sensor is not Sensor.REJECT_CONFIRM:
            self._tracker.sense(edge)
        elif self._unconfirmed:
            _settle(self._unconfirmed.popleft()[1], ejected=True)

    def lose_track(self, now_s: float) -> None:
        self._tracker.lose_track(now_s)

    def advance(self, now_s: float) -> int:
        """Does what is due. Returns the number of the last product to reach the gate, or 0."""
        reject_ends_s = self._pulse_ends_s if self.rejecting else math.inf
        if self._pulse_ends_s <= now_s:
            self._end_pulse()
        reached, on_time = 0, []
        for arrival in self._tracker.arrivals(now_s):
            reached = arrival.product.number if arrival.product else reached
            if now_s <= self._latest_s(arrival):
                on_time.append(arrival)
            else:
                self._miss_at_gate(arrival)
        if on_time:
            self._fire(on_time, now_s)
            self._require_edge(on_time[0], reject_ends_s)
        for product in self._tracker.take_unseen():
            if not self._ejects_by_default:
                self.miss(Arrival(now_s, product))
        while self._unconfirmed and self._unconfirmed[0][0] <= now_s:
            arrival = self._unconfirmed.popleft()[1]
            _settle(arrival, ejected=False)
            name = _name(arrival)
            self._trip(FaultKind.REJECT_NOT_CONFIRMED, f"{name} was not seen to leave the belt")
        return reached

    def withhold_pulse(self) -> None:
        """The process stalled after `advance`, and the lines were not set."""
        arrivals, self._starting = self._starting, []
        self._end_pulse()
        for arrival in arrivals:
            self._miss_at_gate(arrival)

    def time_pulse(self, now_s: float) -> None:
        """Call it once the lines are set: the process may have stalled in the very act.

        A late pulse cannot be taken back, so it is cut short and stops the line.
        """
        arrivals, self._starting = self._starting, []
        if self.passing:
            self._pass_fell_s = math.inf
        if self.rejecting:
            for arrival in arrivals:
                self._eject(arrival)
        if not arrivals or now_s <= self._latest_s(arrival := arrivals[0]):
            return
        if (wire := "pass" if self.passing else "reject") in self._wired:
            self._end_pulse()
            self._stop_for(
                arrival,
                f"the {wire} pulse for {_name(arrival)} came up to "
                f"{1000 * (now_s - arrival.at_s):.0f} ms late, and may have met a later product",
            )
        else:
            for arrival in filter(self._met_a_pass, arrivals):
                self._stop_for_pass(arrival)

    def time_fall(self, now_s: float) -> None:
        """Call it once the lines show whatever was withheld or cut short."""
        if not self.passing:
            self._pass_fell_s = min(self._pass_fell_s, now_s)

    def _miss_at_gate(self, arrival: Arrival) -> None:
        if self._met_a_pass(arrival):
            self._stop_for_pass(arrival)
        else:
            self.miss(arrival)

    def _met_a_pass(self, arrival: Arrival) -> bool:
        """Whether it must not be kept, and came while an earlier product's `pass` was still on."""
        was_high = self._ejects_by_default and LONG_AGO_S < arrival.at_s < self._pass_fell_s
        return was_high and not self._keeps(arrival)

    def _stop_for_pass(self, arrival: Arrival) -> None:
        self._stop_for(arrival, f"the pass wire was still on when {_name(arrival)} was at the gate")

    def _require_edge(self, arrival: Arrival, last_reject_ends_s: float) -> None:
        """A stall can join two reject pulses, and an ejector that needs an edge then acts once."""
        joined = last_reject_ends_s + self._settings.late_ms / 1000 < arrival.at_s
        if joined and self.rejecting and not (self._ejects_by_default or self._confirms):
            arrivals, self._starting = self._starting, []
            for each in arrivals:
                self._stop_for(each, f"the reject pulse for {_name(each)} ran into the one before")

    def _stop_for(self, arrival: Arrival, detail: str) -> None:
        _settle(arrival, ejected=False)
        self._trip(FaultKind.REJECT_NOT_CONFIRMED, detail)
        log.error("%s", detail)  # The latch keeps only its first cause.

    def _latest_s(self, arrival: Arrival) -> float:
        return arrival.at_s + self._settings.late_ms / 1000

    def _end_pulse(self) -> None:
        self.passing = self.rejecting = False
        self._pulsed, self._pulse_ends_s = None, math.inf

    def _fire(self, arrivals: list[Arrival], now_s: float) -> None:
        """Products that are at the gate together share one pulse, so all must have passed."""
        self.passing = all(map(self._keeps, arrivals))
        self.rejecting = not self.passing
        self._pulsed, self._starting = arrivals[-1].product, arrivals
        self._pulse_ends_s = now_s + self._settings.pulse_ms / 1000

    def miss(self, arrival: Arrival) -> None:
        """No pulse can be given. Unless that in itself ejects, a reject has got through."""
        if self._ejects_by_default:
            self._eject(arrival)
        elif not self._keeps(arrival):
            _settle(arrival, ejected=False)
            detail = f"the reject pulse for {_name(arrival)} could not be given in time"
            self._trip(FaultKind.REJECT_NOT_CONFIRMED, detail)

    def _keeps(self, arrival: Arrival) -> bool:
        return self._shadow or (arrival.product is not None and arrival.product.passed)

    def _eject(self, arrival: Arrival) -> None:
        self.ejected_in_doubt += arrival.product is None or arrival.product.passed
        if self._confirms:
            confirm_by_s = arrival.at_s + self._settings.confirm_ms / 1000
            self._unconfirmed.append((confirm_by_s, arrival))
        else:
            _settle(arrival, ejected=True)


def _settle(arrival: Arrival, *, ejected: bool) -> None:
    if arrival.product:
        arrival.product.ejected = ejected


def _name(arrival: Arrival) -> str:
    return f"product {arrival.product.number}" if arrival.product else "an unknown product"
