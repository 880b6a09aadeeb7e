"""For `inspector teach` with no text: proposes one from the prints, and lets a person decide."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import click

from inspector.config.job import Job, parse_job
from inspector.config.search import Search
from inspector.errors import InputError
from inspector.files.images import Pixels, read_image
from inspector.fonts.catalogue import font_path, load_font
from inspector.message.calendar import Calendar
from inspector.message.code import LINE_BREAK
from inspector.message.lot import LOT
from inspector.teach.lesson import Example
from inspector.teach.rolling import Print, Proposal, propose
from inspector.vision.reader import read_code


class Confirmed(NamedTuple):
    job: Job
    examples: list[Example]
    at: datetime
    """When the last of them was printed."""
    proposal: Proposal


class _Picture(NamedTuple):
    path: Path
    pixels: Pixels
    at: datetime


def confirm_text(
    images: Sequence[Path],
    font: str | None,
    lot: str | None,
    at: datetime | None,
    known: Mapping[str, Any] | None = None,
) -> Confirmed:
    """Without `at`, each print is taken to be as old as its file.

    `known` are the keys that the job has already, as its file has them.
    """
    pictures = [_Picture(path, read_image(path), at or _saved_at(path)) for path in images]
    known = known or {}
    variables = known.get("variables", {}) | ({LOT: lot} if lot else {})
    calendar = Calendar.model_validate(known.get("calendar", {}))
    search = Search.model_validate(known.get("search", {}))
    texts = [_read(picture, search, font) for picture in pictures]
    while True:
        proposals = _proposals(texts, pictures, calendar, variables)
        answer = _ask(proposals, images[0])
        if isinstance(answer, str) and "{" not in answer:
            texts = [answer] * len(pictures)
            continue
        if isinstance(answer, str):
            answer = Proposal(answer, (), _settings_for(answer, proposals, variables))
        try:
            job = _job(answer, font, known)
            return Confirmed(job, _examples(job, pictures, texts), pictures[-1].at, answer)
        except InputError as error:
            click.echo(f"That cannot be used: {error}")


def _saved_at(path: Path) -> datetime:
    return datetime.fromtimestamp(path.stat().st_mtime, UTC)


def _read(picture: _Picture, search: Search, font: str | None) -> str:
    read = read_code(picture.pixels, search, (load_font(font),) if font else None)
    lines = read.text.split(LINE_BREAK)
    doubts = ", ".join(
        f"the {lines[line][index]} in line {line + 1}" for line, index in read.unsure
    )
    name = click.format_filename(picture.path)
    click.echo(
        f"{name}, printed {picture.at.astimezone():%d %B %Y, %H:%M}: {read.text or 'no code found'}"
        + (f" (unsure of {doubts})" if doubts else "")
    )
    return read.text


def _proposals(
    texts: Sequence[str],
    pictures: Sequence[_Picture],
    calendar: Calendar,
    variables: dict[str, str],
) -> list[Proposal]:
    """What most prints say comes first, or one misread digit would turn a date into a wildcard."""
    prints = [Print(text, each.at) for text, each in zip(texts, pictures, strict=True) if text]
    lessons = [prints]
    for usual, count in Counter(each.text for each in prints).most_common(1):
        if len(prints) / 2 < count < len(prints):
            lessons.insert(0, [each for each in prints if each.text == usual])
    found: dict[str, Proposal] = {}
    for lesson in filter(None, lessons):
        try:
            proposals = propose(lesson, calendar, variables)
        except InputError as error:
            click.echo(f"Warning: {error}")
        else:
            found |= {each.text: each for each in proposals if each.text not in found}
    return list(found.values())


def _ask(proposals: Sequence[Proposal], image: Path) -> Proposal | str:
    """The proposal that was chosen, or the text that was typed."""
    numbered = {str(number): proposal for number, proposal in enumerate(proposals, 1)}
    for number, proposal in numbered.items():
        click.echo(f"\n{number}. {proposal.text}")
        click.echo("\n".join(f"   {note}" for note in proposal.notes or ["Nothing in it rolls."]))
    typing = "type what the prints say, or a text with {fields}, with | between lines"
    question = (
        f"Check it against a pack. Give a number, or {typing}" if numbered else f"Now {typing}"
    )
    while True:
        try:
            answer = click.prompt(f"\n{question}", default="1" if numbered else None).strip()
        except click.Abort:
            advice = f"Say what {image} says, with --text or in the table, or confirm a reading."
            raise click.UsageError(f"{advice} Nothing was written.") from None
        if answer in numbered or len(answer) > len("99"):
            return numbered.get(answer) or str(answer)
        click.echo(f"'{answer}' is not one of these. For so short a text, use --text.")


def _settings_for(
    text: str, proposals: Sequence[Proposal], variables: dict[str, str]
) -> dict[str, object]:
    """A typed text may be an edit of a proposal, and need its counter or its production date."""
    settings = {key: value for each in reversed(proposals) for key, value in each.settings.items()}
    known = settings.get("variables", {}) | variables
    settings["variables"] = {name: value for name, value in known.items() if name in text}
    return {key: value for key, value in settings.items() if key != "counter" or key in text}


def _job(proposal: Proposal, font: str | None, known: Mapping[str, Any]) -> Job:
    file = font_path(font) if font else None
    keys = {"text": proposal.text, "font": str(file.absolute()) if file else font}
    shared = {key: known.get(key, {}) | own for key, own in proposal.settings.items()}
    return parse_job(Path("text"), json.dumps({**known, **shared, **keys}, ensure_ascii=False))


def _examples(job: Job, pictures: Sequence[_Picture], texts: Sequence[str]) -> list[Example]:
    """Each print must show the code that is due at its time, or the neighbour that was read."""
    examples = []
    for count, (picture, text) in enumerate(zip(pictures, texts, strict=True), -len(pictures)):
        codes = job.message.codes(picture.at, count=count)
        code = next((code for code in codes if code.accepts(text)), codes[0])
        examples.append(Example(str(picture.path), picture.pixels, code))
    return examples
