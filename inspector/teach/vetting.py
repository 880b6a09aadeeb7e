"""Refuses a lesson that would teach a mistake, and lets by what is only this printer's way."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from inspector.errors import InputError
from inspector.teach.lesson import Reading
from inspector.vision.score.confusables import kind_of
from inspector.vision.score.decide import LineScore
from inspector.vision.score.reading import read_instead
from inspector.vision.verdict import CharacterVerdict, Finding, Reason

_LEAST_PRINTS = 3
"""It takes two sound prints to outvote a damaged one."""
_MOST_LOST = 0.25
"""A character that lacks more of its ink, or has a blot, may be spoilt in every print."""
_NEVER_A_SHAPE = {Reason.FAINT, Reason.CUT_OFF, Reason.MISSING_CHARACTER}
_MOST_COMPLAINTS = 12
_ADVICE = "Correct the text, or use another print."
_SHAPES_ADVICE = " If this printer really draws them that way, add --accept-shapes '{}'."
_PRINTS_ADVICE = f" A shape unlike the font's is learnt from at least {_LEAST_PRINTS} prints."


class _Doubt(NamedTuple):
    """A character that fails against the font, but is no other character of its kind."""

    verdict: CharacterVerdict
    spoilt: bool


def vet(readings: Sequence[Reading], unusual: str) -> None:
    """Raises `InputError` for what no teaching could explain.

    What it lets by must still agree with the other prints, as `require_passes` then finds. The
    characters in `unusual` may be far from the font's.
    """
    votes: Counter[str] = Counter()
    prints = defaultdict(set)
    for number, reading in enumerate(readings):
        for character in reading.characters:
            votes[character.expected] += -1 if character.findings else 1
            prints[character.expected].add(number)
    excused, odd, rare = [], set(), False
    for character, spoilt in (doubt for reading in readings for doubt in _doubts(reading)):
        name = character.expected
        if spoilt and name not in unusual:
            odd |= {name} if votes[name] < 0 else set()
        elif len(prints[name]) >= _LEAST_PRINTS or votes[name] > 0:
            excused.append(character)
        else:
            rare = True
    advice = (
        _ADVICE + _SHAPES_ADVICE.format("".join(sorted(odd))) * bool(odd) + _PRINTS_ADVICE * rare
    )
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


def _doubts(reading: Reading) -> Iterator[_Doubt]:
    lines = {line.number: line for line in reading.inspection.lines}
    for character in reading.characters:
        if character.findings and _NEVER_A_SHAPE.isdisjoint(character.reasons):
            line = lines[character.line]
            at = line.match.setting.labels[0].index(character.index)
            nearest = line.identities.margins[at] > 0
            if nearest or _is_no_other_of_its_kind(line, at):
                lost = line.missing.dots[at] > _MOST_LOST * line.evidence.dots[at]
                yield _Doubt(character, bool(lost or line.damage.blot[at] > 1 or not nearest))


def _is_no_other_of_its_kind(line: LineScore, at: int) -> bool:
    """A crossed 7 may be most like a Z or a 2, but is no sound print of any digit."""
    own = line.match.shape(at).character
    alike = read_instead(line.match, at, lambda other: kind_of(other) == kind_of(own))
    return alike.character == own or not alike.is_sound(line.leeway)


def _complaints(readings: Sequence[Reading], excused: Sequence[CharacterVerdict]) -> Iterator[str]:
    for reading in readings:
        for finding in _unexcused(reading, excused):
            yield f"{reading.example.name}: {finding.sentence}"


def _unexcused(reading: Reading, excused: Sequence[CharacterVerdict]) -> list[Finding]:
    waived = {f for c in reading.characters if c.findings and c in excused for f in c.findings}
    return [finding for finding in reading.inspection.verdict.findings if finding not in waived]
