"""Finds the fonts and the size in which a lesson is best read."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import replace

from inspector.config.job import Job
from inspector.teach.lesson import Reading, read_lesson, with_settings
from inspector.teach.ranges import learn_search, observe

_PRICE_OF_A_FONT = 1.3
"""Two fonts always fit a little better than one, so they have to fit this much better."""


def in_closest_fonts(readings: list[Reading], job: Job) -> tuple[Job, list[Reading]]:
    """Each print proposes the fonts that it was read in, and all of the prints try them."""
    proposals = dict.fromkeys(filter(None, map(_fonts_in, readings)))
    if job.taught or len(job.fonts) == 1 or not proposals:
        return job, readings
    examples, by_name = [each.example for each in readings], {f.name: f for f in job.fonts}
    jobs = [replace(job, fonts=tuple(by_name[name] for name in names)) for names in proposals]
    return min(((each, read_lesson(examples, each)) for each in jobs), key=lambda t: _misfit(*t))


def at_usual_size(readings: list[Reading], job: Job) -> list[Reading]:
    """A rough print may have been read at the wrong size, which the sound ones show."""
    sound = [observe(reading) for reading in readings if reading.passed]
    if len(sound) in (0, len(readings)):
        return readings
    anywhere = {"region": None, "angle_deg": None, "expected_at": job.settings.search.expected_at}
    sized = with_settings(job, learn_search(sound).model_copy(update=anywhere))
    again = read_lesson([reading.example for reading in readings], sized)
    return [max(both, key=lambda each: each.quality) for both in zip(readings, again, strict=True)]


def _fonts_in(reading: Reading) -> tuple[str, ...]:
    """That of the longest line comes first, since the code is found by it."""
    lines = sorted(reading.inspection.lines, key=lambda line: -len(line.match.shapes))
    return tuple(dict.fromkeys(line.match.typeface.font.name for line in lines))


def _misfit(job: Job, readings: Sequence[Reading]) -> float:
    """Of the median print, so that a damaged one has no say."""
    misfits = (
        statistics.fmean([line.match.misfit for line in reading.inspection.lines] or [math.inf])
        for reading in readings
    )
    return statistics.median(misfits) * _PRICE_OF_A_FONT ** len(job.fonts)
