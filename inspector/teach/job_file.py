"""Writes a taught job as a short file that a person can edit, and its data beside it."""

import json
import re
from pathlib import Path

from pydantic import BaseModel

from inspector.config.job import Job
from inspector.config.search import Search
from inspector.errors import InputError
from inspector.files.atomic import write_atomically
from inspector.files.yaml_file import parse_document
from inspector.teach.teacher import Learnt

_COMMENTS = {
    "region": "left, top, width, height: the code's middle must be in here",
    "expected_at": "of several codes, the one nearest to here is judged",
    "ink": "dark or light, against its ground",
    "channel": "the colour in which the ink shows best",
    "pitch_across_px": "between columns of dots",
    "pitch_down_px": "between rows of dots",
    "angle_deg": "clockwise from level; delete it to accept any way round",
    "slant_deg": "lean to the right",
    "character_spacing": "dots from one character to the next",
    "min_quality": "raise it to reject lighter damage",
    "min_margin": "how clearly a character must beat its look-alikes",
    "min_contrast": "grey levels; any less is faint",
    "max_stray_dots": "ink in a line that is no character",
}
_SEARCH_BLOCK = re.compile(r"^search:.*\n?(?:[ \t]+.*\n?|\n(?=[ \t]))*", re.MULTILINE)


def write_new(learnt: Learnt, path: Path, font_file: Path | None) -> None:
    """A job that is already there is kept, with `.bak` after its name."""
    settings, taught_path = learnt.job.settings, path.with_suffix(".taught.json")
    font = learnt.job.fonts[0].name if len(learnt.job.fonts) == 1 else None
    if font_file is not None:
        font = _font_beside(font_file, path).name
    lines = [
        "# Taught from good prints. Edit it freely; `inspector validate` checks it.",
        "version: 1",
        "text:  # dates can roll by themselves, as in EXP {DD/MM/YY + 18 months}",
        *(f"  - {_quoted(line)}" for line in settings.text),
        *([f"font: {_quoted(font)}"] if font else []),
        f"taught: {_quoted(taught_path.name)}  # the shapes of this printer's characters",
        _block("search", settings.search) + _block("limits", settings.limits),
    ]
    _write(learnt, taught_path, path, "\n".join(lines))


def write_update(learnt: Learnt, was: Job, path: Path) -> None:
    """Widens the search, and leaves the rest of the job file as its owner wrote it."""
    assert was.settings.taught is not None
    block = _block("search", _widened(was.settings.search, learnt.job.settings.search))
    source = was.source.replace("\r\n", "\n")
    source = _SEARCH_BLOCK.sub(lambda _: block, source, count=1)
    try:
        parse_document(path, source).validate(type(was.settings))
    except InputError:  # A layout that the pattern does not know keeps its ranges as they are.
        source = was.source
    _write(learnt, was.settings.taught, path, source)


def _widened(was: Search, now: Search) -> Search:
    """What the owner has opened up stays open, and what they have chosen stays chosen."""
    spans = {
        key: None if not (old and new) else (min(old[0], new[0]), max(old[1], new[1]))
        for key in _COMMENTS.keys()
        & Search.model_fields.keys() - {"region", "expected_at", "ink", "channel"}
        for old, new in [(getattr(was, key), getattr(now, key))]
    }
    region = None
    if was.region and now.region:
        left, top = (min(was.region[axis], now.region[axis]) for axis in (0, 1))
        right, bottom = (
            max(r[axis] + r[axis + 2] for r in (was.region, now.region)) for axis in (0, 1)
        )
        region = left, top, right - left, bottom - top
    return was.model_copy(update={**spans, "region": region})


def _block(name: str, section: BaseModel) -> str:
    lines = [f"{name}:"]
    for key, value in section.model_dump(exclude_none=True).items():
        setting = f"  {key}: {_shown(value)}"
        lines.append(f"{setting:<36}  # {_COMMENTS[key]}")
    return "\n".join(lines) + "\n"


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_shown, value))}]"
    return f"{value:g}" if isinstance(value, float) else str(value)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _font_beside(font_file: Path, path: Path) -> Path:
    if font_file.resolve().parent == path.resolve().parent:
        return font_file
    copy = path.with_suffix(".font.yaml")
    _replace(copy, font_file.read_bytes())
    return copy


def _write(learnt: Learnt, taught_path: Path, path: Path, source: str) -> None:
    """The job goes last, so that it never names data that is not there yet."""
    _replace(taught_path, learnt.taught.model_dump_json().encode() + b"\n")
    _replace(path, source.encode())


def _replace(path: Path, data: bytes) -> None:
    if path.is_file() and (old := path.read_bytes()) != data:
        write_atomically(path.with_name(f"{path.name}.bak"), old)
    write_atomically(path, data)
