"""Teaches one text zone of a job, and leaves the rest of its file as its owner saved it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel

from inspector.config.job import Job, parse_job
from inspector.config.job_settings import JobSettings
from inspector.config.search import Search
from inspector.config.zone_settings import ZONE_NAME
from inspector.errors import InputError
from inspector.files.images import Pixels
from inspector.files.text import MAX_TEXT_BYTES, as_text, read_bytes
from inspector.files.yaml_edit import with_values
from inspector.files.yaml_file import parse_document
from inspector.files.yaml_tree import Keys
from inspector.fonts.catalogue import font_path
from inspector.message.code import LINE_BREAK, Code
from inspector.message.lot import LOT
from inspector.teach.job_file import fits, font_for, taught_file_for, write_lesson
from inspector.teach.lesson import Example, with_settings
from inspector.teach.new_characters import font_file_with, lacking_from
from inspector.teach.teacher import Learnt, teach
from inspector.teach.update import widened_search

_NEW_JOB = b"# Edit it freely; `inspector validate` checks it.\nversion: 1\n"
_SURROUNDINGS = {"calendar", "counter", "variables", "search"}

Region = tuple[int, int, int, int]
Values = dict[Keys, Any]


class Picture(NamedTuple):
    """A good print of the whole label."""

    name: str
    pixels: Pixels
    text: str | None = None
    """What the zone says in it, with `|` between lines. None is the zone's own text."""
    code: Code | None = None
    """Its text filled in, where that is not as at the lesson's time."""


@dataclass(frozen=True)
class ZoneLesson:
    """How one zone is to be taught. Whatever is left out is as the job has it."""

    zone: str
    region: Region | None = None
    """Left, top, width and height. Without one, here or in the job, it is learnt."""
    font: str | None = None
    lot: str | None = None
    at: datetime | None = None
    """When the prints were made. The default is now."""
    unusual: str = ""
    """Characters that the printer really draws unlike the font."""
    update: bool = False
    """Whether to add to what the zone has learnt."""
    shared: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """What its text needs of the job's `calendar`, `counter` and `variables`."""


def surroundings_of_new_zone(path: Path, lesson: ZoneLesson) -> dict[str, Any] | None:
    """The keys of a plain job that would be read as the zone will. None if the job has the zone."""
    draft = _Draft(path, lesson)
    if not draft.is_new:
        return None
    settings = draft.job("0").settings
    return settings.model_dump(mode="json", include=_SURROUNDINGS, exclude_defaults=True)


def font_drawn_for_zone(
    path: Path, pictures: Sequence[Picture], lesson: ZoneLesson
) -> tuple[str, str] | None:
    """The characters that the zone's font lacks, and the text of a font file that has them too."""
    draft = _Draft(path, lesson)
    said = [picture for picture in pictures if picture.text or not draft.is_new]
    if lesson.update or not said:
        return None
    settings = {text: draft.settings(text) for text in {picture.text for picture in said}}
    at, lot = lesson.at or datetime.now(UTC), {LOT: lesson.lot or ""}
    examples = [
        Example(name, pixels, code or settings[text].message().codes(at, lot)[0])
        for name, pixels, text, code in said
    ]
    own = settings[said[0].text]
    font = lesson.font or own.font
    if not (new := lacking_from(font, (str(each.code) for each in examples))):
        return None
    return new, font_file_with(new, examples, font, _aimed(own.search))


def teach_zone(
    path: Path, pictures: Sequence[Picture], lesson: ZoneLesson
) -> tuple[Learnt, list[str]]:
    """Writes the job, making it or the zone if need be, and returns what its owner should be told.

    Raises `InputError`, and writes nothing, rather than learn a mistake.
    """
    draft = _Draft(path, lesson)
    jobs = {text: draft.job(text) for text in {picture.text for picture in pictures}}
    at, lot = lesson.at or datetime.now(UTC), {LOT: lesson.lot or ""}
    examples = [
        Example(name, pixels, code or jobs[text].message.codes(at, lot)[0])
        for name, pixels, text, code in pictures
    ]
    job = jobs[pictures[0].text]
    draft.require_others_unchanged(job, at)
    learnt = _taught(examples, job, lesson.unusual)
    wording, notes = draft.wording(pictures[0].text, examples[0], at)
    taught_path = taught_file_for(path, lesson.zone)
    own = {("taught",): taught_path.name, **_learnt_values(job, learnt, path, lesson)}
    write_lesson(learnt, taught_path, path, draft.edited(wording | own))
    return learnt, notes


