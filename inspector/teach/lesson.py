"""Reads the prints of a lesson, and refuses any that would teach a mistake."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from inspector.config.job import Job
from inspector.errors import InputError
from inspector.files.images import Pixels
from inspector.message.code import Code
from inspector.vision.evidence import Evidence
from inspector.vision.verdict import CharacterVerdict, Finding, Reason
from inspector.vision.verifier import Inspection, Verifier

_MATTERS_OF_SHAPE = {
    Reason.BROKEN_CHARACTER,
    Reason.OPENED_LOOP,
    Reason.SCATTERED_DOTS,
    Reason.BLOT,
}
"""What a sound print of a shape that the font lacks can look like."""
_LEAST_QUALITY_OF_A_SHAPE = 0.1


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


def read_lesson(examples: Sequence[Example], job: Job, unusual: str) -> list[Reading]:
    """Inspects each print. Only the characters in `unusual` may differ from the font's shapes."""
    verifier = Verifier(job)
    readings = [Reading(each, verifier.inspect(each.pixels, each.code)) for each in examples]
    complaints = [
        f"{reading.example.name}: {finding.sentence}"
        for reading in readings
        for finding in _unexcused(reading, unusual)
    ]
    if complaints:
        raise refusal(complaints)
    if len({reading.inspection.ink.light for reading in readings if reading.inspection.ink}) > 1:
        raise refusal(["some prints are dark on light, and some are light on dark"])
    return readings


def refusal(complaints: list[str]) -> InputError:
    shown = complaints[:12] + [f"and {len(complaints) - 12} more"] * (len(complaints) > 12)
    advice = (
        "Correct the text or use another print. If this printer really draws a character that way, "
        "name it with --accept-shapes."
    )
    return InputError("\n  ".join(["nothing was taught:", *shown]) + f"\n{advice}")


def _unexcused(reading: Reading, unusual: str) -> Iterator[Finding]:
    verdict = reading.inspection.verdict
    excused = {f for c in verdict.characters if _is_a_shape(c, unusual) for f in c.findings}
    return (finding for finding in verdict.findings if finding not in excused)


def _is_a_shape(character: CharacterVerdict, unusual: str) -> bool:
    """A character that reads as another is never excused."""
    return (
        character.expected in unusual
        and set(character.reasons) <= _MATTERS_OF_SHAPE
        and character.quality >= _LEAST_QUALITY_OF_A_SHAPE
    )


def fonts_of(readings: Sequence[Reading]) -> list[str]:
    """The font in which each line was most often read, the commonest first."""
    votes: dict[int, Counter[str]] = defaultdict(Counter)
    for line in lines_of(readings):
        votes[line.number][line.match.typeface.font.name] += len(line.match.shapes)
    winners: Counter[str] = Counter()
    for counted in votes.values():
        winners.update(dict(counted.most_common(1)))
    return [name for name, _ in winners.most_common()]


def lines_of(readings: Sequence[Reading]) -> Iterator[Evidence]:
    return (line for reading in readings for line in reading.inspection.lines)
