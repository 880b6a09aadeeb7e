"""The frames that take longest: every fault, and empty and cluttered frames."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median

import numpy as np

from benchmarks.speed.lines import FRAME_PX, Line, usual_line
from benchmarks.speed.page import Table
from benchmarks.speed.run import Run
from inspector.files.images import Pixels
from inspector.message.code import Code
from inspector.simulate.prints import FAULTS, make_print

_GOOD_PRINTS_FOR_A_BAD = 10
_ANOTHER_CODE = Code.literal("MFD 13.11.2031|K740 TW 5592 X")


def measure(run: Run) -> Iterator[Table]:
    times_ms: dict[str, list[float]] = defaultdict(list)
    rejected: dict[str, int] = defaultdict(int)
    for line in map(usual_line, run.seeds):
        for number in range(max(run.frames // _GOOD_PRINTS_FOR_A_BAD, 1)):
            frames = dict(_hard_frames(line, number))
            rounds = [
                {kind: run.time_ms(line.taught, pixels) for kind, pixels in frames.items()}
                for _ in range(run.rounds)
            ]
            for kind, pixels in frames.items():
                times_ms[kind].append(median(each[kind] for each in rounds))
                rejected[kind] += not line.taught(pixels).passed
    yield Table(
        "Rejects and clutter",
        f"Simulated and taught, on the same lines. A frame's time is the median of {run.rounds} "
        "rounds, so the worst is that of the hardest frame and not of the machine's worst moment.",
        ("Frame", "Rejected", "Median, ms", "Worst, ms"),
        [
            (kind, f"{rejected[kind]} of {len(own)}", median(own), max(own))
            for kind, own in times_ms.items()
        ],
    )


def _hard_frames(line: Line, number: int) -> Iterator[tuple[str, Pixels]]:
    rng, shape = np.random.default_rng([line.seed, number]), FRAME_PX[::-1]
    good = line.product(number)
    yield "Good print", good.pixels
    for fault in FAULTS:
        yield f"`{fault}`", line.product(number, fault).pixels
    yield "Another code", make_print(_ANOTHER_CODE, good.font, rng, setup=line.setup).pixels
    yield "Black frame", np.zeros(shape, np.uint8)
    yield "Good print amid artwork", line.product(number, condition="artwork").pixels
    yield "Artwork alone", line.product(number, "no_print", "artwork").pixels
    yield "Pure noise", rng.integers(0, 256, shape, np.uint8)
