"""A whole verdict, and each of its stages, against one call of `cv2.matchTemplate`."""

from collections.abc import Iterator
from functools import partial
from statistics import median

import cv2
import numpy as np

from benchmarks.speed.lines import CODE, FRAME_PX, LESSON_PRINTS, WANDER_PX, Judge, Line, usual_line
from benchmarks.speed.page import Row, Table
from benchmarks.speed.run import Run
from inspector.files.images import Pixels
from inspector.vision.verifier import STAGES

_TEMPLATE_PX = (600, 120)
_METHODS = {"TM_CCOEFF_NORMED": cv2.TM_CCOEFF_NORMED, "TM_CCORR": cv2.TM_CCORR}
_TAUGHT, _UNTAUGHT, _AGAIN = "Taught", "Untaught", "Taught, frames back to back"

Times = dict[str, list[float]]


def measure(run: Run) -> Iterator[Table]:
    frames = {line: line.good_frames(run.frames) for line in map(usual_line, run.seeds)}
    races = {line: _race(run, line, own) for line, own in frames.items()}
    yield _whole(run, list(races.values()))
    yield Table(
        "Line by line",
        "The same simulated frames. Times are medians, and the ratio is of `TM_CCOEFF_NORMED` to "
        "the taught verification.",
        ("Seed", "Pitch, px", "Passed, taught", "Taught, ms", "Untaught, ms", "Ratio"),
        [_line_row(line, frames[line], times) for line, times in races.items()],
    )
    yield _stages(run, frames)


def _race(run: Run, line: Line, frames: list[Pixels]) -> Times:
    template = cv2.getRectSubPix(frames[0], _TEMPLATE_PX, line.product(0).centre_px)
    peers = {
        name: partial(cv2.matchTemplate, templ=template, method=method)
        for name, method in _METHODS.items()
    }
    # A peer runs before each of ours, so that neither finds the processor's caches warm.
    first, second = peers.items()
    contenders = dict([first, (_TAUGHT, line.taught), second, (_UNTAUGHT, line.untaught)])
    run.race(contenders, frames[:1])
    return run.race(contenders, frames) | run.race({_AGAIN: line.taught}, frames)


def _whole(run: Run, races: list[Times]) -> Table:
    times = {name: [ms for race in races for ms in race[name]] for name in races[0]}
    return Table(
        "A whole verdict",
        f"Simulated: {len(races)} lines of {run.frames} good prints of "
        f"`{'` over `'.join(CODE.shown)}`, in a {FRAME_PX[0]}x{FRAME_PX[1]} frame and up to "
        f"{WANDER_PX} px from their place each way. Each job is taught from {LESSON_PRINTS} other "
        f"prints. `cv2.matchTemplate` slides one {_TEMPLATE_PX[0]}x{_TEMPLATE_PX[1]} template over "
        "the same frames. It takes turns with the verifier, which so starts each frame with cold "
        "processor caches, except in the row that says back to back.",
        ("", "Median, ms", "99th percentile, ms", *(f"Times as fast as `{m}`" for m in _METHODS)),
        [
            (
                f"`matchTemplate`, `{name}`" if name in _METHODS else name,
                median(times[name]),
                float(np.percentile(times[name], 99)),
                *(median(times[method]) / median(times[name]) for method in _METHODS),
            )
            for name in (_TAUGHT, _AGAIN, _UNTAUGHT, *_METHODS)
        ],
    )


def _line_row(line: Line, frames: list[Pixels], times: Times) -> Row:
    return (
        line.seed,
        f"{line.setup.pitch_across_px:.1f} x {line.setup.pitch_down_px:.1f}",
        f"{sum(line.taught(pixels).passed for pixels in frames)} of {len(frames)}",
        median(times[_TAUGHT]),
        median(times[_UNTAUGHT]),
        median(times["TM_CCOEFF_NORMED"]) / median(times[_TAUGHT]),
    )


def _stages(run: Run, frames: dict[Line, list[Pixels]]) -> Table:
    taught = [_laps_ms(run, line.taught, each) for line, own in frames.items() for each in own]
    untaught = [_laps_ms(run, line.untaught, each) for line, own in frames.items() for each in own]
    return Table(
        "Stages",
        "Medians on the same simulated frames, back to back.",
        ("Stage", "Taught, ms", "Untaught, ms"),
        [
            (stage, *(median(laps[stage] for laps in each) for each in (taught, untaught)))
            for stage in STAGES
        ],
    )


def _laps_ms(run: Run, judge: Judge, pixels: Pixels) -> dict[str, float]:
    ends: dict[str, float] = {}
    start = run.clock()
    judge.verifier.verify(pixels, [judge.code], lambda stage: ends.update({stage: run.clock()}))
    laps_ms = np.diff([start, *ends.values()]) * 1000
    return dict.fromkeys(STAGES, 0.0) | dict(zip(ends, laps_ms.tolist(), strict=True))
