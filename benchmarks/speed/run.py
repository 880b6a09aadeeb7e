"""How much is measured, and by what clock."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

_Subject = TypeVar("_Subject")


@dataclass(frozen=True)
class Run:
    seeds: range
    """One for each simulated line."""
    frames: int
    rounds: int
    photos: int | None
    clock: Callable[[], float]

    def time_ms(self, call: Callable[[_Subject], object], subject: _Subject) -> float:
        start = self.clock()
        call(subject)
        return (self.clock() - start) * 1000

    def race(
        self, contenders: Mapping[str, Callable[[_Subject], object]], subjects: Iterable[_Subject]
    ) -> dict[str, list[float]]:
        """Milliseconds on each subject. Contenders take turns, so that noise hits them alike."""
        times_ms: dict[str, list[float]] = {name: [] for name in contenders}
        for subject in subjects:
            for name, call in contenders.items():
                times_ms[name].append(self.time_ms(call, subject))
        return times_ms
