"""Writes a taught job as a short file that a person can edit, and its data beside it."""

import json
from pathlib import Path

from pydantic import BaseModel

from inspector.config.job import Job
from inspector.errors import InputError
from inspector.files.atomic import write_atomically
from inspector.files.text import MAX_TEXT_BYTES, read_bytes
from inspector.teach.teacher import Learnt
from inspector.teach.update import widened_search, with_search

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
    _write(learnt, taught_path, path, "\n".join(lines).encode())


def write_update(learnt: Learnt, was: Job, path: Path) -> None:
    """Widens the search, and leaves the rest of the job file as its owner wrote it."""
    assert was.settings.taught is not None
    search = widened_search(was, learnt.job.settings.search)
    source = with_search(path, read_bytes(path, MAX_TEXT_BYTES), was.settings.search, search)
    _write(learnt, was.settings.taught, path, source)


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
    if not text.isprintable():
        raise InputError(f"{text!a} cannot be written in a job file; use another name")
    return json.dumps(text, ensure_ascii=False)


def _font_beside(font_file: Path, path: Path) -> Path:
    if font_file.resolve().parent == path.resolve().parent:
        return font_file
    copy = path.with_suffix(".font.yaml")
    _replace(copy, font_file.read_bytes())
    return copy


def _write(learnt: Learnt, taught_path: Path, path: Path, source: bytes) -> None:
    """The job goes last, so that it never names data that is not there yet."""
    data = learnt.taught.model_dump_json().encode() + b"\n"
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(f"{taught_path} would pass the limit of {MAX_TEXT_BYTES >> 20} MiB")
    _replace(taught_path, data)
    _replace(path, source)


def _replace(path: Path, data: bytes) -> None:
    if path.is_file():
        if (old := read_bytes(path, MAX_TEXT_BYTES)) == data:
            return
        write_atomically(path.with_name(f"{path.name}.bak"), old)
    write_atomically(path, data)
