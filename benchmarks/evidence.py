"""Good and bad prints, each with what every kind of evidence counts against its characters.

Every kind only ever adds damage, in proportion to its weight. So a print is matched once, and can
then be scored with any weights.
"""

import multiprocessing
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from benchmarks.closest import close_damages
from benchmarks.damage import damaged
from benchmarks.photo_accuracy import untaught
from benchmarks.photos import Photo, field_photos, photos
from inspector.config.limits import Limits
from inspector.evaluate.cases import SimulatedCase
from inspector.evaluate.labels import Truth, read_labels
from inspector.files.images import Pixels, read_image
from inspector.message.code import Code
from inspector.simulate.batch import Order, orders
from inspector.simulate.prints import CONDITIONS, FAULTS
from inspector.vision.score.damage import Weights
from inspector.vision.score.decide import score_lines
from inspector.vision.verifier import Inspection

SUMMED = Weights._fields.index("stop")
"""So many kinds are added up. The rest are bounds."""
_HARD = Path(__file__).parents[1] / "fixtures" / "hard"
_ALONE = [Weights(*row) for row in np.eye(len(Weights._fields)).tolist()]


class Case(NamedTuple):
    source: str
    good: bool
    terms: np.ndarray | None
    """(characters, kinds). None where something other than damage rejects the print."""

    def passes(self, weights: Weights) -> bool:
        if self.terms is None:
            return False
        shares = self.terms * weights
        return bool(max(shares[:, :SUMMED].sum(axis=1).max(), shares[:, SUMMED:].max()) <= 1)


def case_of(source: str, good: bool, pixels: Pixels, code: Code) -> Case:
    seen = untaught().inspect(pixels, code)
    if not _only_damage_decides(seen):
        return Case(source, good, None)
    matches = [line.match for line in seen.lines]
    terms = [
        np.concatenate([np.maximum(line.damage.ink, line.damage.smear) for line in lines])
        for lines in (score_lines(matches, weights, Limits()) for weights in _ALONE)
    ]
    return Case(source, good, np.column_stack(terms))


def _only_damage_decides(seen: Inspection) -> bool:
    readings, limits = seen.verdict.readings, Limits()
    return (
        all(finding.limit == "min_quality" for finding in seen.verdict.findings)
        and readings["min_margin"] >= limits.min_margin
        and readings["min_contrast"] > limits.min_contrast
    )


def gathered(prints: int, seed: int, workers: int) -> list[Case]:
    """Simulated prints, the hard ones, the photographs, and their closest damages."""
    real = [photo for photo in (*photos(), *field_photos()) if photo.verdict != "either"]
    with multiprocessing.get_context("spawn").Pool(workers, cv2.setNumThreads, [1]) as pool:
        cases = pool.map(_simulated, orders(seed, prints, prints, CONDITIONS, FAULTS), chunksize=8)
        cases += (case for own in pool.map(_photographed, real, chunksize=1) for case in own)
    for label in read_labels(_HARD / "labels.csv"):
        pixels, good = read_image(_HARD / label.file), label.verdict is Truth.PASS
        cases.append(case_of("hard", good, pixels, Code.literal(label.text)))
    return cases


def _simulated(order: Order) -> Case:
    made = SimulatedCase(order).make()
    return case_of("simulated", not made.fault, made.pixels, made.expected)


def _photographed(photo: Photo) -> list[Case]:
    pixels = photo.pixels()
    cases = [case_of("photographs", photo.verdict == "pass", pixels, photo.code)]
    if (seen := untaught().inspect(pixels, photo.code)).verdict.passed:
        for character, damage in close_damages(pixels, seen, least_quality=0.1):
            spoilt = damaged(pixels, seen.verdict, character, damage)
            cases.append(case_of("photographs", False, spoilt, photo.code))
    return cases
