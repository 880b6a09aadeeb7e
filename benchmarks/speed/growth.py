"""Time and memory at ten times the pixels, and at ten times the characters."""

import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from statistics import median
from string import ascii_uppercase, digits

import numpy as np

from benchmarks.speed.lines import CODE, FRAME_PX, WANDER_PX, Judge, Line
from benchmarks.speed.page import Table
from benchmarks.speed.run import Run
from inspector.files.images import Pixels
from inspector.message.code import Code
from inspector.simulate.conditions import with_pitch
from inspector.simulate.setup import Setup

_PITCH_PX = 5.0
"""The longest code fits the usual frame at this pitch."""
_SIDES = 10**0.5
_LONG_LINES = (32, 32, 31, 31, 31, 31, 31, 31)
_FRAMES = 3
_BASE = "25 characters, 1280x720"


def measure(run: Run) -> Iterator[Table]:
    lines = {name: Line(*case, run.seeds[0]) for name, case in _cases(run).items()}
    frames = {name: line.good_frames(min(run.frames, _FRAMES)) for name, line in lines.items()}
    rows = []
    for kind in ("taught", "untaught"):
        judges = {name: getattr(line, kind) for name, line in lines.items()}
        passed = {name: sum(judges[name](f).passed for f in frames[name]) for name in lines}
        times_ms = _medians_ms(run, judges, frames)
        peaks_mb = {name: _peak_mb(judges[name], frames[name][0]) for name in lines}
        rows += [
            (
                *(name, kind, f"{passed[name]} of {len(frames[name])}"),
                *(times_ms[name], times_ms[name] / times_ms[_BASE]),
                *(peaks_mb[name], peaks_mb[name] / peaks_mb[_BASE]),
            )
            for name in lines
        ]
    yield Table(
        "Growth",
        f"Simulated good prints at a pitch of {_PITCH_PX:.0f} px. Memory is the most that one "
        "verification holds at once, as `tracemalloc` sees it: arrays and Python objects, but not "
        "the frame or OpenCV's own scratch.",
        ("Case", "Job", "Passed", "Median, ms", "Growth", "Peak, MB", "Growth"),
        rows,
    )


def _cases(run: Run) -> dict[str, tuple[Code, Setup]]:
    usual = with_pitch(Setup(frame_px=FRAME_PX, wander_px=WANDER_PX), _PITCH_PX)
    wider = replace(usual, frame_px=(round(FRAME_PX[0] * _SIDES), round(FRAME_PX[1] * _SIDES)))
    finer = replace(
        with_pitch(wider, _PITCH_PX * _SIDES),
        wander_px=WANDER_PX * _SIDES,
        blur_px=usual.blur_px * _SIDES,
    )
    rng, characters = np.random.default_rng(run.seeds[0]), list(ascii_uppercase + digits)
    long = Code(tuple(tuple(rng.choice(characters, length).tolist()) for length in _LONG_LINES))
    return {
        _BASE: (CODE, usual),
        "Ten times the pixels: a wider view": (CODE, wider),
        "Ten times the pixels: a finer view": (CODE, finer),
        f"Ten times the characters, in {len(_LONG_LINES)} lines": (long, usual),
    }


def _medians_ms(
    run: Run, judges: dict[str, Judge], frames: dict[str, list[Pixels]]
) -> dict[str, float]:
    contenders = {name: lambda at, name=name: judges[name](frames[name][at]) for name in judges}
    times_ms = run.race(contenders, list(range(len(frames[_BASE]))) * run.rounds)
    return {name: median(own) for name, own in times_ms.items()}


def _peak_mb(judge: Judge, pixels: Pixels) -> float:
    tracemalloc.start()
    judge(pixels)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak_bytes / 1e6
