import pytest

from inspector.config.station import load_station
from inspector.errors import InputError


def camera(folder, keys):
    path = folder / "station.yaml"
    path.write_text(
        f"station: a\njob: j.yaml\ncamera: {{kind: genicam, producer: v.cti, {keys}}}\n"
    )
    return load_station(path).camera


def test_a_serial_keeps_its_zeros_and_the_producer_is_beside_the_file(tmp_path):
    settings = camera(tmp_path, "serial: 0012345")
    assert (settings.serial, settings.producer) == ("0012345", tmp_path / "v.cti")


@pytest.mark.parametrize(
    ("typed", "meant"), [("Software", "software"), ("Free run", "free_run"), ("Line 1", "Line1")]
)
def test_triggers_read_as_people_spell_them(tmp_path, typed, meant):
    assert camera(tmp_path, f"trigger: {typed}").trigger == meant


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("detect: {region: [0, 0, 20, 20], level: 90}", "detect: this needs `trigger: free_run`"),
        ("trigger: software, edge: falling", "edge: this is for a line"),
        ("features: {TriggerSource: Line1}", "features.TriggerSource: leave this out"),
    ],
)
def test_keys_that_contradict_the_trigger_are_refused(tmp_path, keys, message):
    with pytest.raises(InputError, match=f"line 3: camera.{message}"):
        camera(tmp_path, keys)
