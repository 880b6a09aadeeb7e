"""Superposition alone against `cv2.matchTemplate`, on the windows that the verifier searches."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median
from unittest import mock

import cv2
import numpy as np
from numpy.typing import NDArray

from benchmarks.speed.lines import usual_line
from benchmarks.speed.page import Table
from benchmarks.speed.run import Run
from inspector.methods.superposition import Grid, Stencils, superpose
from inspector.vision.locate import bands

_FRAMES_FOR_A_WINDOW = 3
_PEER = "`matchTemplate`, `TM_CCORR`"


@dataclass(frozen=True, eq=False)
class Search:
    """One window and its stencils, ready in the form that each matcher likes best."""

    window: Grid
    stencils: Stencils
    image: NDArray[np.float32]
    templates: NDArray[np.float32]

    @classmethod
    def of(cls, window: Grid, stencils: Stencils) -> "Search":
        stack = np.zeros((len(stencils.words) * stencils.height, stencils.width), np.float32)
        for row, first, end in stencils.runs:
            stack[row, first:end] = 1
        # Coded anew, so that no shift is left out, as some are in the verifier.
        templates = stack.reshape(-1, stencils.height, stencils.width)
        return cls(window, Stencils.of(templates), (window != 0).astype(np.float32), templates)

    def correlate(self) -> list[NDArray[np.float32]]:
        return [cv2.matchTemplate(self.image, each, cv2.TM_CCORR) for each in self.templates]


_MATCHERS = {
    "`superpose`, by the cheaper method": lambda s: superpose(s.window, s.stencils),
    "`superpose`, by words": lambda s: superpose(s.window, s.stencils, "words"),
    "`superpose`, by runs": lambda s: superpose(s.window, s.stencils, "runs"),
    _PEER: Search.correlate,
}


def measure(run: Run) -> Iterator[Table]:
    searches = _searches(run)
    agreed = {
        name: sum(np.array_equal(np.rint(match(s)), np.rint(s.correlate())) for s in searches)
        for name, match in _MATCHERS.items()
    }
    medians_ms = {
        name: median(own) for name, own in run.race(_MATCHERS, searches * run.rounds).items()
    }
    usual = sorted(searches, key=lambda search: search.window.size)[len(searches) // 2]
    yield Table(
        "The matcher alone",
        f"The {len(searches)} binary windows that taught jobs searched in simulated frames. The "
        f"middle one is {usual.window.shape[1]}x{usual.window.shape[0]} cells, with "
        f"{len(usual.templates)} templates of {usual.stencils.width}x{usual.stencils.height}. Each "
        "matcher counts the overlap of every template at every shift, from templates made ahead.",
        ("Matcher", "Windows with the same counts", "Median, ms", "Times as fast"),
        [
            (name, "" if name == _PEER else agreed[name], own, medians_ms[_PEER] / own)
            for name, own in medians_ms.items()
        ],
        [f"{name} gives other counts" for name, count in agreed.items() if count < len(searches)],
    )


def _searches(run: Run) -> list[Search]:
    lines = [usual_line(seed) for seed in run.seeds]
    with mock.patch.object(bands, "_in_band", wraps=bands._in_band) as spy:
        for line in lines:
            for pixels in line.good_frames(max(run.frames // _FRAMES_FOR_A_WINDOW, 1)):
                line.taught(pixels)
    laid = [(call.args[0].dark, call.args[1].stencils) for call in spy.call_args_list]
    return [Search.of(bands._window(dark, own.height, own.width), own) for dark, own in laid]
