"""Station files, and the state that outlives the daemon."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from inspector.config.job import load_job
from inspector.config.station import load_station
from inspector.errors import InputError
from inspector.events import Fault, FaultKind
from inspector.station.cautions import cautions
from inspector.station.clock import Boot
from inspector.station.memory import Memory, State, claimed
from tests.station.bench import NOON

EXAMPLES = sorted((Path(__file__).parents[2] / "config").glob("*.yaml"))
MINIMAL = """\
station: line-1
job: job.yaml
camera: {kind: genicam, producer: vendor.cti, serial: SN0001, trigger: Line0}
http: {host: 127.0.0.1, port: 9810}
data_dir: data
"""
DELAY = "gate: {by: delay, delay_ms: 400}\n"


@pytest.fixture
def load(tmp_path):
    def load(more=""):
        (tmp_path / "station.yaml").write_text(MINIMAL + more)
        return load_station(tmp_path / "station.yaml")

    return load


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_example_is_valid_and_safe(path):
    settings = load_station(path)
    assert all(load_job(job).message.codes(NOON) for job in settings.job_files.values())
    assert len(list(cautions(settings))) == (path.stem in ("shadow", "simulated"))


def test_there_is_an_example_of_each_wiring():
    stations = [load_station(path) for path in EXAMPLES]
    assert {s.gate.by for s in stations if s.gate} == {"delay", "sensor", "encoder"}
    assert {s.modbus.role for s in stations if s.modbus} == {"server", "client"}


def test_the_minimal_file_warns_that_no_output_is_wired(load, tmp_path):
    assert load().data_dir == tmp_path / "data"
    assert [caution.split(":")[0] for caution in cautions(load())] == ["no output is wired"]


def test_a_reject_line_alone_draws_a_warning(load):
    assert "not fail-safe" in next(cautions(load(DELAY + "gpio: {reject: {line: 1}}")))


def test_the_modbus_server_is_private_unless_the_file_says_otherwise(load):
    modbus = load("modbus: {role: server}").modbus
    assert modbus.host == "127.0.0.1"
    assert all(network.is_loopback for network in modbus.allow)


@pytest.mark.parametrize(
    ("more", "complaint"),
    [
        ("gpio: {pass: {line: 1}}", "add a gate"),
        (DELAY + "gpio: {pass: {line: 1}, alarm: {line: 1}}", "both on line 1"),
        (DELAY + "gpio: {pas: {line: 1}}", "did you mean 'pass'"),
        (DELAY + "gpio: {encoder: {line: 1}}", "only used with"),
        ("gate: {by: encoder, counts: 5}", "needs gpio.encoder"),
        ("gate: {by: sensor, travel_ms: [2, 1]}", "shortest time first"),
        ("gate: {by: sensor, travel_ms: [1, 2]}\ngpio: {gate_sensor: {line: 1}}", "product_sensor"),
        ("modbus: {role: server, allow: [plc]}", "allow"),
        ("modbus: {role: client, host: localhost, commands_at: 8}", "apart"),
        (
            "modbus: {role: server, announces_products: true}\ngpio: {product_sensor: {line: 1}}",
            "choose",
        ),
    ],
)
def test_a_wiring_that_cannot_work_is_refused(load, more, complaint):
    with pytest.raises(InputError, match=complaint):
        load(more)


def test_the_state_comes_back_as_it_was_saved(tmp_path):
    state = State(fault=Fault(NOON, FaultKind.REJECT_RATE, "too many"), chosen_lot="Ä1")
    Memory(tmp_path).save(state)
    assert Memory(tmp_path).load() == state


BOOT = Boot("3f1c9a52-7b0e-4d68-9c41-5e2a8d07b6f3", datetime(2026, 12, 24, 6, tzinfo=UTC))


@pytest.mark.parametrize(("sample", "boot"), [("state-1", None), ("state-1-boot", BOOT)])
def test_each_sample_of_the_state_loads(sample, boot):
    state = Memory(Path(__file__).parents[2] / "fixtures" / sample).load()
    assert (state.fault.kind, state.chosen_lot, state.count) == (
        FaultKind.REJECTS_IN_A_ROW,
        "77",
        2,
    )
    assert state.boot == boot


@pytest.mark.parametrize(
    ("text", "complaint"),
    [("", "damaged"), ('{"version": 1, "fault": 3}', "damaged"), ('{"version": 2}', "newer")],
)
def test_a_state_that_might_hide_a_fault_is_refused(tmp_path, text, complaint):
    (tmp_path / "state.json").write_text(text)
    with pytest.raises(InputError, match=complaint):
        Memory(tmp_path).load()


def test_a_state_that_cannot_be_saved_is_saved_once_it_can(tmp_path):
    memory, state = Memory(tmp_path / "data"), State(last_number=5)
    (tmp_path / "data").touch()
    memory.save(state)
    (tmp_path / "data").unlink()
    memory.save(state)
    assert memory.load() == state


def test_two_stations_cannot_share_a_data_folder(tmp_path):
    with claimed(tmp_path), pytest.raises(InputError, match="running station"), claimed(tmp_path):
        pass


def test_every_kind_of_choice_may_be_typed_in_any_case(tmp_path):
    typed = MINIMAL.replace("genicam", "GenICam, edge: Falling") + (
        "gate: {by: Delay, delay_ms: 400}\n"
        "gpio: {pass: {line: 17}}\n"
        "modbus: {role: SERVER}\n"
        "access: {may: {reset: [Operator, PLC]}}\n"
    )
    (path := tmp_path / "station.yaml").write_text(typed)
    settings = load_station(path)
    camera = settings.camera
    assert (camera.kind, camera.edge, camera.trigger) == ("genicam", "falling", "Line0")
    assert (settings.gate.by, settings.modbus.role) == ("delay", "server")
    assert settings.access.may.reset == ("operator", "plc")


def test_the_job_number_that_stands_for_none_is_still_accepted(load):
    assert 65535 in load("jobs: {65535: other.yaml}").jobs


@pytest.mark.parametrize("link", ["s7: {db: 1, ", "logix: {", "opcua: {", "mqtt: {topic: a, "])
def test_a_host_with_a_port_or_a_scheme_is_refused(load, link):
    for host in ("127.0.0.1:102", "tcp://localhost"):
        with pytest.raises(InputError, match="host: write only the name or address; `port`"):
            load(f"{link}host: '{host}'}}")
    load(f"{link}host: '::1'}}")


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("settle_ms: 1,500", "write 1500, or 1.500, with no comma"),
        ("settle_ms: 100,5", "write 100.5, with a decimal point"),
        ("http:\n  port: 9,810", "write 9810, with no comma"),
    ],
)
def test_a_comma_that_may_part_thousands_is_not_taken_for_a_point(tmp_path, typed, advice):
    (path := tmp_path / "station.yaml").write_text(MINIMAL.split("http")[0] + typed)
    with pytest.raises(InputError, match=advice):
        load_station(path)


@pytest.mark.parametrize("again", ["01", "+1", "1.0"])
def test_a_job_number_that_is_typed_twice_is_refused(load, again):
    with pytest.raises(InputError, match=r"line 8: jobs.*same key as '1'"):
        load(f"jobs:\n  1: a.yaml\n  {again}: b.yaml")


@pytest.mark.parametrize(
    "slip",
    [
        'mqtt:\n  password: "xyzzy',
        "mqtt:\n  password: @xyzzy",
        "mqtt:\n  password: xyzzy: xyzzy",
        "mqtt:\n  password:\txyzzy: 1\n\tport: 1",
        "mqtt:\n  password:\n    'xyzzy",
        "mqtt:\n  port: 1883\n    password xyzzy",
        "mqtt: {password: xyzzy",
        "mqtt: {password:xyzzy}",
        "mqtt: {password: xyzzy,xyzzy}",
    ],
)
def test_no_complaint_quotes_a_secret(load, slip):
    with pytest.raises(InputError, match=r"line [678]") as refusal:
        load(slip)
    assert "xyzzy" not in str(refusal.value)
