"""Adds rows to the database, and deletes the oldest."""

import sqlite3
from collections.abc import Sequence
from pathlib import Path

from inspector.config.records import RecordSettings
from inspector.records.database import open_for_writing
from inspector.records.rows import EventKind, EventRow, ProductRow

_DAY_MS = 86_400_000
_PRUNED_AT_ONCE = 2_000
"""Few enough to keep a commit short, and far more than a line adds between two commits."""


def _insertion(table: str, columns: Sequence[str]) -> str:
    return f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"


class Ledger:
    """The one writer of a station's database. After an error it opens the file afresh."""

    def __init__(self, data_dir: Path, settings: RecordSettings) -> None:
        self._data_dir = data_dir
        self._settings = settings
        self._connection: sqlite3.Connection | None = None

    def last_product_number(self) -> int:
        last = self.open().execute("SELECT number FROM products ORDER BY id DESC").fetchone()
        return int(last[0]) if last else 0

    def add(self, products: Sequence[ProductRow], events: Sequence[EventRow], now_ms: int) -> None:
        """Stores all of the rows or none."""
        try:
            with self.open() as connection:
                self._prune(connection, now_ms)
                connection.executemany(_insertion("products", ProductRow._fields), products)
                connection.executemany(_insertion("events", EventRow._fields), events)
        except sqlite3.Error:
            self.close()  # Closing folds the write-ahead log in, which may free the room it took.
            raise

    def open(self) -> sqlite3.Connection:
        if self._connection is None:
            self._connection = open_for_writing(self._data_dir)
        return self._connection

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def _prune(self, connection: sqlite3.Connection, now_ms: int) -> None:
        expiry_ms = now_ms - self._settings.keep_days * _DAY_MS
        too_large = _used_bytes(connection) > self._settings.max_database_mb * 1e6
        connection.execute(
            "DELETE FROM products WHERE id IN"
            " (SELECT id FROM products WHERE at_ms < ? ORDER BY at_ms LIMIT ?)",
            (now_ms if too_large else expiry_ms, _PRUNED_AT_ONCE),
        )
        # A change stays, since a job of any age may be the one that still judges.
        connection.execute(
            "DELETE FROM events WHERE at_ms < ? AND kind != ?", (expiry_ms, EventKind.CHANGE)
        )


def _used_bytes(connection: sqlite3.Connection) -> int:
    """Deleted rows leave free pages, which new rows fill before the file grows."""
    query = (
        "SELECT (page_count - freelist_count) * page_size"
        " FROM pragma_page_count, pragma_freelist_count, pragma_page_size"
    )
    return int(connection.execute(query).fetchone()[0])
