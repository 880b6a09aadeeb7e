"""Checks everything that a station needs, without moving any output."""

import os
import shutil
import socket
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from inspector.camera.diagnose import diagnose
from inspector.camera.genicam.messages import Caution
from inspector.config.extras import how_to_install, missing_extras
from inspector.config.gpio import GpioSettings
from inspector.config.job import Job, load_job
from inspector.config.modbus import ModbusServerSettings
from inspector.config.station import StationSettings
from inspector.errors import InputError
from inspector.events import FaultKind
from inspector.outputs.factory import make_carrier
from inspector.outputs.poller import Carrier, PlcError
from inspector.people.users import load_users
from inspector.publish.link import LinkError
from inspector.records.database import DATABASE_NAME, damage_in
from inspector.station.cautions import cautions
from inspector.station.clock import Clock, ClockWatch, is_synchronised
from inspector.station.core import last_record, resume
from inspector.station.links import probes
from inspector.station.memory import Memory, claimed
from inspector.station.recipe import Judge

MB = 1_000_000


@dataclass(frozen=True)
class Check:
    """One finding, with what to do about it."""

    state: Literal["ok", "warn", "fail"]
    subject: str
    advice: str


def examine(settings: StationSettings, make_judge: Callable[[Job], Judge]) -> Iterator[Check]:
    for path in settings.job_files.values():
        yield _job(path, make_judge)
    yield from _disk(settings)
    yield from _records(settings.data_dir)
    yield _clock(settings)
    if settings.access.users:
        yield _users(settings.access.users)
    if missing := missing_extras(settings):
        yield Check("fail", ", ".join(missing), how_to_install(*missing))
        settings = settings.model_copy(update=dict.fromkeys(missing))  # The rest can be checked.
    if _running(settings.data_dir):
        yield Check("fail", "station", "it is running: stop it to check camera, lines and ports")
        return
    yield from _camera(settings)
    if settings.gpio:
        yield from _gpio(settings.gpio)
    if isinstance(plc := settings.plc, ModbusServerSettings):
        yield _port("modbus", plc.host, plc.port)
    elif plc:
        yield _plc(make_carrier(plc), f"{plc.host}:{plc.port}")
    yield _port("http", settings.http.host, settings.http.port)
    yield from (_link(name, probe) for name, probe in probes(settings))
    yield from (Check("warn", "wiring", caution) for caution in cautions(settings))


def _job(path: Path, make_judge: Callable[[Job], Judge]) -> Check:
    try:
        job = load_job(path)
        codes = job.message.codes(Clock().wall())
        make_judge(job).prepare(codes)
    except InputError as error:
        return Check("fail", "job", str(error))
    return Check("ok", "job", f"{job.name} expects {codes[0]}")


def _disk(settings: StationSettings) -> Iterator[Check]:
    folder = settings.data_dir.absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.access(path, os.F_OK))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        yield Check("fail", "disk", f"{nearest} is not a folder that this user can write to")
        return
    free_mb = shutil.disk_usage(nearest).free // MB
    if free_mb < settings.records.min_free_mb:
        yield Check("fail", "disk", f"only {free_mb} MB are free in {nearest}: make room")
    else:
        yield Check("ok", "disk", f"{free_mb} MB are free for {folder}")
    try:
        state = Memory(folder).load()
        if cause := state.fault.detail if state.fault else state.doubts.get(FaultKind.STATE_LOST):
            yield Check("warn", "latch", f"{cause}: deal with it, then reset")
    except InputError as error:
        yield Check("fail", "latch", str(error))


def _records(data_dir: Path) -> Iterator[Check]:
    if not os.access(data_dir / DATABASE_NAME, os.F_OK):
        return
    try:
        if damage := damage_in(data_dir):
            yield Check("fail", "records", f"they are damaged ({damage}): run `inspector mend`")
        else:
            yield Check("ok", "records", "every page of the database is sound")
    except InputError as error:
        yield Check("fail", "records", str(error))


def _users(path: Path) -> Check:
    try:
        users = load_users(path).users
    except InputError as error:
        return Check("fail", "users", str(error))
    if not users:
        return Check("warn", "users", "nobody can sign in: run `inspector user add`")
    return Check("ok", "users", f"{len(users)} can sign in")


def _clock(settings: StationSettings) -> Check:
    clock, dated = Clock(), any(map(_is_dated, settings.job_files.values()))
    doubt = ClockWatch(clock).doubt()
    with suppress(InputError):  # The latch's check has said why.
        state, recorded = Memory(settings.data_dir).load(), last_record(settings.data_dir)
        doubts = resume(state, recorded, clock.wall(), clock.boot()).doubts
        doubt = doubt or doubts.get(FaultKind.CLOCK_IN_DOUBT, "")
    now = f"{clock.wall().astimezone():%d %b %Y %H:%M %Z}"
    if doubt:
        advice = f"{doubt}; if it is not {now} now, set it; then confirm it with a reset"
        return Check("fail" if dated else "warn", "clock", advice)
    if dated and is_synchronised() is False:
        advice = f"it says {now}, and no time server keeps it: run `timedatectl set-ntp true`"
        return Check("warn", "clock", advice)
    return Check("ok", "clock", f"it says {now}")


def _is_dated(path: Path) -> bool:
    with suppress(InputError):
        return bool(load_job(path).message.tokens)
    return False


def _running(data_dir: Path) -> bool:
    if not os.access(data_dir, os.R_OK) or not data_dir.is_dir():
        return False
    try:
        with claimed(data_dir):
            return False
    except InputError:
        return True


def _camera(settings: StationSettings) -> Iterator[Check]:
    for found in diagnose(settings.camera):
        if isinstance(found, Caution):
            yield Check("warn", found.subject, found.advice)
        else:
            yield Check("ok" if found.ok else "fail", found.subject, found.advice)


def _gpio(settings: GpioSettings) -> Iterator[Check]:
    from inspector.outputs.gpio import obstacles  # gpiod exists on Linux alone.

    found = [Check("fail", "gpio", obstacle) for obstacle in obstacles(settings)]
    free = ", ".join(settings.wires)
    yield from found or [Check("ok", "gpio", f"{settings.chip} has free lines for {free}")]


def _plc(carrier: Carrier, address: str) -> Check:
    try:
        carrier.probe()
    except PlcError as error:
        return Check("fail", carrier.name, f"{error}; {carrier.remedy}")
    finally:
        carrier.close()
    return Check("ok", carrier.name, f"the PLC at {address} has both blocks")


def _link(name: str, probe: Callable[[], str]) -> Check:
    try:
        return Check("ok", name, probe())
    except (LinkError, InputError) as error:
        return Check("fail", name, str(error))


def _port(section: str, host: str, port: int) -> Check:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError, ValueError) as error:
        return Check("fail", section, f"{error}; change {section}.host or {section}.port")
    return Check("ok", section, f"{host}:{port} is free")
