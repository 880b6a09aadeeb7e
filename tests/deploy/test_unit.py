"""What can be known of the service without starting it. `make service` starts it."""

import shutil
import subprocess
import sys

import pytest

from inspector.config.job import load_job
from inspector.config.station import load_station
from tests.monitor.counterparts import CHECKOUT
from tests.station.needs import need

UNIT = CHECKOUT / "systemd" / "inspector@.service"


def analyze(*arguments):
    program = need(shutil.which("systemd-analyze"), "systemd")
    return subprocess.run([program, *arguments], capture_output=True, text=True)


def verify(folder, text):
    unit = folder / "inspector@line-1.service"
    unit.write_text(text.replace("/opt/print-inspector/current/bin/inspector", sys.executable))
    return analyze("verify", "--recursive-errors=no", unit)


def test_the_unit_is_clean_and_a_misspelt_key_would_show(tmp_path):
    clean = verify(tmp_path, UNIT.read_text())
    assert (clean.returncode, clean.stdout + clean.stderr) == (0, "")
    assert verify(tmp_path, UNIT.read_text().replace("WatchdogSec", "WatchdogSecs")).returncode


def test_the_security_score_is_under_3():
    scored = analyze("security", "--offline=true", "--threshold=29", UNIT)
    assert scored.returncode == 0, scored.stdout


def test_the_starter_files_load(tmp_path):
    starter = CHECKOUT / "deploy" / "starter"
    text = (starter / "station.yaml").read_text()
    (tmp_path / "station.yaml").write_text(text.replace("@PORT@", "9810").replace("@", "0" * 4))
    assert load_station(tmp_path / "station.yaml").camera.kind == "simulated"
    assert load_job(starter / "job.yaml").fonts


@pytest.mark.parametrize("name", ["", "line 1", "../line", "--help"])
def test_the_installer_refuses_a_name_that_no_unit_can_have(name):
    done = subprocess.run([CHECKOUT / "deploy" / "install.sh", name], capture_output=True)
    assert done.returncode == 2
    assert b"cannot name a station" in done.stderr