class _Draft:
    """The job file, as it would be with changes to one zone."""

    def __init__(self, path: Path, lesson: ZoneLesson) -> None:
        if not ZONE_NAME.fullmatch(lesson.zone):
            raise InputError("a zone's name is up to 32 letters, digits, _ and -")
        self._path, self._lesson = path, lesson
        self._data = read_bytes(path, MAX_TEXT_BYTES) if path.exists() else _NEW_JOB
        document = parse_document(path, as_text(path, self._data))
        settings = document.validate(JobSettings) if path.exists() else None
        if settings and not settings.zones:
            raise InputError(f"{path} has no zones: move its text under one, or name a new file")
        self._settings = settings
        self._old = settings.zones.get(lesson.zone) if settings else None
        self._lacks_lot = not settings or LOT not in settings.variables
        if self._old and self._old.kind != "text":
            raise InputError(f"zone {lesson.zone} is a barcode, which needs no teaching")
        if lesson.update and not (self._old and self._old.taught):
            raise InputError(f"zone {lesson.zone} has not been taught yet, so it cannot be updated")

    @property
    def is_new(self) -> bool:
        return self._old is None

    def require_others_unchanged(self, job: Job, at: datetime) -> None:
        """By what the zone's `job` needs of the settings that all zones share."""
        if not (self._settings and self._lesson.shared):
            return
        shared = {key: getattr(job.settings, key) for key in self._lesson.shared}
        was, now = self._settings.message(), self._settings.model_copy(update=shared).message()
        if was.codes(at) != now.codes(at):
            raise InputError(
                f"this text needs other {' and '.join(shared)} than the zones of {self._path} "
                "have: choose another, or give it with --text"
            )

    def job(self, text: str | None) -> Job:
        """The zone's own, for prints that say this."""
        job = parse_job(self._path, self._source(text))
        return next(zone.job for zone in job.zones if zone.name == self._lesson.zone)

    def settings(self, text: str | None) -> JobSettings:
        """Those of `job`, whether or not its font can print the text."""
        document = parse_document(self._path, self._source(text))
        return document.validate(JobSettings).of_zone(self._lesson.zone)

    def _source(self, text: str | None) -> str:
        lesson, values = self._lesson, _text_value(text)
        if not (values or self._old):
            raise InputError(f"{self._path} has no zone {lesson.zone} yet: say what it prints")
        if self._old and self._old.taught and not lesson.update:
            values["taught",] = None
        if lesson.font:
            file = font_path(lesson.font)
            values["font",] = str(file.absolute()) if file else lesson.font
        return as_text(self._path, self.edited(values))

    def wording(self, text: str | None, first: Example, at: datetime) -> tuple[Values, list[str]]:
        """The zone keeps its rolling fields if the prints fit them."""
        if text is None or self._lesson.update:
            return {}, []
        old = LINE_BREAK.join(self._old.text) if self._old else ""
        if "{" not in old or old == text:
            return _text_value(text) if old != text else {}, []
        due = self.job(None).message.codes(at, {LOT: self._lesson.lot or ""})
        if "{" not in text and any(fits(first.code, code) for code in due):
            return {}, [f"Kept the zone's text, {old}, since the prints fit it."]
        return _text_value(text), [f"Warning: the zone's text was {old}, and is now {text}."]

    def edited(self, own: Values) -> bytes:
        lesson = self._lesson
        placed = {("search", "region"): lesson.region} if lesson.region else {}
        values: Values = {("zones", lesson.zone, *keys): v for keys, v in (own | placed).items()}
        values |= {(key, k): v for key, group in lesson.shared.items() for k, v in group.items()}
        if lesson.lot and self._lacks_lot and f"{{{LOT}}}" in own.get(("text",), ""):
            values |= {("variables", LOT): lesson.lot, ("fresh_lot",): True}
        return with_values(self._path, self._data, values)


def _text_value(text: str | None) -> Values:
    return {} if text is None else {("text",): text}


def _taught(examples: Sequence[Example], job: Job, unusual: str) -> Learnt:
    region, aimed = job.settings.search.region, _aimed(job.settings.search)
    if aimed != job.settings.search:
        job = with_settings(job, aimed)
    try:
        learnt = teach(examples, job, unusual)
    except InputError as error:
        advice = "\nIf that is another zone's print, give this one a region."
        raise InputError(f"{error}{'' if region else advice}") from None
    _require_within(region, learnt)
    return learnt


def _aimed(search: Search) -> Search:
    """A lesson is read in the whole frame, from the expected place outwards."""
    if search.region is None or _is_within(search.region, search.expected_at):
        return search
    left, top, width, height = search.region
    middle = left + width // 2, top + height // 2
    return search.model_copy(update={"expected_at": middle})


def _is_within(region: Region, place: tuple[float, float] | None) -> bool:
    left, top, width, height = region
    return place is not None and 0 <= place[0] - left <= width and 0 <= place[1] - top <= height


def _require_within(region: Region | None, learnt: Learnt) -> None:
    for reading in learnt.readings:
        seen = reading.inspection.verdict.measures
        if region and seen and not _is_within(region, (seen.centre_x_px, seen.centre_y_px)):
            raise InputError(
                f"{reading.example.name}: the text is at {seen.centre_x_px:.0f}, "
                f"{seen.centre_y_px:.0f}, outside the zone's region {list(region)}"
            )


def _learnt_values(job: Job, learnt: Learnt, path: Path, lesson: ZoneLesson) -> Values:
    """A region that its owner drew stays, and an update only widens."""
    was, now = job.settings, learnt.job.settings
    if lesson.update:
        return _changes("search", was.search, widened_search(job, now.search))
    search = now.search.model_copy(update={"region": was.search.region or now.search.region})
    font = font_for(learnt, path, font_path(lesson.font) if lesson.font else None, lesson.zone)
    named: Values = {("font",): font} if font and (lesson.font or not was.font) else {}
    named |= _changes("search", was.search, search)
    return named | _changes("limits", was.limits, now.limits)


def _changes(section: str, was: BaseModel, now: BaseModel) -> Values:
    return {(section, key): value for key, value in now if value != getattr(was, key)}
