"""A printer's calendar. Makers disagree on each of these rules, so each is a setting."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cache
from string import ascii_uppercase
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from dateutil.relativedelta import relativedelta
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    WithJsonSchema,
    model_serializer,
)

from inspector.files.section import DISTINCT_KEYS, Section, did_you_mean
from inspector.message.code import printable
from inspector.message.eras import Era, Numbered, numbered

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
_CLOCK_TIME = r"([01]?\d|2[0-3]):([0-5]\d)(?::00)?"
_FIXED_ZONE = re.compile(r"UTC([+-])(0?\d|1[0-4])(?::([0-5]\d))?")
_LEAP_DAY = 60
_LATER_KEYS = ("weekday_names", "am_pm", "year_letters", "year_letters_from")


@cache
def _zone(name: str) -> tzinfo:
    if fixed := _FIXED_ZONE.fullmatch(name):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(offset if fixed[1] == "+" else -offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        advice = did_you_mean(name, available_timezones()) or "write Europe/Berlin or UTC+1"
        raise ValueError(f"'{name}' is not a time zone; {advice}") from None


def _known_zone(name: str) -> str:
    _zone(name)
    return name


def _clock_time(value: Any) -> time:
    if match := re.fullmatch(_CLOCK_TIME, str(value)):
        return time(int(match[1]), int(match[2]))
    raise ValueError(f"'{value}' is not a time of day; write it like 06:00 or 22:30")


def _exactly(count: int) -> AfterValidator:
    def check(names: Any) -> Any:
        if len(names) != count:
            raise ValueError(f"there must be {count}, not {len(names)}")
        return names

    return AfterValidator(check)


def _distinct_starts(shifts: dict[str, time]) -> dict[str, time]:
    if len(set(shifts.values())) < len(shifts):
        raise ValueError("two shifts start at the same time")
    return shifts


Printed = Annotated[str, Field(min_length=1), AfterValidator(printable)]
ClockTime = Annotated[
    time,
    BeforeValidator(_clock_time),
    WithJsonSchema({"type": "string", "pattern": f"^{_CLOCK_TIME}$"}),
]
Shifts = Annotated[dict[Printed, ClockTime], DISTINCT_KEYS, AfterValidator(_distinct_starts)]


@dataclass(frozen=True)
class Offset:
    """A shelf life."""

    months: int = 0
    days: int = 0
    hours: int = 0
    to_month_end: bool = False


@dataclass(frozen=True)
class Moment:
    """What the printer takes the date and the time to be."""

    day: date
    clock: time
    numbers: Numbered
    """The day in the era that is printed."""


class Calendar(Section):
    """How the printer works out dates. Copy each rule from the printer's own set-up."""

    time_zone: Annotated[str, AfterValidator(_known_zone)] | None = None
    """The zone of the printer's clock: `Europe/Berlin`, or `UTC+1` for a clock that ignores summer
    time. The default is this computer's zone."""
    tolerance_minutes: int = Field(1, ge=0, le=120)
    """How long before and after a rollover the code of its other side is accepted too."""
    date_rolls_at: ClockTime = time(0)
    """When the date changes. Until then, the day before is printed."""
    date_rolls_early: bool = False
    """Whether `date_rolls_at` is ahead of midnight, so that from then on tomorrow is printed."""
    month_end: Literal["last_day", "first_of_next", "overflow"] = "last_day"
    """Whether 31 January plus one month is 28 February, 1 March or 3 March."""
    add_first: Literal["months", "days"] = "months"
    """Which part of a shelf life is added first."""
    leap_day: Literal[60, 366] = 60
    """The day of the year of 29 February. With 366, 1 March is day 060 in every year."""
    weeks: Literal["iso", "sunday", "monday", "january_1"] = "iso"
    """ISO 8601 weeks; or week 1 starts on 1 January, and the next on Sunday, on Monday or seven
    days later."""
    month_names: Annotated[tuple[Printed, ...], _exactly(12)] = _MONTHS
    """What `MMM` prints, January first."""
    month_letters: Annotated[Printed, _exactly(12)] = "ABCDEFGHIJKL"
    """What `month_letter` prints, January first. Without I: `ABCDEFGHJKLM`."""
    weekday_letters: Annotated[Printed, _exactly(7)] = "1234567"
    """What `weekday` prints, Monday first."""
    hour_letters: Annotated[Printed, _exactly(24)] = "ABCDEFGHIJKLMNOPQRSTUVWX"
    """What `hour_letter` prints, from midnight. Without I and O: `ABCDEFGHJKLMNPQRSTUVWXYZ`."""
    shifts: Shifts = {}  # noqa: RUF012
    """What `shift` prints, and from when: `{A: 06:00, B: 14:00, C: 22:00}`."""
    weekday_names: Annotated[tuple[Printed, ...], _exactly(7)] = _WEEKDAYS
    """What `DDD` prints, Monday first."""
    am_pm: Annotated[tuple[Printed, ...], _exactly(2)] = ("AM", "PM")
    """What `am_pm` prints before noon, and from noon."""
    year_letters: Printed = ascii_uppercase
    """What `year_letter` prints, year by year. After the last comes the first again."""
    year_letters_from: int | None = Field(None, ge=1900, le=2200)
    """A year that has the first of `year_letters`."""

    @model_serializer(mode="wrap")
    def _without_later_defaults(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """A job's version is a hash of this, and must outlast an upgrade."""
        idle = {k for k in _LATER_KEYS if getattr(self, k) == Calendar.model_fields[k].default}
        return {key: value for key, value in dump(self).items() if key not in idle}

    def instant(self, at: datetime) -> datetime:
        """Takes a time that has no zone for a reading of the printer's clock."""
        return at if at.tzinfo else at.replace(tzinfo=self._tzinfo()).astimezone(UTC)

    def local(self, at: datetime) -> datetime:
        return at.astimezone(self._tzinfo())

    def moment(
        self, at: datetime, offset: Offset, era: Era = "gregorian", entered: date | None = None
    ) -> Moment:
        """The shelf life runs from the `entered` date, or else from the clock's."""
        local = self.local(at.astimezone(UTC) + timedelta(hours=offset.hours))
        day = self._add(entered or self._production_day(local), offset)
        if offset.to_month_end:
            reached = numbered(day, era)
            day += timedelta(days=reached.month_days - reached.day)
        return Moment(day, local.time(), numbered(day, era))

    def year_letter(self, day: date) -> str:
        years = day.year - (self.year_letters_from or 0)
        return self.year_letters[years % len(self.year_letters)]

    def day_of_year(self, day: date) -> int:
        if self.leap_day == _LEAP_DAY:
            return day.timetuple().tm_yday
        if (day.month, day.day) == (2, 29):
            return self.leap_day
        return day.replace(year=2001).timetuple().tm_yday  # Any year without a leap day.

    def week(self, day: date) -> tuple[int, int]:
        """The year that the day's week belongs to, and the week's number."""
        if self.weeks == "iso":
            return day.isocalendar()[:2]
        new_year = date(day.year, 1, 1)
        lead_in = {"sunday": new_year.isoweekday() % 7, "monday": new_year.weekday()}
        return day.year, ((day - new_year).days + lead_in.get(self.weeks, 0)) // 7 + 1

    def shift(self, clock: time) -> str:
        begun = [name for name, start in self.shifts.items() if start <= clock]
        return max(begun or self.shifts, key=self.shifts.__getitem__)

    def shift_span(self, name: str, day: date) -> tuple[datetime, datetime]:
        """The start and the end of the shift that begins on that day."""
        start = datetime.combine(day, self.shifts[name])
        days = (day, day + timedelta(days=1))
        changes = (datetime.combine(d, clock) for d in days for clock in self.shifts.values())
        return self.instant(start), self.instant(min(at for at in changes if at > start))

    def _tzinfo(self) -> tzinfo | None:
        return _zone(self.time_zone) if self.time_zone else None

    def _production_day(self, local: datetime) -> date:
        rolled = local.time() >= self.date_rolls_at
        early = self.date_rolls_early and self.date_rolls_at != time(0)
        return local.date() + timedelta(days=rolled + early - 1)

    def _add(self, day: date, offset: Offset) -> date:
        days = timedelta(days=offset.days)
        if self.add_first == "days":
            return self._add_months(day + days, offset.months)
        return self._add_months(day, offset.months) + days

    def _add_months(self, day: date, months: int) -> date:
        clamped: date = day + relativedelta(months=months)
        lost = day.day - clamped.day
        carried = {"last_day": 0, "first_of_next": min(lost, 1), "overflow": lost}
        return clamped + timedelta(days=carried[self.month_end])
