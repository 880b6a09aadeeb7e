"""Says why one character fails, in words that a person can act on."""

from string import ascii_uppercase, digits

from inspector.config.limits import Limits
from inspector.vision.evidence import Evidence
from inspector.vision.rivals import reading
from inspector.vision.score import Score
from inspector.vision.verdict import Finding, Reason

_CLASSES = {
    digits: "a digit",
    ascii_uppercase: "a capital",
    digits + ascii_uppercase: "a digit or a capital",
}
_ABSENT_SHARE = 0.2
"""Of its dots: with less ink than this a character is missing rather than broken."""
_STAINED_AREA = 0.8
_CLEAN_READING = 0.1
"""The cost for each dot under which ink is a sound print of the character that it reads as."""
_SOLID_DEPTH = 0.88
"""A blot is as dark as the ink. A smear is paler, or reaches over several characters."""


def fails(score: Score, limits: Limits) -> str | None:
    """The first limit that the character is short of. A score that is not a number is short."""
    if not score.wholeness >= limits.min_quality:
        return "min_quality"
    if not score.margin >= limits.min_margin:
        return "min_margin"
    return None if score.contrast > limits.min_contrast else "min_contrast"


def place_of(evidence: Evidence, character: int) -> str:
    index = evidence.match.template.slots[character].index
    return f"line {evidence.number + 1}, character {index + 1}"


def explain(evidence: Evidence, character: int, score: Score, limit: str) -> Finding:
    accepted = evidence.match.template.slots[character].accepted
    expected = accepted if len(accepted) == 1 else _CLASSES.get(accepted, f"one of {accepted}")
    reason, words = _cause(evidence, character, score, limit)
    return Finding(reason, f"{place_of(evidence, character)}: expected {expected}, {words}", limit)


def _cause(evidence: Evidence, character: int, score: Score, limit: str) -> tuple[Reason, str]:
    if limit == "min_contrast":
        return Reason.FAINT, f"only {score.contrast:.0f} grey levels from its ground"
    if score.stain >= _STAINED_AREA:
        return _stained(evidence, score)
    if score.ink < _ABSENT_SHARE * score.dots:
        return Reason.MISSING_CHARACTER, "nothing is printed there"
    other, cost = reading(evidence.match, character) if score.examined else ("", score.cost)
    if other in evidence.match.template.slots[character].accepted or cost >= score.cost:
        other = score.rival if limit == "min_margin" else ""
    details = list(score.change.phrases[:1]) or [_counted(score)]
    if other and _is_a_clean_reading(cost, score):
        return Reason.WRONG_CHARACTER, ", ".join([*score.change.phrases[:1], f"reads as {other}"])
    # The strokes of a wrong character, and scattered dots, look like haze but have ridges.
    if score.stain + score.haze - score.extra >= _STAINED_AREA:
        return Reason.SMEAR, "smeared"
    if other and score.margin < 0.8:
        details.append(f"could be {other}")
    return _damaged(score, limit), ", ".join(details)


def _is_a_clean_reading(cost: float, score: Score) -> bool:
    """A rougher reading will do, if it fits far better than the expected character."""
    share = cost / max(score.ink, 10)
    if cost < score.cost / 2:
        return share < 2 * _CLEAN_READING
    return share < _CLEAN_READING and (cost < score.cost or score.margin < 0)


def _stained(evidence: Evidence, score: Score) -> tuple[Reason, str]:
    if evidence.stains.depth < _SOLID_DEPTH or (evidence.stains.areas >= _STAINED_AREA).sum() > 2:
        return Reason.SMEAR, "smeared"
    if score.change.filled_loops:
        return Reason.FILLED_LOOP, next(p for p in score.change.phrases if "filled" in p)
    return Reason.BLOT, f"blotted over about {score.stain:.0f} dots"


def _damaged(score: Score, limit: str) -> Reason:
    if score.change.filled_loops and score.extra > score.lost:
        return Reason.FILLED_LOOP
    if score.extra >= 1.5:
        return Reason.SCATTERED_DOTS if score.lost else Reason.BLOT
    if score.change.opened_loops and score.lost < score.dots / 4 + 0.5:
        return Reason.OPENED_LOOP
    if score.lost:
        return Reason.BROKEN_CHARACTER
    return Reason.WRONG_CHARACTER if limit == "min_margin" else Reason.SCATTERED_DOTS


def _counted(score: Score) -> str:
    counts = (round(score.lost), "missing"), (round(score.extra), "extra")
    parts = [f"{count} {'dot' if count == 1 else 'dots'} {what}" for count, what in counts if count]
    return " and ".join(parts) or "dots out of place"
