"""The conversation with a PLC, with no network."""

import re
from pathlib import Path
from unittest.mock import Mock

import pytest

from inspector.config.modbus import ModbusServerSettings
from inspector.events import FaultKind, Uninspected
from inspector.outputs.base import Inputs, Result, Signals
from inspector.outputs.handshake import Handshake
from inspector.outputs.registers import FAULT_CODES, REASON_CODES, CommandBlock, Flag, product_id
from inspector.vision.verdict import Reason


@pytest.fixture
def clock():
    return Mock(return_value=10.0)


@pytest.fixture
def inputs():
    return Mock(Inputs)


@pytest.fixture
def handshake(clock):
    settings = ModbusServerSettings(role="server", buffer_results=3, announces_products=True)
    handshake = Handshake(settings, clock)
    handshake.heard()
    return handshake


def result(number, reason=""):
    return Result(number, 7, 9.75, not reason, reason, 0.8126)


def test_the_registers_are_where_the_manual_says(handshake):
    handshake.show(
        Signals(
            ready=True, beats=65537, fault=FaultKind.REJECT_RATE, job_number=4, last_seen=0x10003
        )
    )
    handshake.report(result(0x10002, "lost_frame"))
    flags = 0b101011
    assert handshake.status().registers() == [
        1,
        flags,
        1,
        2,
        0,
        1,
        3,
        1,
        2,
        7,
        102,
        813,
        250,
        1,
        4,
        0,
    ]
    registers = [5, 1, 2, 1, 9, 4, 0x4142, 0x4320, 0x0058] + [0] * 13
    assert CommandBlock.read(registers) == CommandBlock(5, 0x10002, 1, 9, 4, "ABC")


def test_every_reason_and_fault_has_its_own_documented_code():
    manual = (Path(__file__).parents[2] / "docs/plc.md").read_text().partition("## Codes")[2]
    documented = {name: int(code) for code, name in re.findall(r"(\d+)\s+`(\w+)`", manual)}
    codes = {name: REASON_CODES[name] for name in (*Reason, *Uninspected)}
    assert len(set(codes.values())) == len(codes)
    assert documented == codes | {kind: FAULT_CODES[kind] for kind in FaultKind}


def test_a_result_stays_until_its_own_number_is_acknowledged(handshake, inputs):
    handshake.report(result(1))
    handshake.report(result(2, "blot"))
    shown = []
    for ack in (0, 2, 1, 1, 2):
        handshake.obey(CommandBlock(result_ack=ack), inputs)
        status = handshake.status()
        shown.append((status.product, bool(status.flags & Flag.PASSED)))
    assert shown == [(1, True), (1, True), (2, False), (2, False), (0, False)]


def test_an_overrun_drops_the_oldest_and_lasts_until_the_plc_has_caught_up(handshake, inputs):
    for number in range(1, 6):
        handshake.report(result(number))
    assert (handshake.status().product, handshake.dropped) == (3, 2)
    for ack in (3, 4, 5):
        assert handshake.status().flags & Flag.OVERRUN
        assert "acknowledge" in handshake.trouble
        handshake.obey(CommandBlock(result_ack=ack), inputs)
    assert handshake.trouble == ""


def test_a_silent_plc_is_trouble(handshake, clock):
    clock.return_value = 12.1
    assert "silent" in handshake.trouble


def test_a_trigger_id_of_unknown_age_announces_nothing(handshake, inputs):
    for trigger_id in (57, 57, 58, 58, 0, 59):
        handshake.trigger(trigger_id, inputs)
    handshake.forget_trigger()
    handshake.trigger(60, inputs)
    assert [call.args[0][0].trigger_id for call in inputs.sense.call_args_list] == [58, 59]
    assert handshake.status().trigger_ack == 59


def test_a_reset_acts_on_release(handshake, inputs):
    resets = []
    for reset in (1, 1, 0, 0):
        handshake.obey(CommandBlock(reset=reset), inputs)
        resets.append(inputs.reset.call_count)
    assert resets == [0, 0, 1, 1]


def test_a_changeover_is_asked_once_and_acknowledged_when_it_is_done(handshake, inputs):
    for _ in range(2):
        handshake.obey(CommandBlock(change_id=3, job=2, lot="B7"), inputs)
    [call] = inputs.change_over.call_args_list
    assert (call.args[0].job_number, call.args[0].lot, handshake.status().change_ack) == (
        2,
        "B7",
        0,
    )
    call.args[0].done(False)
    assert handshake.status().change_ack == 3
    assert handshake.status().flags & Flag.CHANGE_REFUSED


def test_product_numbers_wrap_past_zero():
    assert [product_id(n) for n in (0, 1, 2**32 - 1, 2**32)] == [0, 1, 2**32 - 1, 1]
