"""Expected values come from a wall calendar, or from GNU date."""

import subprocess
import time
from datetime import UTC, date, datetime, timedelta

import pytest

from inspector.config.job import JobSettings

SHIFTS = {"A": "6:00", "B": "14:00", "C": "22:00"}


def message(text, **calendar):
    return JobSettings(text=text, calendar={"time_zone": "UTC", **calendar}).message()


def accepted(text, at, **calendar):
    return [str(code) for code in message(text, **calendar).codes(datetime.fromisoformat(at))]


@pytest.mark.parametrize(
    ("at", "life", "last_day", "first_of_next", "overflow"),
    [
        ("2027-01-31", "+ 1 month", "28.02.27", "01.03.27", "03.03.27"),
        ("2028-01-31", "+ 1 month", "29.02.28", "01.03.28", "02.03.28"),
        ("2027-01-28", "+ 1 month", "28.02.27", "28.02.27", "28.02.27"),
        ("2027-03-31", "+ 1 month", "30.04.27", "01.05.27", "01.05.27"),
        ("2028-02-29", "+ 1 year", "28.02.29", "01.03.29", "01.03.29"),
        ("2028-02-29", "+4 years", "29.02.32", "29.02.32", "29.02.32"),
        ("2026-08-30", "+ 1 year 6 months", "29.02.28", "01.03.28", "01.03.28"),
        ("2027-12-31", "+ 2 months - 1 day", "28.02.28", "29.02.28", "01.03.28"),
        ("2027-03-31", "- 1 year 1 month", "28.02.26", "01.03.26", "03.03.26"),
        ("2027-12-25", "+ 2 weeks", "08.01.28", "08.01.28", "08.01.28"),
    ],
)
def test_month_ends(at, life, last_day, first_of_next, overflow):
    rules = ("last_day", "first_of_next", "overflow")
    found = [accepted(f"{{DD.MM.YY {life}}}", at, month_end=rule)[0] for rule in rules]
    assert found == [last_day, first_of_next, overflow]


@pytest.mark.parametrize(("first", "expected"), [("months", "07 MAR"), ("days", "04 MAR")])
def test_months_go_before_or_after_days(first, expected):
    assert accepted("{DD MMM + 1 month 10 days}", "2027-01-25", add_first=first)[0] == expected


@pytest.mark.parametrize(
    ("at", "as_60", "as_366"),
    [
        ("2028-02-28", "059", "059"),
        ("2028-02-29", "060", "366"),
        ("2028-03-01", "061", "060"),
        ("2028-12-31", "366", "365"),
        ("2027-03-01", "060", "060"),
        ("2100-03-01", "060", "060"),
    ],
)
def test_the_leap_day(at, as_60, as_366):
    assert [accepted("{JJJ}", at, leap_day=rule)[0] for rule in ("60", "366")] == [as_60, as_366]


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("2027-01-01", ["2653", "2701", "2701", "2701"]),  # A Friday.
        ("2027-01-03", ["2653", "2702", "2701", "2701"]),
        ("2027-01-04", ["2701", "2702", "2702", "2701"]),
        ("2027-01-08", ["2701", "2702", "2702", "2702"]),
        ("2029-12-31", ["3001", "2953", "2953", "2953"]),  # A Monday.
    ],
)
def test_weeks_at_the_turn_of_the_year(at, expected):
    rules = ("iso", "sunday", "monday", "january_1")
    assert [accepted("{GGWW}", at, weeks=rule)[0] for rule in rules] == expected


def test_names_and_letters():
    text = "{D MMM Y}|{month_letter}{hour_letter}{weekday} {M/D}"
    assert accepted(text, "2027-09-05T14:30")[0] == "5 SEP 7|IO7 9/5"
    rules = {
        "month_names": ["JA", "FE", "MR", "AL", "MA", "JN", "JL", "AU", "SE", "OC", "NO", "DE"],
        "month_letters": "ABCDEFGHJKLM",
        "hour_letters": "ABCDEFGHJKLMNPQRSTUVWXYZ",
        "weekday_letters": "BCDEFGA",
    }
    assert accepted(text, "2027-09-05T14:30", **rules)[0] == "5 SE 7|JQA 9/5"


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("2027-12-31T23:57:59", ["31.12.27"]),
        ("2027-12-31T23:58:00", ["31.12.27", "01.01.28"]),
        ("2028-01-01T00:00:00", ["01.01.28", "31.12.27"]),
        ("2028-01-01T00:01:59", ["01.01.28", "31.12.27"]),
        ("2028-01-01T00:02:00", ["01.01.28"]),
    ],
)
def test_the_other_side_of_a_rollover_passes_for_the_set_time(at, expected):
    assert accepted("{DD.MM.YY}", at, tolerance_minutes=2) == expected


