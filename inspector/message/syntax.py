"""Reads a line such as `EXP {DD/MM/YY + 18 months} L{lot}` into its parts."""

import re
from collections.abc import Collection, Iterator
from string import ascii_uppercase, digits

from inspector.files.section import did_you_mean
from inspector.message.calendar import Offset
from inspector.message.code import SPACE, printable
from inspector.message.parts import TOKENS, Counted, Dated, Fixed, Part, Variable

MAX_OFFSET_YEARS = 100
MAX_TYPED_CHARACTERS = 1000

_CLASSES = {"digit": digits, "letter": ascii_uppercase, "character": digits + ascii_uppercase}
_PIECE = re.compile(r"\{\{|\}\}|\{[^{}]*\}|[^{}]+|[{}]")
_WILDCARD = re.compile(rf"(?:([1-9]\d?) *)?({'|'.join(_CLASSES)})s?")
_ONE_OF = re.compile(r"one of (.+)")
_OFFSET_START = re.compile(r"[+-] *\d")
_TERM = re.compile(r" *([+-]?) *(\d{1,6}) *(year|month|week|day|hour)s? *", re.IGNORECASE)
_WORDS = [token for token in TOKENS if len(set(token)) > 1]
# A named token, a run of one letter, or any other single character.
_PATTERN_PIECE = re.compile(rf"{'|'.join(_WORDS)}|([A-Za-z])\1*|.")
_NAMES = ("counter", *_CLASSES, *_WORDS)


def parse_line(line: str, variables: Collection[str]) -> tuple[Part, ...]:
    """Raises `ValueError`, saying what to write instead."""
    if len(line) > MAX_TYPED_CHARACTERS:
        raise ValueError(
            f"the line as typed is over the limit of {MAX_TYPED_CHARACTERS} characters"
        )
    pieces = _PIECE.findall(printable(line))
    return tuple(part for piece in pieces for part in _parts(piece, variables))


def is_built_in(name: str) -> bool:
    """Whether `{name}` already means something, so that no variable may have that name."""
    try:
        _field(name, ())
    except ValueError:
        return False
    return True


def _parts(piece: str, variables: Collection[str]) -> list[Part]:
    if piece in ("{", "}"):
        raise ValueError(f"a '{piece}' has no partner; write {piece * 2} to print one")
    if piece in ("{{", "}}"):
        return [Fixed((piece[0],))]
    if not piece.startswith("{"):
        return [Fixed(tuple(piece))]
    try:
        return _field(piece[1:-1].strip(), variables)
    except ValueError as error:
        raise ValueError(f"in {piece}, {error}") from None


def _field(body: str, variables: Collection[str]) -> list[Part]:
    if body in variables:
        return [Variable(body)]
    if body == "counter":
        return [Counted()]
    if wildcard := _WILDCARD.fullmatch(body):
        return [Fixed((_CLASSES[wildcard[2]],) * int(wildcard[1] or 1))]
    if choice := _ONE_OF.fullmatch(body):
        return [Fixed(("".join(dict.fromkeys(choice[1].replace(SPACE, ""))),))]
    return _dated(body, variables)


def _dated(body: str, variables: Collection[str]) -> list[Part]:
    start = _OFFSET_START.search(body)
    pattern, terms = (body[: start.start()], body[start.start() :]) if start else (body, "")
    pieces = [match[0] for match in _PATTERN_PIECE.finditer(pattern.strip())]
    tokens = [piece for piece in pieces if piece.isalnum() or piece in (*TOKENS, "+")]
    if not tokens or not set(tokens) <= set(TOKENS):
        raise ValueError(_advice(pattern.strip(), variables))
    _refuse_confused_months_and_minutes(tokens)
    offset = _offset(terms)
    return [Dated(piece, offset) if piece in TOKENS else Fixed((piece,)) for piece in pieces]


def _refuse_confused_months_and_minutes(tokens: list[str]) -> None:
    for before, token in zip(["", *tokens], tokens, strict=False):
        if token == "MM" and before == "hh":
            raise ValueError("MM is the month; write mm for minutes, or {hh}{MM} for the month")
        if token == "mm" and before not in ("hh", "hour_letter") and len(tokens) > 1:
            raise ValueError("mm is minutes; write MM for the month, or {mm} alone for minutes")


def _offset(terms: str) -> Offset:
    if _TERM.sub("", terms):
        raise ValueError("write a shelf life in whole years, months, weeks, days or hours")
    total = dict.fromkeys(("year", "month", "week", "day", "hour"), 0)
    for amount, unit in _signed(terms):
        total[unit] += amount
    offset = Offset(
        12 * total["year"] + total["month"], 7 * total["week"] + total["day"], total["hour"]
    )
    years = abs(offset.months) / 12 + (abs(offset.days) + abs(offset.hours) / 24) / 365
    if years > MAX_OFFSET_YEARS:
        raise ValueError(f"the shelf life is over the limit of {MAX_OFFSET_YEARS} years")
    return offset


def _signed(terms: str) -> Iterator[tuple[int, str]]:
    """A term without a sign takes that of the one before, as in `- 1 year 6 months`."""
    sign = "+"
    for given, amount, unit in _TERM.findall(terms):
        sign = given or sign
        yield int(sign + amount), unit.lower()


def _advice(pattern: str, variables: Collection[str]) -> str:
    if re.fullmatch(r"(hh|\W|mm)+", pattern.lower()) and "hh" in pattern.lower():
        return f"write {pattern.lower()}: times are in small letters"
    if re.fullmatch(r"(yy|yyyy|mm|mmm|dd|jjj|ww|\W)+", pattern):
        return f"write {pattern.upper()}: dates are in capitals"
    if "ss" in re.split(r"\W", pattern.lower()):
        return "seconds cannot be foreseen; write {hh:mm}:{2 digits}"
    if nearest := did_you_mean(pattern, (*variables, *_NAMES)):
        return f"the name is unknown; {nearest}"
    if pattern.isidentifier() and not pattern.isupper():
        return f"the variable has no value; add '{pattern}: ...' under 'variables:' in the job"
    return f"a date is made of punctuation and {', '.join(TOKENS)}; keep other text outside it"
