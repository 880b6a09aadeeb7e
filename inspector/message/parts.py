"""The pieces that a line of expected text is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from string import digits

from inspector.message.calendar import Calendar, Moment, Offset

TOKENS: Mapping[str, Callable[[Calendar, Moment], str]] = {
    "YYYY": lambda _, now: f"{now.day.year:04}",
    "YY": lambda _, now: f"{now.day.year % 100:02}",
    "Y": lambda _, now: f"{now.day.year % 10}",
    "MMM": lambda calendar, now: calendar.month_names[now.day.month - 1],
    "MM": lambda _, now: f"{now.day.month:02}",
    "M": lambda _, now: f"{now.day.month}",
    "DD": lambda _, now: f"{now.day.day:02}",
    "D": lambda _, now: f"{now.day.day}",
    "JJJ": lambda calendar, now: f"{calendar.day_of_year(now.day):03}",
    "WW": lambda calendar, now: f"{calendar.week(now.day)[1]:02}",
    "GGGG": lambda calendar, now: f"{calendar.week(now.day)[0]:04}",
    "GG": lambda calendar, now: f"{calendar.week(now.day)[0] % 100:02}",
    "G": lambda calendar, now: f"{calendar.week(now.day)[0] % 10}",
    "hh": lambda _, now: f"{now.clock.hour:02}",
    "mm": lambda _, now: f"{now.clock.minute:02}",
    "month_letter": lambda calendar, now: calendar.month_letters[now.day.month - 1],
    "weekday": lambda calendar, now: calendar.weekday_letters[now.day.weekday()],
    "hour_letter": lambda calendar, now: calendar.hour_letters[now.clock.hour],
    "shift": lambda calendar, now: calendar.shift(now.clock),
}


@dataclass(frozen=True)
class Fixed:
    """Slots that never change: plain text, or wildcards."""

    slots: tuple[str, ...]


@dataclass(frozen=True)
class Dated:
    """One of `TOKENS`, read at an offset from now."""

    token: str
    offset: Offset

    def extremes(self, calendar: Calendar) -> tuple[str, ...]:
        """Values that between them hold every character, and the greatest width, that it has."""
        named = {
            "MMM": calendar.month_names,
            "month_letter": calendar.month_letters,
            "weekday": calendar.weekday_letters,
            "hour_letter": calendar.hour_letters,
            "shift": calendar.shifts,
        }
        width = 2 if self.token in ("D", "M") else len(self.token)
        return tuple(named.get(self.token, [digit * width for digit in digits]))


@dataclass(frozen=True)
class Variable:
    """A value that the job gives and that the station may replace, such as the lot."""

    name: str


@dataclass(frozen=True)
class Counted:
    """The counter."""


Part = Fixed | Dated | Variable | Counted
