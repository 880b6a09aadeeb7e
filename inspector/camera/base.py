"""What every camera looks like to the station."""

from dataclasses import dataclass
from typing import Protocol

from inspector.events import Uninspected
from inspector.files.images import Pixels

Picture = Pixels | Uninspected


@dataclass(frozen=True)
class Sighting:
    """One product in front of the camera: its picture, or the reason that there is none."""

    triggered_at_s: float
    """The best estimate of when it was there, on `time.monotonic`."""
    picture: Picture


class Camera(Protocol):
    """Gives exactly one sighting for each product that it knows of, in order."""

    @property
    def ready(self) -> bool:
        """Whether a trigger now would give a picture."""

    @property
    def finished(self) -> bool:
        """Whether a source with an end has reached it."""

    def prepare(self) -> None:
        """May begin whatever is slow in starting, but takes no picture before `start`."""

    def start(self) -> None: ...

    def trigger(self) -> None:
        """Takes a picture now, where the camera is triggered by software."""

    def next_sighting(self, timeout_s: float) -> Sighting | None: ...

    def close(self) -> None: ...
