"""A report as one HTML file that needs nothing else."""

import base64
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

import cv2
import jinja2
import numpy as np

from inspector.errors import InputError
from inspector.files.atomic import replacing
from inspector.files.images import Pixels, encode_image, read_image
from inspector.message.calendar import Calendar
from inspector.records.archive import Archive, Selection
from inspector.records.rows import ProductRow, from_ms, to_ms
from inspector.records.summary import MAX_RUNS, Summary, runs, timeline

MAX_REJECTS = 100
MAX_EVENTS = 500
"""These keep the file small enough to mail. The CSV has every row."""
_PICTURE_SIDE_PX = 640
_MARK_BGR = (40, 40, 230)


@dataclass(frozen=True)
class _Reject:
    product: ProductRow
    picture: str | None
    """A data URL."""


def write_html(
    path: Path, archive: Archive, selection: Selection, calendar: Calendar, summary: Summary
) -> None:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["time"] = lambda ms: f"{calendar.local(from_ms(ms)):%Y-%m-%d %H:%M:%S}"
    templates.filters["number"] = "{:,}".format
    events = archive.events(selection)
    page = templates.get_template("report.html").generate(
        selection=selection,
        summary=summary,
        data_dir=archive.data_dir.absolute(),
        zone=calendar.time_zone or datetime.now().astimezone().tzname(),
        made_ms=to_ms(datetime.now(UTC)),
        runs=runs(archive, selection),
        max_runs=MAX_RUNS,
        timeline=timeline(archive, selection, calendar),
        events=list(islice(events, MAX_EVENTS)),
        more_events=sum(1 for _ in events),
        rejects=list(_rejects(archive, selection)),
    )
    with replacing(path) as file:
        file.writelines(piece.encode(errors="replace") for piece in page)


def _rejects(archive: Archive, selection: Selection) -> Iterator[_Reject]:
    """The latest of each kind in turn, so that a flood of one cannot crowd out a rare one."""
    chosen = archive.select(
        selection,
        "id",
        "AND NOT passed ORDER BY"
        " row_number() OVER (PARTITION BY reasons ORDER BY pictured DESC, at_ms DESC), at_ms DESC"
        f" LIMIT {MAX_REJECTS}",
    )
    ids = ", ".join(str(row[0]) for row in chosen)
    for product in archive.products(Selection(), f"AND id IN ({ids}) ORDER BY at_ms"):
        yield _Reject(product, _data_url(archive, product))


def _data_url(archive: Archive, product: ProductRow) -> str | None:
    if picture := archive.picture(product):
        with suppress(InputError):  # The station may delete it at any moment.
            marked = _marked(read_image(archive.data_dir / picture), product.marks)
            return (
                f"data:image/jpeg;base64,{base64.b64encode(encode_image(marked, '.jpg')).decode()}"
            )
    return None


def _marked(pixels: Pixels, marks: str) -> Pixels:
    scale = min(_PICTURE_SIDE_PX / max(pixels.shape[:2]), 1)
    size = [max(round(side * scale), 1) for side in pixels.shape[1::-1]]
    small = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
    colour = cv2.cvtColor(small, cv2.COLOR_GRAY2BGR) if small.ndim == 2 else small
    boxes = [np.rint(np.multiply(box, scale)).astype(np.int32) for box in json.loads(marks or "[]")]
    return np.asarray(cv2.polylines(colour, boxes, True, _MARK_BGR, 1, cv2.LINE_AA))
