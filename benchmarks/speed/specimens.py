"""Labelled pictures, simulated and real, that the verifier and the OCR engines all judge."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from benchmarks.speed.lines import Judge, usual_line
from benchmarks.speed.photographs import chosen_photos
from benchmarks.speed.preparation import Place
from benchmarks.speed.run import Run
from inspector.config.job import job_for_text
from inspector.files.images import Pixels
from inspector.message.code import LINE_BREAK
from inspector.simulate.prints import FAULTS

_SPARE_CHARACTERS = 1.5


@dataclass(frozen=True, eq=False)
class Specimen:
    pixels: Pixels
    good: bool
    judge: Judge
    place: Place | None

    def reads_as_expected(self, text: str) -> bool:
        """Spaces and line breaks are forgiven."""
        return "".join(text.split()) == "".join(
            str(self.judge.code).replace(LINE_BREAK, "").split()
        )


def simulated(run: Run) -> Iterator[Specimen]:
    """Each product twice: well printed, and with a fault. The good one shows where to look."""
    for line in map(usual_line, run.seeds):
        for number, fault in enumerate(FAULTS[: run.frames]):
            good, bad = line.product(number), line.product(number, fault)
            place = Place.of(line.taught(good.pixels), _SPARE_CHARACTERS)
            shift_px = np.subtract(bad.centre_px, good.centre_px)
            yield Specimen(good.pixels, True, line.taught, place)
            yield Specimen(bad.pixels, False, line.taught, place and place.moved(shift_px))


def real(run: Run) -> Iterator[Specimen]:
    """The photographs whose verdict is not in doubt. They are cut close, to keep rims out."""
    for photo in chosen_photos(run):
        if photo.verdict != "either":
            pixels, judge = photo.pixels(), Judge.of(job_for_text(photo.text), photo.code)
            yield Specimen(pixels, photo.verdict == "pass", judge, Place.of(judge(pixels), 0))
