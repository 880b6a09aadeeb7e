"""Tries a station's camera, and says what to fix."""

import threading

from inspector.camera.genicam.messages import Armed, Check
from inspector.camera.genicam.process import CameraProcess
from inspector.camera.replay import check_source
from inspector.config.camera import CameraSettings, GenicamSettings, ReplaySettings
from inspector.errors import InputError


def diagnose(settings: CameraSettings) -> list[Check]:
    """One `(ok, subject, advice)` for each step, up to the first that fails."""
    if isinstance(settings, GenicamSettings):
        return _try_genicam(settings)
    if isinstance(settings, ReplaySettings):
        return [_try_replay(settings)]
    return [Check(True, "camera", "the line is simulated")]


def _try_genicam(settings: GenicamSettings) -> list[Check]:
    checks = []
    with CameraProcess(settings) as process:
        for report in process.reports(stop=threading.Event()):
            if isinstance(report, Check):
                checks.append(report)
            elif isinstance(report, Armed):
                break
    return checks


def _try_replay(settings: ReplaySettings) -> Check:
    try:
        check_source(settings.source)
    except InputError as error:
        return Check(False, "camera", str(error))
    return Check(True, "camera", f"replays {settings.source}")