def test_neighbours_are_whole_codes_across_lines_and_fields():
    codes = message("{DD}.{MM}.{YY}|{hh}:{mm}").codes(datetime(2028, 1, 1, 0, 0, 30))
    assert list(map(str, codes)) == ["01.01.28|00:00", "31.12.27|23:59", "01.01.28|00:01"]
    assert {len(slot) for code in codes for line in code.lines for slot in line} == {1}


def test_no_tolerance_leaves_one_code():
    assert accepted("{hh:mm}", "2027-06-28T14:09", tolerance_minutes=0) == ["14:09"]


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("2027-12-31T21:30", ["31.12 B 21"]),
        ("2027-12-31T22:00", ["31.12 C 22", "31.12 B 21"]),
        ("2028-01-01T00:30", ["31.12 C 00"]),
        ("2028-01-01T05:59", ["31.12 C 05", "01.01 A 06"]),
        ("2028-01-01T06:00", ["01.01 A 06", "31.12 C 05"]),
    ],
)
def test_the_date_can_roll_with_the_morning_shift(at, expected):
    assert accepted("{DD.MM} {shift} {hh}", at, shifts=SHIFTS, date_rolls_at="06:00") == expected


@pytest.mark.parametrize(
    ("at", "expected"),
    [("2027-12-31T21:59", "365"), ("2027-12-31T22:00", "001"), ("2028-01-01T03:00", "001")],
)
def test_the_date_can_roll_with_the_night_shift(at, expected):
    assert accepted("{JJJ}", at, date_rolls_at="22:00", date_rolls_early="true")[0] == expected


@pytest.mark.parametrize(
    ("zone", "at", "expected"),
    [
        ("Europe/Berlin", "2027-03-28T01:00Z", ["03:00", "01:59", "03:01"]),
        ("Europe/Berlin", "2027-10-31T01:00Z", ["02:00", "02:59", "02:01"]),
        ("Europe/Berlin", "2027-07-01T12:00", ["12:00", "11:59", "12:01"]),
        ("UTC+1", "2027-07-01T12:00Z", ["13:00", "12:59", "13:01"]),
        ("UTC-3:30", "2027-07-01T12:00Z", ["08:30", "08:29", "08:31"]),
    ],
)
def test_summer_time(zone, at, expected):
    assert accepted("{hh:mm}", at, time_zone=zone) == expected


def test_days_follow_the_calendar_and_hours_the_stopwatch():
    text = "{DD hh:mm + 1 day}|{DD hh:mm + 24 hours}"
    assert accepted(text, "2027-03-27T23:30", time_zone="Europe/Berlin")[0] == "28 23:30|29 00:30"


def test_the_default_zone_is_the_computers(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "JST-9")
        time.tzset()
        found = [accepted("{hh}", f"2027-01-01T03:30{end}", time_zone=None) for end in ("Z", "")]
    time.tzset()
    assert found == [["12"], ["03"]]


def gnu_date(lines, pattern):
    done = subprocess.run(
        ["date", "-f", "-", pattern],
        input="\n".join(lines),
        env={"TZ": "CET-1CEST,M3.5.0,M10.5.0/3", "LC_ALL": "C"},
        capture_output=True,
        text=True,
        check=True,
    )
    return done.stdout.splitlines()


def test_five_years_of_clock_readings_agree_with_gnu_date():
    seconds = range(1_798_000_000, 1_956_000_000, 40_013)
    text = "{YYYY-MM-DD hh:mm MMM JJJ GGGG WW weekday}"
    ours = message(text, time_zone="Europe/Berlin", tolerance_minutes=0)
    found = [str(ours.codes(datetime.fromtimestamp(s, UTC))[0]) for s in seconds]
    assert found == gnu_date((f"@{s}" for s in seconds), "+%F %R %^b %j %G %V %u")


@pytest.mark.parametrize("life", ["+1 month", "+18 months +10 days", "+1 year -1 day", "+90 days"])
def test_five_years_of_overflowing_shelf_lives_agree_with_gnu_date(life):
    days = [date(2027, 1, 1) + timedelta(n) for n in range(5 * 365)]
    ours = message(f"{{YYYY-MM-DD {life}}}", month_end="overflow", tolerance_minutes=0)
    found = [str(ours.codes(datetime(d.year, d.month, d.day))[0]) for d in days]
    assert found == gnu_date((f"{day} 12:00 UTC {life}" for day in days), "+%F")
