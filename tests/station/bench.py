"""A line on a bench: a clock that the test moves, and an output that remembers."""

from datetime import UTC, datetime, timedelta

from inspector.camera.base import Sighting
from inspector.config.job import job_for_text
from inspector.config.station import StationSettings
from inspector.events import Outcome
from inspector.outputs.base import Edge, Sensor, Signals
from inspector.station.clock import Clock
from inspector.station.line import Line, Resumed
from inspector.station.recipe import Recipe
from rigs.station.shades import BAD, GOOD, ShadeJudge, picture

NOON = datetime(2027, 6, 28, 12, tzinfo=UTC)
FAIL_SAFE = {"pass": {"line": 0}, "reject": {"line": 1}}
SENSOR = {"product_sensor": {"line": 4}}
JOB = job_for_text("LOT 1", "5x7")


def station(**settings):
    basics = {"station": "bench", "job": "job.yaml", "camera": {"kind": "simulated"}}
    return StationSettings.model_validate(basics | settings)


class Bench:
    """Times are in milliseconds. It is the line's output and its observer."""

    name, trouble, settled, dropped = "bench", "", True, 0

    def __init__(self, job=JOB, resumed=None, **settings):
        self.ms = 0
        self.events, self.results, self.pulses = [], [], []
        self.signals = Signals()
        self.camera_up = True
        clock = Clock(lambda: self.ms / 1000, lambda: NOON + timedelta(milliseconds=self.ms))
        recipe = Recipe(0, job, ShadeJudge(job))
        self.settings = station(**settings)
        self.line = Line(self.settings, recipe, [self], [self], clock, resumed or Resumed())
        self._advance()

    @property
    def outcomes(self):
        return [event for event in self.events if isinstance(event, Outcome)]

    @property
    def verdicts(self):
        return ["pass" if outcome.passed else outcome.reasons[0] for outcome in self.outcomes]

    @property
    def fault(self):
        return self.signals.fault

    def until(self, ms):
        while self.ms < ms:
            self.ms += 1
            self._advance()

    def freeze_until(self, ms):
        self.ms = ms
        self._advance()

    def sight(self, seen=GOOD, ago_ms=0):
        """`seen` is a shade, or the reason that there is no picture."""
        frame = picture(seen) if isinstance(seen, int) else seen
        self.line.sight(Sighting((self.ms - ago_ms) / 1000, frame))
        self._advance()

    def sense(self, sensor=Sensor.PRODUCT, ago_ms=0, **more):
        self.line.sense(Edge(sensor, (self.ms - ago_ms) / 1000, **more))
        self._advance()

    def judge(self, product=None):
        """Finishes the product that is given, or else all that are queued."""
        for taken in [product] if product else iter(self.line.take, None):
            pixels = picture(GOOD) if taken.pixels is None else taken.pixels
            self.line.judge(taken, taken.recipe.judge.verify(pixels, taken.codes), {})
            self._advance()

    def inspect(self, *, good=True):
        """One whole product, now."""
        if self.settings.announced:
            self.sense()
        self.sight(GOOD if good else BAD)
        self.judge()

    def observe(self, event):
        self.events.append(event)

    def report(self, result):
        self.results.append(result)

    def show(self, signals, by_s):
        for name in ("passing", "rejecting"):
            if getattr(signals, name) and not getattr(self.signals, name):
                self.pulses.append((self.ms, name.removesuffix("ing")))
        self.signals = signals
        return True

    def _advance(self):
        self.line.health.hear_camera(self.ms / 1000, up=self.camera_up)
        self.due_ms = self.line.advance() * 1000
