"""Puts a change on record before it takes effect."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Protocol

from inspector.errors import InputError
from inspector.events import Entry, EntryKind, Event, SettingsChange
from inspector.station.clock import Clock

_UNRECORDED = "it cannot be recorded, so it is not done: check the disk"
_FIRST = "The first on record."


class Records(Protocol):
    @property
    def trouble(self) -> str: ...

    def observe(self, event: Event) -> None: ...

    def store(self, *events: Entry | SettingsChange) -> bool:
        """Whether these, and all that were observed before, are now on the disk."""

    def last_source(self, kind: str) -> str | None: ...


class Journal:
    """Where the records take nothing, a strict one refuses. Another lets the record wait."""

    def __init__(self, records: Records, clock: Clock, *, strict: bool = False) -> None:
        self._records, self._clock, self._strict = records, clock, strict

    def entry(self, kind: EntryKind, who: str, subject: str = "", detail: str = "") -> Entry:
        return Entry(self._clock.wall(), kind, who, subject, detail)

    def note(self, kind: EntryKind, who: str, subject: str = "", detail: str = "") -> None:
        """For what changes nothing. It returns at once."""
        self._records.observe(self.entry(kind, who, subject, detail))

    def write_ahead(self, entry: Entry) -> None:
        if not self._stores(entry):
            self._records.observe(entry)

    def announce(self, change: SettingsChange) -> SettingsChange:
        """Returns it as the observers are to hear it, the recorder among them."""
        return replace(change, stored=self._stores(change))

    def last_source(self, kind: EntryKind) -> str | None:
        return self._records.last_source(kind)

    def is_failing(self) -> bool:
        """Whether records cannot be stored just now. It returns at once."""
        return bool(self._records.trouble)

    def catch_up(self) -> None:
        self._records.store()

    def take_stock(self, kind: EntryKind, who: str, values: Mapping[str, Any]) -> None:
        """Records these values, and how they differ, unless they are the last on record."""
        now = dict(_flattened(values))
        source, last = "\n".join(map(": ".join, now.items())), self._records.last_source(kind)
        if source == last:
            return
        before = dict(line.partition(": ")[::2] for line in (last or "").splitlines())
        detail = _FIRST if last is None else "\n".join(old_and_new(before, now))
        entry = replace(self.entry(kind, who, detail=detail), source=source)
        if not self._records.store(entry):
            self._records.observe(entry)

    def _stores(self, event: Entry | SettingsChange) -> bool:
        stored = self._records.store(event)
        if self._strict and not stored:
            raise InputError(_UNRECORDED)
        return stored


def old_and_new(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[str]:
    for key in {**old, **new}:
        if (old.get(key) or "") != (new.get(key) or ""):
            yield f"{key}: {old.get(key) or '(none)'} -> {new.get(key) or '(none)'}"


def _flattened(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        elif value is not None:
            text = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
            yield f"{prefix}{key}", " ".join(text.split())
