"""Lots, changeovers, the clock and the disk, across restarts."""

import shutil
from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

import pytest

from inspector.errors import InputError
from inspector.events import FaultKind, Hold
from inspector.outputs.registers import Flag
from rigs.station.shades import BAD, picture, printed
from tests.station.site import Site

CANS = "text: CAN {lot}\nfont: 5x7\nvariables: {lot: 1}\n"
JARS = CANS.replace("CAN", "JAR")
DATED = "text: '{DD}'\nfont: 5x7\ncalendar: {time_zone: UTC}\n"
FRESH = "fresh_lot: true\n"
DAY = timedelta(days=1)


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path, CANS, JARS, faults={"rejects_in_a_row": 2})


def latch(site):
    site.passes(picture(BAD))
    site.passes(picture(BAD))
    site.remember()


class TestThePlcsLastChange:
    @pytest.fixture(autouse=True)
    def _then_the_page(self, site):
        site.command(change_id=7, job=1, lot="2000")
        site.set_lot("3000")

    def test_is_acknowledged_after_a_restart_but_not_obeyed_again(self, site):
        site.start()
        assert (site.plc.status().change_ack, site.flags) == (7, Flag.READY)
        assert (site.passes(printed("JAR 2000")), site.passes(printed("JAR 3000"))) == (False, True)

    def test_is_not_mistaken_for_a_new_one_that_came_meanwhile(self, site):
        site.stop()
        site.commands = type(site.commands)(change_id=8, job=1, lot="2000")
        site.start()
        assert site.status.lot == "2000"

    def test_may_be_sent_again_after_an_id_of_zero(self, site):
        site.command(change_id=0)
        site.commands = type(site.commands)(change_id=7, job=1, lot="2000")
        site.start()
        assert site.status.lot == "2000"

    def test_is_refused_if_its_id_now_stands_for_something_else(self, site):
        site.command(lot="4000")
        site.restart()
        assert (site.status.lot, site.flags) == ("3000", Flag.READY | Flag.CHANGE_REFUSED)
        assert "send a new one" in site.status.settings_error

    def test_stays_refused_if_it_was(self, site):
        site.command(change_id=8, job=9)
        site.restart()
        assert Flag.CHANGE_REFUSED in site.flags
        assert "no job 9" in site.status.settings_error


class TestTheLot:
    @pytest.mark.parametrize("running", [True, False])
    def test_ends_with_its_product(self, site, running):
        site.set_lot("77")
        site.job.write_text(JARS)
        site.wait() if running else site.start()
        assert site.status.expected == ("JAR 1",)

    def test_belongs_to_a_job_that_was_saved_just_before(self, site):
        site.job.write_text(JARS + FRESH)
        site.set_lot("77")
        site.wait()
        assert site.passes(printed("JAR 77"))

    def test_can_be_demanded_afresh_for_each_product_but_not_for_tuning(self, site):
        site.set_lot("77")
        site.save(JARS + FRESH)
        site.restart()
        assert (site.status.holds, site.flags) == ((Hold.NO_LOT,), Flag.LINE_STOP)
        assert not any(site.passes(printed(f"JAR {lot}")) for lot in ("1", "77"))
        with pytest.raises(InputError, match="needs a lot"):
            site.set_lot("")
        site.set_lot("78")
        site.save(JARS + FRESH + "limits: {min_quality: 0.7}")
        site.restart()
        assert (site.passes(printed("JAR 78")), site.flags) == (True, Flag.READY)

    def test_is_fresh_once_the_file_gives_another(self, site):
        site.save(JARS + FRESH)
        site.save(JARS.replace("lot: 1", "lot: 2") + FRESH)
        assert site.passes(printed("JAR 2"))

    def test_is_waited_for_if_the_plc_gives_none(self, site):
        site.save(JARS + FRESH, site.other)
        site.command(change_id=1, job=1)
        assert (site.plc.status().job, site.flags) == (1, Flag.LINE_STOP)
        site.command(change_id=2, lot="5")
        assert site.passes(printed("JAR 5"))

    def test_must_fit_the_pattern_whoever_gives_it(self, site):
        site.save(CANS + "lot_pattern: {digit}")
        with pytest.raises(InputError, match="does not look like"):
            site.set_lot("A")
        site.command(change_id=1, lot="A")
        assert (site.status.lot, site.flags) == ("1", Flag.READY | Flag.CHANGE_REFUSED)

    def test_is_asked_for_again_if_the_job_refuses_it_at_a_start(self, site):
        site.set_lot("A")
        site.job.write_text(CANS + "lot_pattern: {digit}")
        site.start()
        assert site.status.holds == (Hold.NO_LOT,)

    def test_is_only_a_label_where_the_text_has_none(self, site):
        assert site.passes(printed("CAN 1"))
        site.save("text: L8365B\nfont: 5x7")
        site.set_lot("9999")
        assert site.passes(printed("L8365B"))
        assert [(o.lot, o.lot_checked) for o in site.outcomes] == [("1", True), ("9999", False)]
        assert not site.status.lot_checked


