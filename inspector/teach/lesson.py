"""Reads the prints of a lesson, and refuses any that would teach a mistake."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from inspector.config.job import Job
from inspector.config.limits import Limits
from inspector.config.search import Search
from inspector.errors import InputError
from inspector.files.images import Pixels
from inspector.message.code import Code
from inspector.vision.evidence import Evidence
from inspector.vision.verdict import CharacterVerdict, Finding, Reason
from inspector.vision.verifier import Inspection, Verifier

_MATTERS_OF_SHAPE = {
    Reason.BROKEN_CHARACTER,
    Reason.OPENED_LOOP,
    Reason.FILLED_LOOP,
    Reason.SCATTERED_DOTS,
    Reason.BLOT,
}
"""What a sound print of a shape that the font lacks can look like."""
_LEAST_QUALITY_OF_A_SHAPE = 0.05
_LEAST_QUALITY_IN_DOUBT = 0.3
"""A rough print can fall this low against the font, and still be true to its printer's shape."""
_MOST_COMPLAINTS = 12
_ADVICE = "Correct the text, or use another print."
_SHAPES_ADVICE = "If this printer really draws them that way, add --accept-shapes '{}'."

Occurrence = tuple[Evidence, int]
"""A line, and the number of a character in it."""


@dataclass(frozen=True, eq=False)
class Example:
    """A picture of a good print, and what it says."""

    name: str
    pixels: Pixels
    code: Code


@dataclass(frozen=True, eq=False)
class Reading:
    example: Example
    inspection: Inspection

    @property
    def characters(self) -> tuple[CharacterVerdict, ...]:
        return self.inspection.verdict.characters

    @property
    def passed(self) -> bool:
        return self.inspection.verdict.passed

    @property
    def quality(self) -> float:
        return self.inspection.verdict.quality


def read_lesson(examples: Sequence[Example], job: Job) -> list[Reading]:
    verifier = Verifier(job)
    return [Reading(each, verifier.inspect(each.pixels, each.code)) for each in examples]


def with_settings(job: Job, search: Search, limits: Limits | None = None) -> Job:
    """The job with this search, and with these limits or else the default ones."""
    changes = {"search": search, "limits": limits or Limits()}
    return replace(job, settings=job.settings.model_copy(update=changes))


def vet(readings: Sequence[Reading], unusual: str) -> None:
    """Refuses what no teaching could explain. What it lets by must pass the taught job.

    That is the characters in `unusual`, and near misses of those that mostly pass.
    """
    characters = [character for reading in readings for character in reading.characters]
    votes: Counter[str] = Counter()
    for character in characters:
        votes[character.expected] += -1 if character.findings else 1
    excused = [
        character
        for character in characters
        if (character.expected in unusual and _could_be_a_shape(character))
        or (votes[character.expected] > 0 and character.quality >= _LEAST_QUALITY_IN_DOUBT)
    ]
    odd = {c.expected for c in characters if c.findings} - set(unusual)
    odd -= {c.expected for c in characters if not c.findings or not _could_be_a_shape(c)}
    advice = f"{_ADVICE} {_SHAPES_ADVICE.format(''.join(sorted(odd)))}" if odd else _ADVICE
    refuse(_complaints(readings, excused), advice)


def require_passes(readings: Sequence[Reading]) -> None:
    refuse(_complaints(readings, ()))


def refuse(complaints: Iterable[str], advice: str = _ADVICE) -> None:
    """Raises `InputError` if there is any complaint."""
    shown = list(complaints)
    if (more := len(shown) - _MOST_COMPLAINTS) > 0:
        shown[_MOST_COMPLAINTS:] = [f"and {more} more"]
    if shown:
        raise InputError("\n  ".join(["nothing was taught:", *shown]) + f"\n{advice}")


def _complaints(readings: Sequence[Reading], excused: Sequence[CharacterVerdict]) -> Iterator[str]:
    for reading in readings:
        for finding in _unexcused(reading, excused):
            yield f"{reading.example.name}: {finding.sentence}"


def _unexcused(reading: Reading, excused: Sequence[CharacterVerdict]) -> list[Finding]:
    waived = {f for c in reading.characters if c.findings and c in excused for f in c.findings}
    return [finding for finding in reading.inspection.verdict.findings if finding not in waived]


def _could_be_a_shape(character: CharacterVerdict) -> bool:
    """A character that reads as another never could."""
    return (
        set(character.reasons) <= _MATTERS_OF_SHAPE
        and character.quality >= _LEAST_QUALITY_OF_A_SHAPE
    )


def occurrences_in(readings: Sequence[Reading], font_name: str) -> dict[str, list[Occurrence]]:
    """Where each character was printed in one font."""
    occurrences = defaultdict(list)
    for line in (line for reading in readings for line in reading.inspection.lines):
        if line.match.typeface.font.name == font_name:
            for number in range(len(line.match.shapes)):
                occurrences[line.match.shape(number).glyph.character].append((line, number))
    return occurrences
