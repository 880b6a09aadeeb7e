"""From good prints to everything that a job needs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from inspector.config.job import Job
from inspector.config.limits import Limits
from inspector.config.search import Search
from inspector.config.taught import Taught
from inspector.teach.lesson import Example, Reading, fonts_of, lines_of, read_lesson
from inspector.teach.ranges import learn_limits, learn_search, observe
from inspector.teach.shapes import learn_portraits
from inspector.vision.plan import typefaces_for
from inspector.vision.rivals import rivals_of

_TOO_ALIKE_DOTS = 1.0
"""Two characters that differ by less than this are parted by a single bad dot."""


@dataclass(frozen=True, eq=False)
class Learnt:
    job: Job
    """The job that was given, with what was learnt in place."""
    taught: Taught
    readings: list[Reading]
    """The lesson, judged by that job."""

    def too_alike(self) -> Iterator[tuple[str, str]]:
        """Pairs of digits, or of capitals, of which at least one was seen."""
        for typeface in typefaces_for(self.job):
            pairs = set()
            for name in self.taught.fonts[typeface.font.name]:
                rivals = rivals_of(typeface, typeface.numbers[name][0], name)
                close = rivals.shapes[rivals.of_its_class & (rivals.distances < _TOO_ALIKE_DOTS)]
                others = {typeface.shapes[number].glyph.character for number in close}
                pairs |= {(min(name, other), max(name, other)) for other in others}
            yield from sorted(pairs)


def teach(examples: Sequence[Example], job: Job, unusual: str = "") -> Learnt:
    """Adds to whatever `job` has been taught. Raises `InputError` rather than learn a mistake."""
    known = job.taught
    # A lesson is read in the whole frame, since the job's ranges may be what is out of date.
    job = _with(job, Search(), Limits())
    readings = read_lesson(examples, job, unusual)
    if known is None:
        by_name = {font.name: font for font in job.fonts}
        job = replace(job, fonts=tuple(by_name[name] for name in fonts_of(readings)))
        readings = read_lesson(examples, job, unusual)
    fonts = {
        font.name: learn_portraits(
            (line for line in lines_of(readings) if line.match.typeface.font is font),
            known.fonts.get(font.name, {}) if known else {},
        )
        for font in job.fonts
    }
    earlier = known.prints if known else ()
    taught = Taught(fonts=fonts, prints=(*earlier, *map(observe, readings)))
    job = replace(_with(job, learn_search(taught.prints), Limits()), taught=taught)
    # A shape that only one print has is damage, and fails here against the others.
    readings = read_lesson(examples, job, "")
    # Print health is measured against the learnt shapes, so its baseline must be too.
    taught = taught.model_copy(update={"prints": (*earlier, *map(observe, readings))})
    limits = learn_limits([reading.inspection.verdict for reading in readings])
    return Learnt(replace(_with(job, job.settings.search, limits), taught=taught), taught, readings)


def _with(job: Job, search: Search, limits: Limits) -> Job:
    return replace(
        job, settings=job.settings.model_copy(update={"search": search, "limits": limits})
    )