def test_a_main_job_that_is_saved_behind_the_plcs_back_is_refused_aloud(site):
    site.command(change_id=1, job=1)
    site.save("text: CREAM\nfont: 5x7")
    assert "job.yaml has changed, but other.yaml has been chosen" in site.events[-1].error
    site.set_lot("5")
    site.restart()
    assert (site.status.job, site.status.settings_error) == ("other", site.events[-1].error)
    site.command(change_id=2, job=0)
    assert (site.status.expected, site.status.settings_error) == (("CREAM",), "")


def test_a_job_that_has_left_the_station_file_is_not_replaced_unasked(site):
    site.command(change_id=1, job=1)
    site.settings = site.settings.model_copy(update={"jobs": {}})
    site.restart()
    assert site.status.holds == (Hold.NO_JOB,)
    site.command(change_id=2, job=0)
    assert site.passes(printed("CAN 1"))


def test_a_refused_job_at_a_start_forgets_neither_lot_nor_count(site):
    job = "text: '{lot} {counter}'\nfont: 5x7\nvariables: {lot: 1}\n"
    site.save(job)
    site.set_lot("77")
    assert site.passes(printed("77 0001"))
    site.job.write_text("text: [")
    site.restart()
    site.wait(10)
    assert not site.passes(printed("77 0002"))
    assert len([event for event in site.events if getattr(event, "error", "")]) == 1
    site.restart()
    site.save(job)
    assert site.passes(printed("77 0003"))


def upgrade(site):
    site.stop()
    shutil.rmtree(site.data)
    shutil.copytree(Path(__file__).parents[2] / "fixtures/state-1", site.data)
    shutil.move(site.data / "other.yaml", site.other)


@pytest.mark.parametrize(("lot", "refused"), [("2000", True), ("77", False)])
def test_a_change_that_the_first_release_may_have_obeyed_changes_nothing(site, lot, refused):
    upgrade(site)
    with patch.object(site, "scan"):  # The PLC is not heard until the second start.
        site.start()
    site.commands = type(site.commands)(change_id=7, job=1, lot=lot)
    for _ in range(2):
        site.start()
        assert (site.status.lot, site.plc.status().change_ack) == ("77", 7)
        assert (Flag.CHANGE_REFUSED in site.flags) == refused
    site.command(change_id=8, lot="2000")
    assert (site.status.lot, Flag.CHANGE_REFUSED in site.flags) == ("2000", False)


def test_the_plc_is_told_while_records_cannot_be_stored(site):
    site.book.writable = False
    site.wait()
    assert site.flags == Flag.READY | Flag.RECORDS_FAILING
    site.book.writable = True
    site.wait()
    assert site.flags == Flag.READY


@pytest.mark.parametrize(
    ("boot_id", "ahead", "holds"),
    [("first", DAY, (Hold.CLOCK_IN_DOUBT,)), ("first", 0 * DAY, ()), ("second", DAY, ())],
)
def test_a_clock_that_is_set_ahead_is_told_from_a_long_stop_within_one_boot(
    tmp_path, boot_id, ahead, holds
):
    site = Site(tmp_path, DATED)
    site.stop()
    site.now_s += 7 * DAY.total_seconds()
    site.boot_id, site.clock_ahead = boot_id, ahead
    site.start()
    assert site.status.holds == holds
    site.reset()
    site.restart()
    assert site.status.holds == ()


