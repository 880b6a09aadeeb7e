"""Says why one character fails, in words that a person can act on."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from string import ascii_uppercase, digits

from inspector.message.code import Code
from inspector.vision.score.connectivity import UNCHANGED
from inspector.vision.score.decide import LineScore
from inspector.vision.score.reading import read_instead
from inspector.vision.verdict import CharacterVerdict, Finding, Reason

_CLASSES = {
    digits: "a digit",
    ascii_uppercase: "a capital",
    digits + ascii_uppercase: "a digit or a capital",
}
_READS_AS = "reads as "
_ABSENT_SHARE = 0.8
"""With more of its ink lost than this, a character is missing rather than broken."""
_STAINED_DOTS, _SCATTERED_SHARE = 1.5, 0.04


def place_of(line: LineScore, character: int) -> str:
    return f"line {line.number + 1}, character {line.match.setting.slots[character].place + 1}"


def explain(line: LineScore, character: int, limit: str, *, read: bool) -> Finding:
    """The finding on a character that is short of `limit`. `read` tries it as every other one."""
    accepted = line.match.setting.slots[character].accepted
    expected = accepted if len(accepted) == 1 else _CLASSES.get(accepted, f"one of {accepted}")
    reason, words = _cause(line, character, limit, read)
    sentence = f"{place_of(line, character)}: expected {expected}, {words}"
    return Finding(reason, sentence, limit, printed=words.partition(_READS_AS)[2])


def printed_instead(code: Code, failed: Sequence[CharacterVerdict]) -> Iterator[Finding]:
    """What each line says whose only faults are sound prints of other characters."""
    for number, faults in groupby(failed, attrgetter("line")):
        others = {each.index: each.findings[0].printed for each in faults}
        if all(others.values()):
            text = "".join(others.get(at, due) for at, due in enumerate(code.shown[number]))
            yield Finding(Reason.WRONG_CHARACTER, f"line {number + 1}: the print says {text}")


def _cause(line: LineScore, at: int, limit: str, read: bool) -> tuple[Reason, str]:
    lost, added = line.missing.dots[at], line.extra.dots[at]
    if limit == "min_contrast":
        return Reason.FAINT, f"only {line.levels.contrasts[at]:.0f} grey levels from its ground"
    if lost > _ABSENT_SHARE * line.evidence.dots[at] and added < _STAINED_DOTS:
        return Reason.MISSING_CHARACTER, "nothing is printed there"
    phrases = line.changes.get(at, UNCHANGED).phrases[:1]
    other, clean = _other_reading(line, at) if read else ("", False)
    if clean:
        return Reason.WRONG_CHARACTER, ", ".join([*phrases, _READS_AS + other])
    # Scattered dots are out of place too, but a smear loses none.
    whole = lost < _STAINED_DOTS and line.totals.lost < _SCATTERED_SHARE * line.totals.due
    if whole and line.damage.smear[at] > max(line.damage.ink[at] / 2, 1):
        return Reason.SMEAR, "smeared"
    if added > _STAINED_DOTS + 3 * lost or (
        whole and 2 * line.damage.blot[at] > line.damage.ink[at]
    ):
        return _stained(line, at)
    details = [*(phrases or [_counted(line, at)]), *([f"could be {other}"] if other else [])]
    return _damaged(line, at, limit), ", ".join(details)


def _other_reading(line: LineScore, at: int) -> tuple[str, bool]:
    """The character that the ink is more like, if any, and whether it is a sound print of that."""
    match, read = line.match, read_instead(line.match, at)
    if read.character not in match.setting.slots[at].accepted:
        own = match.fit.misfits[at] + match.fit.clutter[at]
        return read.character, read.is_sound(line.leeway) and read.misfit < 0.7 * own
    close = line.identities.margins[at] < 0.5
    return (match.typeface.shapes[line.identities.rivals[at]].character if close else ""), False


def _stained(line: LineScore, at: int) -> tuple[Reason, str]:
    """A blot is broad, and in one place. A smear is drawn out over several characters."""
    if (line.extra.dots > 2 * _STAINED_DOTS).sum() > 2:
        return Reason.SMEAR, "smeared"
    change = line.changes.get(at, UNCHANGED)
    if filled := [phrase for phrase in change.phrases if "filled" in phrase]:
        return Reason.FILLED_LOOP, filled[0]
    return Reason.BLOT, f"blotted over about {max(line.extra.dots[at], 2):.0f} dots"


def _damaged(line: LineScore, at: int, limit: str) -> Reason:
    lost = line.missing.dots[at]
    if line.extra.dots[at] >= max(_STAINED_DOTS, 0.8 * lost):
        return Reason.SCATTERED_DOTS
    if line.changes.get(at, UNCHANGED).opened_loops and lost < line.evidence.dots[at] / 4 + 0.5:
        return Reason.OPENED_LOOP
    if lost > 0.5:
        return Reason.BROKEN_CHARACTER
    return Reason.WRONG_CHARACTER if limit == "min_margin" else Reason.SCATTERED_DOTS


def _counted(line: LineScore, at: int) -> str:
    counts = (round(line.missing.dots[at]), "missing"), (round(line.extra.dots[at]), "extra")
    parts = [f"{count} {'dot' if count == 1 else 'dots'} {what}" for count, what in counts if count]
    return " and ".join(parts) or "its ink is out of place"
