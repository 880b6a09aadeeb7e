"""Tells dots that a printer never draws from dots that it loses."""

from statistics import median

import numpy as np

from inspector.monitor.health.signs import Values
from inspector.vision.verdict import Verdict

WEIGHT = 0.05
HABIT = 0.12
"""How often a character must lack a dot, beyond the others. Three prints in a row reach it."""
OVER_TYPICAL = 3.0
"""A failing row costs some characters more dots than others, but not this many times more."""


class Habits:
    """A printer whose 7 has a dot fewer than the font's would seem to fail whenever a 7 is due."""

    def __init__(self) -> None:
        self._lacking: dict[str, float] = {}
        """For each character, the share of its recent passed prints that lacked a dot."""
        self._habitual: Values | float = 0.0
        """The loss of each row in the latest print that had only its habits."""

    def beyond(self, verdict: Verdict, row_loss: Values) -> Values:
        """The part of this print's loss that no habit explains."""
        lacking = {c.expected for c in verdict.characters if c.missing_dots}
        usual = HABIT + OVER_TYPICAL * median(self._lacking.values() or [0.0])
        if verdict.passed:
            if verdict.characters and all(self._lacking.get(c, 0.0) > usual for c in lacking):
                self._habitual = row_loss.copy()
            self._learn(verdict)
        return np.maximum(row_loss - self._habitual, 0.0)

    def _learn(self, verdict: Verdict) -> None:
        for character in verdict.characters:
            share = self._lacking.get(character.expected, 0.0)
            share += WEIGHT * (bool(character.missing_dots) - share)
            self._lacking[character.expected] = share
