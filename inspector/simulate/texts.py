"""Texts of the kinds that plants print."""

from datetime import datetime, timedelta
from string import ascii_uppercase, digits

from numpy.random import Generator

from inspector.message.code import Code
from inspector.simulate.chance import pick

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_DATES = ("%d/%m/%y", "%d/%m/%Y", "%d.%m.%y", "%Y%m%d", "%m-%Y", "%d %m %y", "%d{}%y", "{} %Y")
_PREFIXES = ("EXP ", "EXP:", "BB ", "BBE ", "MFG ", "PKD ", "P ", "E ", "", "", "")
_LOTS = (
    "L%j@ %H:%M",
    "LOT @####",
    "B######@",
    "%H:%M @#",
    "L#@%j",
    "@@### %H%M",
    "%H:%M:%S",
    "F#P##",
)
"""`#` is any digit and `@` any capital."""
_FIRST_DAY, _DAYS = datetime(2024, 1, 1), 3653


def random_code(rng: Generator) -> Code:
    """One to three lines of dates, times and lots."""
    layout = pick(("d", "l", "dl", "dl", "dl", "ld", "dd", "ddl", "ldd"), rng)
    return Code.literal("|".join(_date(rng) if kind == "d" else _lot(rng) for kind in layout))


def _moment(rng: Generator) -> datetime:
    return _FIRST_DAY + timedelta(days=rng.uniform(0, _DAYS))


def _date(rng: Generator) -> str:
    day = _moment(rng)
    return pick(_PREFIXES, rng) + day.strftime(pick(_DATES, rng)).format(_MONTHS[day.month - 1])


def _lot(rng: Generator) -> str:
    classes = {"#": digits, "@": ascii_uppercase}
    return "".join(pick(classes.get(c, c), rng) for c in _moment(rng).strftime(pick(_LOTS, rng)))
