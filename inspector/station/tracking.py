"""Three ways to know which product is at the gate."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from inspector.config.line import DelayGate, EncoderGate, GateSettings, SensorGate
from inspector.outputs.base import Edge
from inspector.station.product import Product

SPARE_PULSES = 4096
"""How far past the gate a product can still be placed: more than one read of the edges brings."""
LONG_AGO_S = -math.inf
"""When a product that cannot be placed is taken to have reached the gate."""


@dataclass(frozen=True)
class Arrival:
    """Something is at the gate."""

    at_s: float
    product: Product | None = None
    """None where the station cannot vouch for which product it is."""


class Tracker(ABC):
    """Follows products from the trigger, in order."""

    def __init__(self) -> None:
        self.products: deque[Product] = deque()
        self._unseen: list[Product] = []

    @property
    def next_due_s(self) -> float:
        return math.inf

    def sense(self, edge: Edge) -> None:  # noqa: B027
        """An edge of the gate sensor or the encoder."""

    @abstractmethod
    def arrivals(self, now_s: float) -> Iterator[Arrival]:
        """Removes what has reached the gate."""

    def take_unseen(self) -> list[Product]:
        """Removes the products that were given up for not reaching the gate in time."""
        unseen, self._unseen = self._unseen, []
        return unseen

    def lose_track(self, now_s: float) -> None:  # noqa: B027
        """Inputs were missed, so nothing that is on the belt now can be trusted."""


class ByDelay(Tracker):
    def __init__(self, gate: DelayGate) -> None:
        super().__init__()
        self._delay_s = gate.delay_ms / 1000

    @property
    def next_due_s(self) -> float:
        return self.products[0].triggered_at_s + self._delay_s if self.products else math.inf

    def arrivals(self, now_s: float) -> Iterator[Arrival]:
        while (due_s := self.next_due_s) <= now_s:
            yield Arrival(due_s, self.products.popleft())


class BySensor(Tracker):
    """Counts products out at the gate, and checks the count against the time.

    A bare count would slip for ever once a product fell off. So a product is vouched for only if
    every product that could be at the gate by now has passed, and none is vouched for from a break
    in the count until the belt between camera and gate has cleared.
    """

    def __init__(self, gate: SensorGate, now_s: float) -> None:
        super().__init__()
        self._shortest_s, self._longest_s = (ms / 1000 for ms in gate.travel_ms)
        self._counted_out: deque[Product] = deque()
        self._edges: deque[Edge] = deque()
        self._doubt_until_s = now_s + self._longest_s

    @property
    def next_due_s(self) -> float:
        return self.products[0].triggered_at_s + self._longest_s if self.products else math.inf

    def sense(self, edge: Edge) -> None:
        self._edges.append(edge)

    def arrivals(self, now_s: float) -> Iterator[Arrival]:
        while self._edges:
            yield self._count_out(self._edges.popleft().at_s)
        self._forget_overdue(now_s)

    def lose_track(self, now_s: float) -> None:
        self._doubt_until_s = max(self._doubt_until_s, now_s + self._longest_s)

    def _count_out(self, at_s: float) -> Arrival:
        self._forget_overdue(at_s)
        due = [p for p in self.products if p.triggered_at_s + self._shortest_s <= at_s]
        if not due:
            self.lose_track(at_s)
            return Arrival(at_s)
        others = [*self._counted_out, *due[1:]]
        self._counted_out.append(self.products.popleft())
        certain = at_s > self._doubt_until_s and all(other.passed for other in others)
        return Arrival(at_s, due[0] if certain else None)

    def _forget_overdue(self, now_s: float) -> None:
        while self._counted_out and self._counted_out[0].triggered_at_s + self._longest_s < now_s:
            self._counted_out.popleft()
        while (due_s := self.next_due_s) <= now_s:
            self._unseen.append(self.products.popleft())
            self.lose_track(due_s)


class ByEncoder(Tracker):
    """Keeps the time of each pulse, so that a product is placed by its trigger, not its frame."""

    def __init__(self, gate: EncoderGate, now_s: float) -> None:
        super().__init__()
        self._counts = gate.counts
        self._pulses_s = [now_s]

    def sense(self, edge: Edge) -> None:
        self._pulses_s.append(max(edge.at_s, self._pulses_s[-1]))
        if len(self._pulses_s) > self._counts + 2 * SPARE_PULSES:
            del self._pulses_s[:SPARE_PULSES]

    def arrivals(self, now_s: float) -> Iterator[Arrival]:
        while self.products:
            before = bisect_right(self._pulses_s, self.products[0].triggered_at_s) - 1
            if before < 0:
                yield Arrival(LONG_AGO_S, self.products.popleft())
            elif before + self._counts < len(self._pulses_s):
                yield Arrival(self._pulses_s[before + self._counts], self.products.popleft())
            else:
                return

    def lose_track(self, now_s: float) -> None:
        self._pulses_s = [now_s]


def make_tracker(gate: GateSettings, now_s: float) -> Tracker:
    match gate:
        case DelayGate():
            return ByDelay(gate)
        case SensorGate():
            return BySensor(gate, now_s)
        case EncoderGate():
            return ByEncoder(gate, now_s)
