"""What each threshold would have done at other values, from the readings of one run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inspector.config.limits import Limits
from inspector.evaluate.labels import Truth
from inspector.evaluate.trials import Trial
from inspector.vision.verdict import Verdict

_STEPS = 201


@dataclass(frozen=True)
class Sweep:
    """One threshold moved, with the others left as they are."""

    key: str
    setting: float
    values: NDArray[np.float64]
    escapes: NDArray[np.intp]
    false_rejects: NDArray[np.intp]

    @property
    def best(self) -> tuple[float, float, int, int]:
        """The longest run of values with the fewest escapes, and then the fewest false rejects.

        Gives its first and last value, and those two counts.
        """
        costs = list(zip(self.escapes.tolist(), self.false_rejects.tolist(), strict=True))
        least = min(costs)
        # Each count only rises or only falls along a sweep, so equal costs lie side by side.
        run = self.values[[cost == least for cost in costs]]
        return float(run[0]), float(run[-1]), *least


def sweep(trials: Sequence[Trial], limits: Limits, key: str) -> Sweep:
    setting = getattr(limits, key)
    values = _values(key, setting, trials)

    def passes(truth: Truth) -> tuple[NDArray[np.intp], int]:
        verdicts = [trial.verdict for trial in trials if trial.label.verdict is truth]
        strictest = np.sort([_strictest_passed(verdict, key) for verdict in verdicts])
        return len(verdicts) - np.searchsorted(strictest, _sign(key) * values), len(verdicts)

    (escapes, _), (accepted, good) = passes(Truth.REJECT), passes(Truth.PASS)
    return Sweep(key, setting, values, escapes, good - accepted)


def headroom(verdict: Verdict, limits: Limits) -> float:
    """How far the tightest reading is on the passing side of its limit, as a share of the limit.

    It is negative for a reject, and minus infinity for one that no threshold could turn.
    """
    if any(finding.limit is None for finding in verdict.findings):
        return -math.inf
    shares = (
        _sign(key) * (verdict.readings[key] - limit) / (limit or 1)
        for key, limit in limits
        if key in verdict.readings
    )
    return min(shares, default=0.0)


def _sign(key: str) -> int:
    """1 where a higher value is stricter, and -1 where a lower one is."""
    return 1 if key.startswith("min_") else -1


def _strictest_passed(verdict: Verdict, key: str) -> float:
    if any(finding.limit != key for finding in verdict.findings):
        return -math.inf
    if key not in verdict.readings:
        return math.inf if verdict.passed else -math.inf
    return _sign(key) * verdict.readings[key]


def _values(key: str, setting: float, trials: Sequence[Trial]) -> NDArray[np.float64]:
    """From the least value that a job accepts to past the readings of the good prints."""
    allowed = Limits.model_json_schema()["properties"][key]
    good = (t.verdict.readings.get(key, 0.0) for t in trials if t.label.verdict is Truth.PASS)
    most = min(allowed["maximum"], max(3 * setting, 1.1 * max(good, default=0), 1))
    return np.unique(np.append(np.linspace(allowed["minimum"], most, _STEPS), setting))
