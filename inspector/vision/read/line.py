"""A line that has been read, and how far each of its characters is to be believed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import map_coordinates

from inspector.kernels.rendering import Floats
from inspector.vision.match.line import LineMatch
from inspector.vision.match.scan import strokes_of
from inspector.vision.match.superpose import as_window
from inspector.vision.read.spelling import cost_of
from inspector.vision.scene import Ink, Picture
from inspector.vision.strip import STRIP_SAMPLES
from inspector.vision.templates.render import USUAL_DOTS

_CHANCE = 0.7
"""The likeness that some template will have to almost any mark, once it is registered on it."""
_STROKES, _STROKE_MERITS = "1Iil/()", (-0.15, 0.3)
"""A speck or a rule reads perfectly well as one of these, so they say little either way."""
_ACROSS, _BEYOND = np.linspace(-2, 2, 9), np.array([-5.6, -5, -4.4, 4.4, 5, 5.6])
"""The units from a stroke's middle at which a rim or a crease still shows, and a character not."""
_SAME_INK = 0.35
"""The logarithm of the factor by which a character may be darker or paler than its line."""


@dataclass(frozen=True, eq=False)
class Line:
    match: LineMatch
    ink: Ink

    @cached_property
    def characters(self) -> str:
        return "".join(self.match.shape(at).character for at in range(len(self.match.places)))

    @cached_property
    def likenesses(self) -> Floats:
        """For each character, the correlation of its strokes with its template's."""
        templates, fit = self.match.templates, self.match.fit
        samples, spans = np.arange(templates.ink.shape[1]), templates.spans[fit.shapes]
        own = (samples >= spans[:, :1]) & (samples < spans[:, 1:])
        seen, due = (
            strokes_of((each * own).reshape(-1, templates.rows), 1).reshape(own.shape) * own
            for each in (as_window(fit.pictures.T, templates).T, templates.ink[fit.shapes])
        )
        energies = (seen * seen).sum(axis=1) * (due * due).sum(axis=1)
        return np.asarray((seen * due).sum(axis=1) / np.sqrt(energies + 1e-6))

    @cached_property
    def overruns(self) -> Floats:
        """For each character, the share of its darkness that runs on both above and below it."""
        near = ink_about(self.match.strip.dark, self.match.fit.cells, _ACROSS, _BEYOND)
        return np.asarray(near.max(axis=1).min(axis=1) / self.match.fit.darkness).clip(0, 1)

    @cached_property
    def other_grounds(self) -> Floats:
        """For each character, how far beyond `_SAME_INK` its ground differs from the line's."""
        near = ink_about(self.match.strip.ground, self.match.fit.cells, _ACROSS, np.zeros(1))
        levels = np.log(near.mean(axis=(1, 2)) + 1)
        return np.asarray(np.abs(levels - np.median(levels)) - _SAME_INK).clip(0)

    @cached_property
    def merits(self) -> Floats:
        """1 for a perfect digit, and less than 0 for a mark that is no character."""
        templates, shapes = self.match.templates, self.match.fit.shapes
        sizes = (templates.energies[shapes] / templates.dot_energy / USUAL_DOTS).clip(0.3, 1)
        costs = np.array([cost_of(character) for character in self.characters]) / USUAL_DOTS / 2
        merits = sizes * (self.likenesses - _CHANCE) / (1 - _CHANCE) - costs
        merits -= (np.abs(np.log(self.match.fit.darkness / self.darkness)) - _SAME_INK).clip(0)
        as_strokes = merits.clip(*_STROKE_MERITS) - self.overruns - self.other_grounds
        strokes = [each in _STROKES for each in self.characters]
        return np.asarray(np.where(strokes, as_strokes, merits))

    @property
    def merit(self) -> float:
        return float(self.merits.sum())

    @property
    def legibility(self) -> float:
        """The mean merit of its digits and letters."""
        return self.merit / max(sum(each.isalnum() for each in self.characters), 1)

    @property
    def darkness(self) -> float:
        return float(np.median(self.match.fit.darkness))


def ink_about(dark: Picture, cells: Floats, us: np.ndarray, vs: np.ndarray) -> Floats:
    """A strip's darkness on a grid in each of these cells, as (cells, us, vs)."""
    origins, across, down = cells.transpose(2, 1, 0)[..., None, None]
    xs, ys = (origins + across * us[:, None] + down * vs) * STRIP_SAMPLES
    return np.asarray(map_coordinates(dark, (ys, xs), np.float32, order=1))
