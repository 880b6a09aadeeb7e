"""Puts one station together from its parts."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace

from inspector.camera.factory import open_camera
from inspector.commands import Asker, ClearFault, Command, NotAllowedError
from inspector.config.extras import require_extras
from inspector.config.job import Job
from inspector.config.station import StationSettings
from inspector.events import EntryKind, Observer, Status
from inspector.fonts.catalogue import load_font
from inspector.fonts.font import Font
from inspector.message.code import Code
from inspector.monitor.service import Monitor
from inspector.outputs.base import Changeover, Edge, Sensor
from inspector.outputs.factory import make_outputs
from inspector.outputs.log import EventLog
from inspector.people.sessions import Sessions
from inspector.records.recorder import Recorder
from inspector.station.clock import Clock
from inspector.station.commands import BUTTON, PLC, Commands
from inspector.station.core import Core, last_record
from inspector.station.journal import Journal
from inspector.station.links import Links
from inspector.station.lull import Lull
from inspector.station.memory import claimed
from inspector.station.recipe import Judge
from inspector.station.runner import Runner
from inspector.web.page.panel import Panel


class Station:
    """The `Controls` of the page and the `Inputs` of the outputs. `parts` closes it."""

    def __init__(
        self,
        settings: StationSettings,
        make_judge: Callable[[Job], Judge],
        observers: Sequence[Observer],
        parts: ExitStack,
    ) -> None:
        require_extras(settings)
        self._settings, self._parts, self._clock = settings, parts, Clock()
        self.camera = open_camera(settings.camera, self._printing)
        parts.enter_context(claimed(settings.data_dir))
        self._recorder = Recorder(settings.data_dir, settings.records)
        parts.callback(self._recorder.close)
        self._recorder.last_product_number()  # Brings older records up to date, to be read.
        lull, users = Lull(), settings.access.users
        journal = Journal(self._recorder, self._clock, strict=users is not None)
        idle_s = 60 * settings.access.idle_minutes
        self.sessions = Sessions(users, idle_s, journal) if users else None
        self.monitor = Monitor(
            settings.http,
            self,
            settings.data_dir,
            self._dropped,
            lull.wait,
            self._recorder.pruned,
            self.sessions,
        )
        self._links = Links(settings, self, self.monitor, lull.wait)
        recorded = last_record(settings.data_dir)
        panel = Panel(settings, self, self.monitor, recorded.number)
        parts.callback(panel.close)
        self._outputs = make_outputs(settings)
        log = EventLog(passes=not self._outputs)
        self.core = Core(
            settings,
            make_judge,
            self._outputs,
            [self._recorder, self.monitor, panel, self._links, log, *observers],
            self._clock,
            recorded,
            lambda: self.runner.line(),
            journal,
        )
        self._commands = Commands(settings.access.may, self.core, journal, self.monitor.learn_again)
        self.jobs, self._line = self.core.jobs, self.core.line
        self._recorder.account_for(self._line.last_number)
        self._recorder.start(settings.station)
        on_record = settings.model_dump(mode="json", context={"mark": self._recorder.mark})
        journal.take_stock(EntryKind.STATION_FILE, "a saved file", on_record)
        self.runner: Runner = Runner(self._line, self.camera, lull)

    def start(self) -> None:
        """Outputs go to their safe values first, and the camera is armed last, once all is warm."""
        self.monitor.start()
        self._parts.callback(self.monitor.close)
        self._links.start(self._parts)
        self.core.remember()
        self._parts.callback(self.core.remember, exactly=True)
        for output in self._outputs:
            output.start(self)
            self._parts.callback(output.close)
        self._parts.callback(self.camera.close)
        self._parts.callback(self.runner.close)
        self.camera.prepare()
        self.jobs.begin()
        self.camera.start()
        self.runner.start()

    @property
    def beats(self) -> int:
        return self._line.signals.beats

    def status(self) -> Status:
        trouble, lost = self._recorder.trouble, self._recorder.dropped()["products"]
        return replace(self.core.status(), records_error=trouble, records_lost=lost)

    def obey(self, command: Command, asker: Asker) -> None:
        self._commands.obey(command, asker)

    def reset(self, source: str) -> None:
        with suppress(NotAllowedError):
            self._commands.obey(ClearFault(), replace(PLC, name=source))

    def sense(self, edges: Sequence[Edge]) -> None:
        self.runner.sense([edge for edge in edges if self._heeds(edge)])

    def lose_track(self) -> None:
        with self.runner.line() as line:
            line.lose_track()

    def change_over(self, changeover: Changeover) -> None:
        self._commands.change_over(changeover)

    def withdraw_changeover(self) -> None:
        self.jobs.withdraw()

    def _heeds(self, edge: Edge) -> bool:
        return edge.sensor is not Sensor.RESET or not self._commands.refusal(ClearFault(), BUTTON)

    def _printing(self) -> tuple[Code, Font | Job]:
        recipe = self._line.recipe
        if recipe.job is None:
            return Code.literal("NO JOB"), load_font("5x7")
        return recipe.codes(self._clock.wall(), self._line.run.count)[0], recipe.job

    def _dropped(self) -> dict[str, int]:
        gate = self._line.gate
        return {
            **self._recorder.dropped(),
            **self._links.dropped(),
            **{output.name: output.dropped for output in self._outputs},
            "stray_frames": self._line.pending.stray_frames,
            "pass_pulses": gate.ejected_in_doubt if gate else 0,
        }
