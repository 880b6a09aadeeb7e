"""The conversation with a PLC, whatever carries it and whichever side polls."""

import math
import threading
from collections import deque
from collections.abc import Callable
from functools import partial

from inspector.config.plc import HandshakeSettings
from inspector.outputs.base import Changeover, Edge, Inputs, Result, Sensor, Signals
from inspector.outputs.registers import (
    FAULT_CODES,
    FIRST_UNINSPECTED,
    LARGEST_WORD,
    OTHER_PRINT_FAULT,
    REASON_CODES,
    ZONE_SHIFT,
    CommandBlock,
    Flag,
    StatusBlock,
    product_id,
)

_NO_RESULT = Result(0, 0, 0.0, passed=False, reason="", quality=0.0)


class Handshake:
    """Shows each result until the PLC acknowledges it by number.

    Every command is a number that changes, never a bit that is set, so one that comes twice or
    comes late does no harm.
    """

    name = "plc"

    def __init__(self, settings: HandshakeSettings, clock: Callable[[], float]) -> None:
        self._announces = settings.announces_products
        self._lost_after_s = settings.lost_after_ms / 1000
        self._clock = clock
        self._lock = threading.Lock()
        self._results: deque[Result] = deque(maxlen=settings.buffer_results)
        self._signals = Signals()
        self._commands = CommandBlock()
        self._known_trigger_id: int | None = None
        self._known_change_id: int | None = None
        self._trigger_ack = 0
        self._change_ack, self._change_refused = 0, False
        self._overrun = False
        self._heard_at_s: float | None = None
        self.dropped = 0

    @property
    def trouble(self) -> str:
        if self._heard_at_s is None:
            return "the PLC has not been heard yet"
        if self._clock() - self._heard_at_s > self._lost_after_s:
            return f"the PLC has been silent for over {self._lost_after_s:g} s"
        return "the PLC does not acknowledge results, and some are lost" if self._overrun else ""

    @property
    def settled(self) -> bool:
        return not self._results

    def report(self, result: Result) -> None:
        with self._lock:
            if len(self._results) == self._results.maxlen:
                self._overrun = True
                self.dropped += 1
            self._results.append(result)

    def show(self, signals: Signals, by_s: float = math.inf) -> bool:
        self._signals = signals
        return True

    def heard(self) -> None:
        """The PLC has asked or answered."""
        self._heard_at_s = self._clock()

    def forget_trigger(self) -> None:
        """After a break, a new trigger id may be for a product that has long gone by."""
        self._known_trigger_id = None

    def status(self) -> StatusBlock:
        with self._lock:
            signals, result = self._signals, self._results[0] if self._results else _NO_RESULT
            reason = REASON_CODES.get(result.reason, OTHER_PRINT_FAULT)
            age_s = self._clock() - result.triggered_at_s if self._results else 0
            return StatusBlock(
                flags=self._flags(signals, result, reason),
                heartbeat=signals.beats & LARGEST_WORD,
                fault=FAULT_CODES[signals.fault],
                trigger_ack=self._trigger_ack,
                last_seen=product_id(signals.last_seen),
                product=product_id(result.number),
                trigger_id=result.trigger_id,
                reason=reason,
                quality=round(result.quality * 1000),
                age_ms=max(0, min(round(age_s * 1000), LARGEST_WORD)),
                waiting=len(self._results),
                job=signals.job_number,
                change_ack=self._change_ack,
                lot=signals.lot,
            )

    def obey(self, commands: CommandBlock, inputs: Inputs, *, has_change_id: bool = True) -> None:
        """Acts on whatever the PLC has changed. A change id that it has yet to write is not 0."""
        before, self._commands = self._commands, commands
        self._acknowledge(commands.result_ack)
        if before.reset and not commands.reset:  # On release: a stuck 1 never clears a fault.
            inputs.reset("the PLC")
        if has_change_id and commands.change_id != self._known_change_id:
            self._change(commands, inputs)

    def trigger(self, trigger_id: int, inputs: Inputs) -> None:
        """Announces a product for each new id but the first, whose age nobody knows."""
        known, self._known_trigger_id = self._known_trigger_id, trigger_id
        if self._announces and known is not None and trigger_id not in (0, known):
            inputs.sense([Edge(Sensor.PRODUCT, self._clock(), trigger_id=trigger_id)])
            self._trigger_ack = trigger_id

    def _acknowledge(self, product: int) -> None:
        with self._lock:
            if self._results and product_id(self._results[0].number) == product:
                self._results.popleft()
                self._overrun &= bool(self._results)

    def _change(self, commands: CommandBlock, inputs: Inputs) -> None:
        change_id, first = commands.change_id, self._known_change_id is None
        self._known_change_id = change_id
        if change_id:
            done = partial(self._changed, change_id)
            inputs.change_over(Changeover(commands.job, commands.lot, done, change_id, first))
        else:
            inputs.withdraw_changeover()

    def _changed(self, change_id: int, taken: bool) -> None:
        with self._lock:
            self._change_ack, self._change_refused = change_id, not taken

    def _flags(self, signals: Signals, result: Result, reason: int) -> int:
        states = {
            Flag.READY: signals.ready,
            Flag.RESULT_VALID: result is not _NO_RESULT,
            Flag.PASSED: result.passed,
            Flag.MISSED_ACQUISITION: reason >= FIRST_UNINSPECTED,
            Flag.OVERRUN: self._overrun,
            Flag.LINE_STOP: signals.alarm,
            Flag.SHADOW: signals.shadow,
            Flag.CHANGE_REFUSED: self._change_refused,
            Flag.RECORDS_FAILING: signals.records_failing,
        }
        return sum(flag for flag, on in states.items() if on) | result.zone << ZONE_SHIFT
