"""Each pulse meets its own product."""

import random
import weakref
from unittest.mock import Mock, call

import pytest
from gpiod.line import Value

from inspector.config.gpio import GpioSettings
from inspector.events import FaultKind
from inspector.outputs.base import Sensor, Signals
from inspector.outputs.gpio import Gpio
from inspector.station.tracking import SPARE_PULSES
from inspector.vision.later import Later
from inspector.vision.verdict import Verdict
from tests.station.bench import FAIL_SAFE, SENSOR, Bench

DELAY = {"by": "delay", "delay_ms": 300, "pulse_ms": 20}
CONFIRM = {"reject_confirm": {"line": 7}}


def send(bench, goods, every_ms=50):
    start_ms = bench.ms
    for index, good in enumerate(goods):
        bench.until(start_ms + index * every_ms)
        bench.inspect(good=good)


def kinds(bench):
    return [kind for _, kind in bench.pulses]


class TestByDelay:
    def test_several_products_are_on_their_way_at_once(self):
        bench = Bench(gpio=FAIL_SAFE, gate=DELAY)
        send(bench, [True, False, True])
        bench.until(500)
        assert bench.pulses == [(300, "pass"), (350, "reject"), (400, "pass")]

    def test_the_delay_runs_from_the_trigger_and_the_pulse_has_its_length(self):
        bench = Bench(gpio=FAIL_SAFE, gate=DELAY)
        bench.until(100)
        bench.sight(ago_ms=100)
        bench.judge()
        bench.until(319)
        assert (bench.pulses, bench.signals.passing) == ([(300, "pass")], True)
        assert bench.due_ms == pytest.approx(320)
        bench.until(321)
        assert not bench.signals.passing

    def test_a_reject_cuts_short_the_pass_before_it(self):
        bench = Bench(gpio=FAIL_SAFE, gate=DELAY | {"pulse_ms": 80})
        send(bench, [True, False])
        bench.until(351)
        assert (bench.signals.passing, bench.signals.rejecting) == (False, True)

    def test_a_product_that_reaches_the_gate_unjudged_is_rejected_there(self):
        bench = Bench(gpio=FAIL_SAFE, gate=DELAY)
        bench.sight()
        bench.line.take()
        bench.until(300)
        assert (bench.pulses, bench.verdicts) == ([(300, "reject")], ["late_result"])

    def test_a_pass_that_would_be_late_is_withheld(self):
        bench = Bench(gpio=FAIL_SAFE, gate=DELAY)
        send(bench, [True, True])
        bench.freeze_until(311)
        bench.until(400)
        assert (bench.pulses, bench.fault) == ([(350, "pass")], None)
        assert bench.line.gate.ejected_in_doubt == 1

    def test_a_missed_reject_stops_a_line_that_is_not_fail_safe(self):
        bench = Bench(gpio={"reject": {"line": 1}}, gate=DELAY)
        bench.inspect(good=False)
        bench.freeze_until(311)
        assert (bench.pulses, bench.fault) == ([], FaultKind.REJECT_NOT_CONFIRMED)

    @pytest.mark.parametrize(
        ("wire", "good", "stall_ms", "stops"),
        [
            ("pass", True, 9, False),
            ("pass", True, 11, True),
            ("reject", False, 11, True),
            ("pass", False, 11, False),
            ("reject", True, 11, False),
        ],
    )
    def test_a_pulse_that_stalls_as_its_wire_is_set_is_cut_short_and_stops_the_line(
        self, wire, good, stall_ms, stops, caplog
    ):
        class Stalling(Bench):
            def show(self, signals, by_s):
                if (signals.passing or signals.rejecting) and not self.pulses:
                    self.ms += stall_ms
                return super().show(signals, by_s)

        bench = Stalling(gpio={wire: {"line": 0}}, gate=DELAY)
        bench.inspect(good=good)
        bench.until(300)
        assert [ms for ms, _ in bench.pulses] == [300 + stall_ms]
        assert bench.fault == (FaultKind.REJECT_NOT_CONFIRMED if stops else None)
        assert (bench.signals.passing or bench.signals.rejecting) != stops
        assert (f"{wire} pulse for product 1 came up to 11 ms late" in caplog.text) == stops

    @pytest.mark.parametrize(
        ("wire", "good", "stall_ms", "rises", "fault"),
        [
            ("pass", True, 9, 1, None),
            ("pass", True, 11, 0, None),
            ("reject", False, 11, 0, FaultKind.REJECT_NOT_CONFIRMED),
        ],
    )
    def test_a_pulse_that_stalls_on_its_way_to_the_chip_is_withheld(
        self, wire, good, stall_ms, rises, fault, monkeypatch
    ):
        class Stalling(Bench):
            def show(self, signals, by_s):
                if (signals.passing or signals.rejecting) and not self.pulses:
                    self.ms += stall_ms
                return super().show(signals, by_s) and gpio.show(signals, by_s)

        chip, gpio = Mock(), Gpio(GpioSettings.model_validate({wire: {"line": 0}}))
        monkeypatch.setattr("gpiod.request_lines", lambda *_, **__: chip)
        gpio.take()
        monkeypatch.setattr("inspector.outputs.gpio.time", Mock(monotonic=lambda: 0))
        bench = Stalling(gpio={wire: {"line": 0}}, gate=DELAY)
        monkeypatch.setattr("inspector.outputs.gpio.time", Mock(monotonic=lambda: bench.ms / 1000))
        bench.inspect(good=good)
        bench.until(400)
        assert chip.set_values.call_args_list == rises * [
            call({0: Value.ACTIVE}),
            call({0: Value.INACTIVE}),
        ]
        assert (bench.fault, bench.line.gate.ejected_in_doubt) == (fault, good and not rises)

    @pytest.mark.parametrize("wires", [FAIL_SAFE, {"pass": {"line": 0}}])
    @pytest.mark.parametrize("stall", ["before the gate", "before the wire", "on the wire"])
    def test_a_pass_that_stalls_until_a_reject_has_come_stops_the_line(self, wires, stall):
        class Stalling(Bench):
            def show(self, signals, by_s):
                if signals.rejecting:
                    self.ms += 11
                    if stall == "before the wire":
                        return False
                return super().show(signals, by_s)

            def report(self, result):
                self.passing_at_last_report = self.signals.passing

        bench = Stalling(gpio=wires, gate=DELAY | {"pulse_ms": 30})
        bench.inspect()
        bench.until(30)
        bench.sight()
        unjudged = bench.line.take()
        bench.until(329)
        bench.freeze_until(341 if stall == "before the gate" else 331)
        assert (bench.fault, unjudged.ejected) == (FaultKind.REJECT_NOT_CONFIRMED, False)
        assert not bench.passing_at_last_report

    @pytest.mark.parametrize(("good", "stall_from_ms"), [(True, 310), (False, 325)])
    def test_a_stall_stops_nothing_if_no_reject_met_the_pass(self, good, stall_from_ms):
        bench = Bench(gpio=FAIL_SAFE, gate=DELAY)
        send(bench, [True, good])
        bench.until(stall_from_ms)
        bench.freeze_until(361)
        assert (bench.pulses, bench.fault) == ([(300, "pass")], None)

    @pytest.mark.parametrize(
        ("wires", "pulse_ms", "fault"),
        [
            ({"reject": {"line": 1}}, 20, FaultKind.REJECT_NOT_CONFIRMED),
            ({"reject": {"line": 1}}, 80, None),
            ({"reject": {"line": 1}} | CONFIRM, 20, None),
            (FAIL_SAFE, 20, None),
        ],
    )
    def test_a_reject_that_a_stall_robs_of_its_edge_stops_the_line(self, wires, pulse_ms, fault):
        bench = Bench(gpio=wires, gate=DELAY | {"pulse_ms": pulse_ms})
        send(bench, [False, False])
        bench.until(310)
        bench.freeze_until(351)
        assert (bench.pulses, bench.fault) == ([(300, "reject")], fault)

    @pytest.mark.parametrize(("seen", "fault"), [(2, None), (1, FaultKind.REJECT_NOT_CONFIRMED)])
    def test_each_reject_must_be_seen_to_leave(self, seen, fault):
        bench = Bench(gpio=FAIL_SAFE | CONFIRM, gate=DELAY | {"confirm_ms": 200})
        bench.sense(Sensor.REJECT_CONFIRM)  # Too early to count for anything.
        send(bench, [False, False, True])
        bench.until(450)
        for _ in range(seen):
            bench.sense(Sensor.REJECT_CONFIRM)
        bench.until(1000)
        assert bench.fault == fault

    def test_shadow_mode_counts_but_neither_ejects_nor_stops_the_line(self):
        bench = Bench(gpio=FAIL_SAFE | CONFIRM, gate=DELAY, shadow=True)
        send(bench, [False] * 6)
        bench.until(2000)
        assert kinds(bench) == ["pass"] * 6
        assert all(result.passed for result in bench.results)
        assert all(outcome.shadow and not outcome.passed for outcome in bench.outcomes)
        assert (bench.fault, bench.signals.alarm) == (FaultKind.REJECTS_IN_A_ROW, False)

    def test_stopping_waits_for_the_last_pulse_and_ends_on_safe_values(self):
        bench = Bench(gpio=FAIL_SAFE, gate=DELAY)
        bench.inspect()
        bench.line.stop()
        bench.until(310)
        bench.sight()
        assert (bench.signals.alarm, bench.signals.passing) == (True, True)
        assert not bench.line.settled
        bench.until(321)
        assert bench.line.settled
        bench.line.close()
        assert bench.verdicts == ["pass", "late_result"]
        assert bench.signals == Signals(beats=bench.signals.beats, last_seen=2)


