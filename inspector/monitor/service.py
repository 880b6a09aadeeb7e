"""The monitor as the station sees it."""

from collections.abc import Callable, Mapping
from pathlib import Path

from flask import Flask
from prometheus_client import CollectorRegistry, make_wsgi_app

from inspector.config.http import HttpSettings
from inspector.events import Controls, Event
from inspector.monitor.counters import Counters
from inspector.monitor.gauges import StationGauges
from inspector.monitor.server import Server


class Monitor:
    """Hears the station's events, and serves the page, the metrics and the health check."""

    def __init__(
        self,
        settings: HttpSettings,
        controls: Controls,
        data_dir: Path,
        dropped: Callable[[], Mapping[str, int]],
    ) -> None:
        self._settings = settings
        registry = CollectorRegistry()
        self._counters = Counters(registry, ())
        registry.register(StationGauges(controls, data_dir, dropped))
        self._application = Flask(__name__)
        self._application.add_url_rule("/metrics", "metrics", lambda: make_wsgi_app(registry))
        self._application.add_url_rule(
            "/healthz",
            "healthz",
            lambda: ("ready\n", 200) if controls.status().ready else ("not ready\n", 503),
        )
        self._server: Server | None = None

    @property
    def port(self) -> int:
        """The port that is really served, once started."""
        return self._server.port if self._server else self._settings.port

    def start(self) -> None:
        """Raises `InputError` where the port cannot be had."""
        self._server = Server(self._application, self._settings)

    def observe(self, event: Event) -> None:
        self._counters.observe(event)

    def close(self) -> None:
        if self._server:
            self._server.close()
            self._server = None
