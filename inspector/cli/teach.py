"""`inspector teach`: writes a job from good prints."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from string import ascii_uppercase, digits
from tempfile import TemporaryDirectory

import click

from inspector.cli.confirming import confirm_text
from inspector.cli.options import Region, at_option
from inspector.config.job import Job, JobSettings, job_for_text, load_job
from inspector.config.search import Search
from inspector.errors import InputError
from inspector.files.images import read_image, write_image
from inspector.files.section import path_beside
from inspector.files.table import read_table
from inspector.files.yaml_file import parse_document
from inspector.fonts.catalogue import font_path
from inspector.message.lot import LOT
from inspector.teach.alike import too_alike
from inspector.teach.job_file import write_new, write_update
from inspector.teach.lesson import Example
from inspector.teach.new_characters import font_file_with, lacking_from
from inspector.teach.picture import draw_learnt
from inspector.teach.teacher import Learnt, teach
from inspector.teach.zone import (
    Picture,
    ZoneLesson,
    font_drawn_for_zone,
    surroundings_of_new_zone,
    teach_zone,
)

MAX_PRINTS = 100


@click.command()
@click.argument("images", nargs=-1, type=Path, metavar="IMAGE...")
@click.option("--text", help="What the prints say, with | between lines.")
@click.option("--lot", help="The prints' lot, for a text that has {lot}.")
@click.option(
    "--csv", "table", type=Path, metavar="FILE", help="More prints, in columns file and text."
)
@click.option(
    "--font", metavar="NAME_OR_FILE", help="Without it, the closest built-in font is used."
)
@click.option("--out", type=Path, metavar="JOB.yaml", required=True, help="The job to write.")
@click.option("--zone", metavar="NAME", help="Teach this zone of that job, and leave the others.")
@click.option(
    "--region", type=Region(), metavar="LEFT,TOP,WIDTH,HEIGHT", help="Where the zone is, in pixels."
)
@click.option("--update", is_flag=True, help="Add these prints to what that job has learnt.")
@click.option(
    "--accept-shapes",
    "unusual",
    default="",
    metavar="CHARACTERS",
    help="Characters that this printer really draws unlike the font, such as 47.",
)
@at_option
def command(
    images: tuple[Path, ...],
    text: str | None,
    lot: str | None,
    table: Path | None,
    font: str | None,
    out: Path,
    zone: str | None,
    region: tuple[int, int, int, int] | None,
    update: bool,
    unusual: str,
    at: datetime | None,
) -> None:
    """Write a job from a few good prints.

    Without --text, it reads them, proposes a text with its rolling dates, and asks you to confirm.
    If a print is damaged or contradicts its text, nothing is written.
    """
    listed = _listed(images, text, table)
    if out.suffix.lower() not in (".yaml", ".yml"):
        raise click.UsageError("--out names the job file, which ends in .yaml.")
    if update and font:
        raise click.UsageError("A taught job keeps its font, so --update takes no --font.")
    if region and zone is None:
        raise click.UsageError("--region says where a zone is, so name one with --zone.")
    if zone is not None:
        lesson = ZoneLesson(zone, region, font, lot, at, unusual, update)
        return _tell(*_teach_zone(out, listed, lesson), out, f".{zone}.taught.png")
    if not update and (new := lacking_from(font, (own or "" for _, own in listed))):
        font = _drawn_font(new, font_file_with(new, _as_typed(listed, lot, at), font, Search()))
        unusual += new
    if not update and all(own is None for _, own in listed):
        job, examples, when, _ = confirm_text([path for path, _ in listed], font, lot, at)
        learnt = teach(examples, job, unusual)
        notes = write_new(learnt, out, font_path(font) if font else None, when)
        return _tell(learnt, notes, out, ".taught.png")
    if not update and (unsaid := [path for path, own in listed if own is None]):
        raise click.UsageError(f"Say what {unsaid[0]} says, with --text or in the table.")
    existing = out if update else None
    jobs = {own: _job(existing, own, font, lot) for own in {own for _, own in listed}}
    when = at or datetime.now(UTC)
    examples = [
        Example(str(path), read_image(path), jobs[own].message.codes(when, {LOT: lot or ""})[0])
        for path, own in listed
    ]
    learnt = teach(examples, jobs[listed[0][1]], unusual)
    if update:
        notes = write_update(learnt, load_job(out), out)
    else:
        notes = write_new(learnt, out, font_path(font) if font else None, when)
    return _tell(learnt, notes, out, ".taught.png")


def _drawn_font(new: str, source: str) -> str:
    """The name of a font file that lasts as long as the command."""
    folder = click.get_current_context().with_resource(TemporaryDirectory())
    Path(font := f"{folder}/drawn.yaml").write_text(source, encoding="utf-8")
    click.echo(f"No font has {' '.join(new)}. Each is learnt as printed, so look at it well.")
    return font


def _as_typed(
    listed: list[tuple[Path, str | None]], lot: str | None, at: datetime | None
) -> list[Example]:
    """The prints that have a text, which no font need be able to print."""
    examples = []
    for path, text in (each for each in listed if each[1]):
        keys = {"text": text, "variables": {LOT: lot} if lot else {}}
        document = parse_document(Path("text"), json.dumps(keys, ensure_ascii=False))
        codes = document.validate(JobSettings).message().codes(at or datetime.now(UTC))
        examples.append(Example(str(path), read_image(path), codes[0]))
    return examples


def _teach_zone(
    out: Path, listed: list[tuple[Path, str | None]], lesson: ZoneLesson
) -> tuple[Learnt, list[str]]:
    paths, texts = zip(*listed, strict=True)
    if any(texts) or (known := surroundings_of_new_zone(out, lesson)) is None:
        pictures = [Picture(str(path), read_image(path), own) for path, own in listed]
        if drawn := font_drawn_for_zone(out, pictures, lesson):
            new, source = drawn
            lesson = replace(lesson, font=_drawn_font(new, source), unusual=lesson.unusual + new)
        return teach_zone(out, pictures, lesson)
    _, examples, at, chosen = confirm_text(paths, lesson.font, lesson.lot, lesson.at, known)
    pictures = [Picture(each.name, each.pixels, chosen.text, each.code) for each in examples]
    return teach_zone(out, pictures, replace(lesson, at=at, shared=chosen.settings))


def _tell(learnt: Learnt, notes: list[str], out: Path, ending: str) -> None:
    write_image(picture := out.with_suffix(ending), draw_learnt(learnt))
    click.echo(click.format_filename("\n".join([*_summary(learnt), *notes])))
    click.echo(click.format_filename(f"Wrote {out}. {picture} shows what was learnt."))


def _listed(
    images: Sequence[Path], text: str | None, table: Path | None
) -> list[tuple[Path, str | None]]:
    """A table may also stand among the images."""
    tables = [path for path in images if path.suffix.lower() == ".csv"] + ([table] if table else [])
    listed = [(path, text) for path in images if path not in tables]
    for each in tables:
        for row in read_table(each, ("file", "text")):
            if not row["file"]:
                raise InputError(f"{each}: the row with the text '{row['text']}' names no file")
            listed.append((path_beside(each.parent, row["file"]), row["text"] or text))
    if not 0 < len(listed) <= MAX_PRINTS:
        raise click.UsageError(f"Give from 1 to {MAX_PRINTS} good prints, as images or with --csv.")
    return listed


def _job(existing: Path | None, text: str | None, font: str | None, lot: str | None) -> Job:
    if existing is None:
        return job_for_text(text or "", font, lot)
    if zones := load_job(existing).settings.zones:
        raise InputError(f"{existing} has zones ({', '.join(zones)}): teach one, with --zone")
    job = load_job(existing, text=text)
    if job.taught is None:
        raise InputError(f"{existing} has not been taught yet; teach it without --update")
    return job


def _summary(learnt: Learnt) -> Iterator[str]:
    yield f"Learnt from {len(learnt.taught.prints)} prints."
    for font in learnt.job.fonts:
        seen = learnt.taught.characters(font.name)
        unseen = [c for c in digits + ascii_uppercase if c in font.glyphs and c not in seen]
        yield f"Seen: {' '.join(seen)}"
        yield f"Not seen, so taken from the font {font.name}: {' '.join(unseen) or 'none'}"
    for one, other in too_alike(learnt):
        yield f"Warning: {one} and {other} are too alike in this font to be told apart safely."