class TestBySensor:
    def run(self, products, travel_ms=(280, 320)):
        """Each product is (trigger or None, arrival or None, good). Returns the arrivals kept."""
        gate = {"by": "sensor", "travel_ms": travel_ms, "pulse_ms": 5}
        bench = Bench(gpio=FAIL_SAFE | SENSOR | {"gate_sensor": {"line": 5}}, gate=gate)
        triggers = {trigger: good for trigger, _, good in products}
        arrivals = {arrival for _, arrival, _ in products}
        for ms in range(max(arrivals - {None}) + 1):
            bench.until(ms)
            if ms in triggers:
                bench.inspect(good=triggers[ms])
            if ms in arrivals:
                bench.sense(Sensor.GATE)
        return [ms for ms, kind in bench.pulses if kind == "pass"]

    def test_the_pulse_comes_with_the_product_however_fast_it_travelled(self):
        assert self.run([(100, 385, True), (150, 450, False), (200, 515, True)]) == [385, 515]

    def test_a_product_that_was_on_the_belt_at_the_start_takes_nobodys_pass(self):
        assert self.run([(None, 290, False), (5, 310, True), (400, 700, True)]) == [700]

    def test_a_product_that_falls_off_does_not_pass_its_verdict_on(self):
        products = [(400, None, True), (450, 750, False), (1200, 1500, True)]
        assert self.run(products) == [1500]
        assert self.run(products, travel_ms=(200, 400)) == [1500]

    def test_a_short_stop_does_not_give_a_bad_product_the_next_ones_pass(self):
        assert self.run([(400, 750, False), (450, 800, True), (1200, 1500, True)]) == [1500]

    @pytest.mark.parametrize(
        ("wire", "good", "fault"),
        [
            ("reject", False, FaultKind.REJECT_NOT_CONFIRMED),
            ("reject", True, None),
            ("pass", False, None),
        ],
    )
    def test_a_reject_unseen_at_the_gate_stops_a_line_that_is_not_fail_safe(
        self, wire, good, fault
    ):
        gpio = SENSOR | {wire: {"line": 0}, "gate_sensor": {"line": 5}}
        bench = Bench(gpio=gpio, gate={"by": "sensor", "travel_ms": (280, 320)})
        bench.inspect(good=good)
        bench.until(321)
        assert (bench.pulses, bench.fault) == ([], fault)

    @pytest.mark.parametrize("seed", range(10))
    def test_no_bad_product_passes_though_some_fall_off(self, seed):
        rng = random.Random(seed)
        products = [
            (ms, ms + rng.randint(280, 319) if rng.random() > 0.02 else None, rng.random() > 0.1)
            for ms in range(0, 8000, 50)
        ]
        kept = set(self.run(products, travel_ms=(240, 360)))
        assert len(kept) > 40
        assert kept <= {arrival for _, arrival, good in products if good}


