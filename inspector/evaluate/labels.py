"""labels.csv: which pictures show good prints and which bad."""

import csv
import io
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from enum import StrEnum
from pathlib import Path

from inspector.errors import InputError
from inspector.files.atomic import write_atomically
from inspector.files.table import inert, read_table


class Truth(StrEnum):
    """What a quality inspector would say."""

    PASS = "pass"
    REJECT = "reject"
    EITHER = "either"


@dataclass(frozen=True)
class Label:
    """One row. `file` starts from the folder of the table."""

    file: str
    text: str
    """What should have been printed. Empty stands for the job's own text."""
    verdict: Truth
    condition: str = ""
    fault: str = ""


def read_labels(path: Path) -> list[Label]:
    labels = [_label(row, path) for row in read_table(path, required=("file", "verdict"))]
    if not labels:
        raise InputError(f"{path}: there are no rows under the header")
    return labels


def write_labels(path: Path, labels: Iterable[Label]) -> None:
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(field.name for field in fields(Label))
    writer.writerows(map(inert, astuple(label)) for label in labels)
    write_atomically(path, table.getvalue().encode())


def _label(row: dict[str, str], path: Path) -> Label:
    file, verdict, text = row["file"], row["verdict"], row.get("text", "")
    if not file:
        raise InputError(f"{path}: a row names no file: {', '.join(filter(None, row.values()))}")
    if verdict.lower() not in tuple(Truth):
        raise InputError(
            f"{path}: {file} has the verdict {verdict!r}; write pass, reject or either"
        )
    return Label(
        file=file.replace("\\", "/"),
        text=text[1:] if text == inert(text[1:]) else text,
        verdict=Truth(verdict.lower()),
        condition=row.get("condition") or row.get("series", ""),
        fault=row.get("fault", ""),
    )