def test_a_state_of_the_first_release_opens_whole(site):
    upgrade(site)
    site.start()
    assert (site.status.expected, site.status.fault.detail) == (("L77 0003",), "2 rejects in a row")
    assert (site.passes(printed("L77 0003")), site.outcomes[-1].number) == (True, 3)


class TestTheDisk:
    def test_that_is_full_loses_nothing(self, site):
        site.disk = "full"
        site.set_lot("77")
        latch(site)
        site.start()
        assert (site.status.lot, site.status.fault.kind) == ("77", FaultKind.REJECTS_IN_A_ROW)
        assert site.status.disk_trouble
        site.disk = "sound"
        site.wait(3)
        site.set_lot("78")
        site.start()
        assert (site.status.lot, site.status.disk_trouble) == ("78", "")

    def test_that_takes_nothing_is_known_to_have_lost_something(self, site):
        site.disk = "choked"
        site.set_lot("77")
        assert "would not survive" in site.status.disk_trouble
        site.disk = "sound"
        site.start()
        site.start()
        assert site.status.holds == (Hold.NO_LOT, Hold.STATE_LOST)
        site.reset()
        assert not site.passes(printed("CAN 1"))
        site.set_lot("77")
        assert site.passes(printed("CAN 77"))

    def test_that_is_read_only_refuses_a_lot_and_stops_the_line(self, site):
        site.disk = "read-only"
        with pytest.raises(InputError, match="cannot be saved"):
            site.set_lot("77")
        site.wait()
        assert (site.status.holds, site.status.lot) == ((Hold.CANNOT_SAVE,), "1")
        site.disk = "sound"
        site.wait()
        assert site.flags == Flag.READY

    def test_that_loses_its_files_is_written_again(self, site):
        site.set_lot("77")
        shutil.rmtree(site.data)
        site.wait(3)
        site.start()
        assert site.status.lot == "77"


class TestTheClock:
    @pytest.mark.parametrize(("step", "day"), [(DAY, "29"), (-DAY, "27")])
    def test_that_steps_passes_no_date_until_it_is_confirmed(self, site, step, day):
        site.save(DATED)
        assert site.passes(printed("28"))
        site.clock_ahead = step
        assert not site.passes(printed(day))
        site.restart()
        assert (site.plc.status().fault, site.flags) == (6, Flag.LINE_STOP)
        site.reset()
        site.restart()
        assert site.passes(printed(day))

    def test_may_be_corrected_by_a_few_seconds(self, site):
        site.save(DATED)
        site.clock_ahead = timedelta(seconds=-20)
        assert site.passes(printed("28"))

    def test_that_went_back_under_an_idle_station_is_doubted(self, site):
        site.save(DATED)
        site.stop()
        site.clock_ahead = -timedelta(minutes=5)
        site.start()
        assert site.status.holds == (Hold.CLOCK_IN_DOUBT,)

    def test_cannot_be_confirmed_in_1970(self, site):
        site.save(DATED)
        site.clock_ahead = -57 * 365 * DAY
        site.wait()
        site.reset()
        assert site.status.holds == (Hold.CLOCK_IN_DOUBT,)

    def test_is_not_confirmed_by_the_reset_of_another_fault(self, site):
        site.save(DATED)
        latch(site)
        site.clock_ahead = DAY
        site.wait()
        site.reset()
        assert site.status.fault.kind == FaultKind.CLOCK_IN_DOUBT

    def test_stops_only_a_job_that_has_dates(self, site):
        site.clock_ahead = DAY
        assert (site.passes(printed("CAN 1")), site.flags) == (True, Flag.READY)
        assert "jumped" in site.status.clock_doubt
        site.save(DATED)
        assert not site.passes(printed("29"))
