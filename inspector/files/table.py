"""Reads and writes CSV as spreadsheets do."""

import csv
import io
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, zip_longest
from pathlib import Path

from inspector.errors import InputError
from inspector.files.text import read_text

_DELIMITERS = ",;\t"
_MAX_TITLE_ROWS = 20
_FORMULA_STARTS = ("=", "+", "-", "@")


def read_table(path: Path, required: Sequence[str]) -> list[dict[str, str]]:
    """The rows under the first header that has every required column.

    Column names come in lower case with `_` for spaces. Cells are trimmed and empty rows skipped.
    """
    text = read_text(path)
    for delimiter in _DELIMITERS:
        rows = _rows(path, text, delimiter)
        try:
            header = _find_header(rows, required)
        except InputError:  # Quotes only make sense with the right delimiter.
            continue
        if header:
            _refuse_repeats(path, header)
            return [_record(f"{path}, line {line}", header, cells) for line, cells in rows]
    raise InputError(f"{path}: found no header row with the columns {', '.join(required)}")


@lru_cache(maxsize=256)  # A long table repeats the same few cells.
def inert(cell: str) -> str:
    """The cell, marked as text if a spreadsheet would run it as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell


def _rows(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: check the quotes: {error}") from error


def _find_header(rows: Iterator[tuple[int, list[str]]], required: Sequence[str]) -> list[str]:
    for _, cells in islice(rows, _MAX_TITLE_ROWS + 1):
        names = ["_".join(cell.lower().split()) for cell in cells]
        if set(required) <= set(names):
            return names
    return []


def _refuse_repeats(path: Path, header: list[str]) -> None:
    seen = set()
    for name in filter(None, header):
        if name in seen:
            raise InputError(f"{path}: two columns are called {name}")
        seen.add(name)


def _record(place: str, header: list[str], cells: list[str]) -> dict[str, str]:
    if any(cells[len(header) :]):
        raise InputError(
            f"{place}: {len(cells)} cells under {len(header)} columns; "
            "put quotes round a cell that holds the separator"
        )
    return {name: cell for name, cell in zip_longest(header, cells, fillvalue="") if name}
