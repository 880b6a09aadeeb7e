"""Runs the tracker away from the products, and shows it to Prometheus."""

import logging
import queue
import threading
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from prometheus_client.core import Metric
from prometheus_client.registry import Collector

from inspector.events import Event, Outcome, SettingsChange
from inspector.monitor.gauges import gauge, gauges
from inspector.monitor.health.causes import CAUSES
from inspector.monitor.health.tracker import Report
from inspector.monitor.health.zones import ZoneTrackers
from inspector.vision.verdict import Verdict

log = logging.getLogger(__name__)

QUEUED_PRINTS = 250
"""Over two seconds of the fastest line, should the disk stall while a normal is saved. An unread
verdict holds about 350 kB of pictures."""
BATCH_S = 0.2
"""Waking for every product would take the interpreter from the next one."""
CLOSE_S = 5.0


class HealthWatch(Collector):
    """Prints that find the queue full are counted in `dropped`. A change of job always gets in."""

    def __init__(self, folder: Path, give_way: Callable[[], None] = lambda: None) -> None:
        self.dropped, self._give_way = 0, give_way
        self._tracker = ZoneTrackers(folder)
        self._work: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="health", daemon=True)

    @property
    def report(self) -> Report:
        return self._tracker.report

    def start(self) -> None:
        self._thread.start()

    def observe(self, event: Event) -> None:
        match event:
            case SettingsChange():
                self._work.put(partial(self._tracker.change_job, event))
            case Outcome(result=Verdict() as verdict, challenge=False):
                if self._work.qsize() < QUEUED_PRINTS:
                    self._work.put(partial(self._tracker.add, verdict))
                else:
                    self.dropped += 1

    def learn_again(self) -> None:
        self._work.put(self._tracker.learn_again)

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join(CLOSE_S)

    def collect(self) -> Iterator[Metric]:
        report = self.report
        raised = {cause.name for cause in report.causes}
        warnings = {cause.name: float(cause.name in raised) for cause in CAUSES}
        drifts = {name: reading.drift for name, reading in report.signs.items()}
        losses = {str(number): row.level for number, row in enumerate(report.rows, start=1)}
        yield gauges("print_warning", "1 while this cause should be checked.", "cause", warnings)
        yield gauges("print_drift_ratio", "From normal; 1 and -1 are the limits.", "sign", drifts)
        yield gauges("print_row_loss_ratio", "Missing dots; row 1 is the top.", "row", losses)
        yield gauge("print_learnt_ratio", "How much of the run-in is done.", report.learnt)

    def _run(self) -> None:
        while not self._closing.wait(BATCH_S):
            self._give_way()
            self._drain()
        self._drain()

    def _drain(self) -> None:
        while not self._work.empty():
            try:
                self._work.get()()
            except Exception:
                log.exception("print health skipped an event")