class TestByEncoder:
    @pytest.fixture
    def bench(self):
        gate = {"by": "encoder", "counts": 10, "pulse_ms": 1}
        return Bench(gpio=FAIL_SAFE | {"encoder": {"line": 6}}, gate=gate)

    def move(self, bench, counts):
        for _ in range(counts):
            bench.until(bench.ms + 2)
            bench.sense(Sensor.ENCODER)

    def test_products_wait_out_a_stop(self, bench):
        bench.inspect()
        self.move(bench, 4)
        bench.inspect(good=False)
        self.move(bench, 5)
        bench.freeze_until(60_000)
        assert bench.pulses == []
        self.move(bench, 5)
        assert bench.pulses == [(60_002, "pass"), (60_010, "reject")]

    @pytest.mark.parametrize("goods", [(False, True), (True, False)])
    def test_two_products_at_one_count_pass_only_if_both_do(self, bench, goods):
        for good in goods:
            bench.inspect(good=good)
        self.move(bench, 12)
        assert bench.pulses == [(20, "reject")]
        assert bench.line.gate.ejected_in_doubt == 1

    def test_a_product_is_placed_by_its_trigger_though_its_frame_comes_later(self, bench):
        self.move(bench, 6)
        bench.sight(ago_ms=7)
        bench.judge()
        self.move(bench, 10)
        assert bench.pulses == [(24, "pass")]

    def test_lost_pulses_cost_the_products_on_the_belt_but_no_later_one(self, bench):
        bench.inspect()
        self.move(bench, 3)
        bench.sense(Sensor.ENCODER, missed=4)
        self.move(bench, 1)
        bench.inspect()
        self.move(bench, 20)
        assert bench.pulses == [(28, "pass")]

    def test_old_pulses_are_forgotten_without_moving_a_product(self, bench):
        self.move(bench, 2 * SPARE_PULSES + 5)
        bench.inspect()
        start_ms = bench.ms
        self.move(bench, 12)
        assert bench.pulses == [(start_ms + 20, "pass")]


def test_a_product_on_its_way_to_the_gate_holds_no_picture():
    bench = Bench(gpio=FAIL_SAFE, gate=DELAY)
    bench.sight()
    product = bench.line.take()
    picture = weakref.ref(product.pixels)
    bench.line.judge(product, Verdict("LOT 1", 1, (), measures=Later(len, product.pixels)), {})
    bench.until(1)
    bench.events.clear()
    assert picture() is None
    bench.until(301)
    assert kinds(bench) == ["pass"]
