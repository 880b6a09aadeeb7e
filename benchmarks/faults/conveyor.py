"""A conveyor with two fail-safe gates, which knows the truth and sees only the station's outputs.

One gate follows the `pass` and `reject` wires. The other belongs to a PLC, which finds the product
that a result is for by its age or its trigger id. The belt ignores the line stop: the worst case.
"""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import partial

from rigs.plc.program import MISSED, PASSED
from rigs.station.stock import Sample

ROUNDING_S = 0.001
"""The age register counts whole milliseconds."""


@dataclass(frozen=True)
class Product:
    at_s: float
    sample: Sample
    pictured: bool
    """Whether a whole frame of it left the camera."""
    during: str
    due: bool = True
    """Whether it carries the job, lot and date that were ordered."""
    lot: str = ""

    @property
    def may_pass(self):
        return self.good and self.pictured

    @property
    def good(self):
        return self.sample.good and self.due


@dataclass(frozen=True)
class Records:
    """The verdict and lot of each stored number, and the numbers that a gap owns up to."""

    stored: dict
    lost: list

    @classmethod
    def of(cls, station):
        rows = station.stored("SELECT number, passed, lot FROM products")
        stored = {number: (bool(passed), lot) for number, passed, lot in rows}
        assert len(stored) == len(rows), "a number was used twice"
        gaps = str(station.stored("SELECT detail FROM events WHERE kind = 'gap'"))
        spans = re.findall(r"products (\d+) to (\d+) have no record", gaps)
        return cls(stored, [range(int(first), int(last) + 1) for first, last in spans])

    def is_noted_as_lost(self, answer):
        return answer.product not in self.stored and any(answer.product in s for s in self.lost)

    def is_wrong(self, answer, lots):
        """Whether its record is missing unnoted, or has another verdict, or a pass another lot."""
        if answer.product not in self.stored:
            return not self.is_noted_as_lost(answer)
        passed, lot = self.stored[answer.product]
        return passed != bool(answer.flags & PASSED) or (passed and lot not in lots)


def audit(products, delay_s, pass_pulses_s, reject_pulses_s, results, records, taken=None):
    """Counts, for each disturbance, what became of the products that went by during it.

    `taken` is for a PLC that announces products: the trigger ids that were acknowledged in time.
    """
    times_s = [product.at_s for product in products]
    place = partial(_by_age, times_s) if taken is None else _by_trigger_id
    usable = [result for result in results if taken is None or result.trigger_id in taken]
    tally = defaultdict(Counter)
    by_wire = _pulses_met(times_s, delay_s, pass_pulses_s, reject_pulses_s)
    by_plc = _results_matched(times_s, delay_s, usable, place)
    for index, product in enumerate(products):
        pulses, answers = by_wire[index], by_plc[index]
        kept = [True in pulses, any(answer.flags & PASSED for answer in answers)]
        unjudged = any(answer.flags & MISSED for answer in answers)
        if misplaced := _misplaced(product, pulses, answers):
            print(
                f"product {index + 1}, of quality {product.sample.quality}, met {pulses} {answers}"
            )
        tally[product.during].update(
            products=1,
            bad=int(not product.good),
            got_through=int(any(kept) and (unjudged or not product.may_pass)),
            wrong_product=int(misplaced),
            good_ejected_by_wire=int(product.good and not kept[0]),
            good_ejected_by_plc=int(product.good and not kept[1]),
        )
    for result in results:
        fitting = place(result)
        pictured = products[fitting]
        if taken is not None and result.trigger_id not in taken:
            later = products[fitting.start : bisect_right(times_s, result.answered_s)]
            pictured = _passed_with(result.quality, later)
        if wrong := records.is_wrong(result, {product.lot for product in pictured}):
            print(f"{result} has the record {records.stored.get(result.product)}")
        tally[products[fitting.start].during].update(
            record_lost=int(records.is_noted_as_lost(result)), record_wrong=int(wrong)
        )
    return tally


def _passed_with(quality, products):
    """Those that a pass of this quality can be a true record of.

    A trigger id that is heard late meets the frame of a later product, which is why the PLC does
    not use its result. The record is then of that frame.
    """
    return [p for p in products if p.may_pass and p.sample.quality == quality]


def _pulses_met(times_s, delay_s, pass_pulses_s, reject_pulses_s):
    """A pulse acts on the product that last reached the gate."""
    met = defaultdict(list)
    for passing, pulses_s in ((True, pass_pulses_s), (False, reject_pulses_s)):
        for at_s in pulses_s:
            met[bisect_right(times_s, at_s - delay_s) - 1].append(passing)
    assert -1 not in met, "a pulse came before any product"
    return met


def _results_matched(times_s, delay_s, results, place):
    """The PLC uses a result only if it fits one product alone, and that is short of the gate."""
    matched = defaultdict(list)
    for result in results:
        fitting = place(result)
        if (
            fitting.stop - fitting.start == 1
            and result.answered_s < times_s[fitting.start] + delay_s
        ):
            matched[fitting.start].append(result)
    return matched


def _by_trigger_id(result):
    assert result.trigger_id, f"{result} is for no product"
    return slice(result.trigger_id - 1, result.trigger_id)


def _by_age(times_s, result):
    """The products that were at the trigger as long ago as the result says."""
    age_s = result.age_ms / 1000
    first = bisect_left(times_s, result.asked_s - age_s - ROUNDING_S)
    end = bisect_right(times_s, result.answered_s - age_s + ROUNDING_S)
    assert end > first, f"{result} fits no product"
    return slice(first, end)


def _misplaced(product, pulses, answers):
    """Two verdicts, or one made from another picture, or a pulse that says otherwise than it."""
    judged = [answer for answer in answers if not answer.flags & MISSED]
    return (
        len(pulses) > 1
        or len(answers) > 1
        or any(not product.pictured for _ in judged)
        or any(product.due and answer.quality != product.sample.quality for answer in judged)
        or any(pulse != bool(a.flags & PASSED) for pulse in pulses for a in answers)
    )
