"""Reads one line, by spelling it out and matching it in turn, each from the other's result."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from inspector.vision.geometry import HEIGHT
from inspector.vision.match.choose import in_typeface
from inspector.vision.match.model import remodelled
from inspector.vision.match.scan import Run, View, match_run
from inspector.vision.read.line import Line
from inspector.vision.read.spelling import BOX, spelt
from inspector.vision.read.straighten import view_along
from inspector.vision.scene import Ink, Scene
from inspector.vision.templates.setting import Setting
from inspector.vision.templates.typeface import Model, Typeface

_FURTHER = 60 + 1.4j
"""The units beyond what has been read in which more of its line is sought."""
_ALIKE = ("8B", "0OD", "5S", "2Z", "6G", "1I", "568", "389")
"""Characters that a first reading takes for one another."""
_CROWDED = 0.8
"""Of the distance at which the boxes of two characters touch."""
_PATIENCE, _POOREST = 0.2, 0.55
"""What a digit or a capital is forgiven at the end of a line, unless its likeness is under that."""
_IN_STEP_PATIENCE = 0.4
"""What it is forgiven besides, where it stands no more than `_IN_STEP` units from a sound one."""
_IN_STEP, _GAP_TOLL = 1.2 * HEIGHT, 0.035
"""For each further unit of blank that parts the end of a line from the rest of it."""


def line_of(scene: Scene, ink: Ink, run: Run, model: Model) -> Line | None:
    """The run, with each character registered on its ink."""
    if not run.numbers:
        return None
    match = match_run(scene, ink, run, model)
    return Line(remodelled(match), ink) if match.pose.pitch_down_px > 0 else None


def read_again(scene: Scene, line: Line, *, closely: bool = True) -> Line:
    """More of the line, spelt out in the size, typeface and ink that it has shown so far."""
    view = view_along(scene, line.ink, line.match, line.merits.clip(0), _FURTHER + BOX)
    return line_in(scene, view, line, closely=closely) or line


def line_in(scene: Scene, view: View, like: Line, *, closely: bool) -> Line | None:
    """The best line in view that is in the typeface and ink of another."""
    setting, model, *_ = like.match
    run = spelt(view, setting.typeface, model, like.darkness, closely=closely)
    line = line_of(scene, like.ink, run, model)
    line = line and _uncrowded(scene, line)
    return line and _trimmed(scene, line)


def in_best_typeface(line: Line, typefaces: Sequence[Typeface]) -> Line:
    """A character may become its look-alike, or one misreading would choose the typeface."""
    text = tuple(map(_with_look_alikes, line.characters))
    able = (each for each in typefaces if set(line.characters) <= each.numbers.keys())
    trials = [Line(in_typeface(line.match, Setting(text, t, None)), line.ink) for t in able]
    best = sorted(trials, key=_likeness)[-3:]
    return max((Line(remodelled(each.match), line.ink) for each in best), key=_likeness)


def _with_look_alikes(character: str) -> str:
    return "".join(dict.fromkeys(character + "".join(g for g in _ALIKE if character in g)))


def _likeness(line: Line) -> float:
    """By its strokes and by its whole ink. A character that was misread says little of either."""
    fit, templates = line.match.fit, line.match.templates
    shares = fit.misfits * templates.dot_energy / templates.energies[fit.shapes]
    return -float(np.log((1 - line.likenesses) * shares + 1e-4).sum())


def _trimmed(scene: Scene, line: Line) -> Line | None:
    """The stretch of most merit. What lies beyond is artwork, or a rim."""
    steps = np.diff(line.match.places.real)
    sound, close = line.merits > 0, steps < _IN_STEP
    in_step = np.append(False, close & sound[:-1]) | np.append(close & sound[1:], False)
    likely = (line.likenesses > _POOREST) & [not each.islower() for each in line.characters]
    forgiven = np.minimum(-line.merits, _IN_STEP_PATIENCE * in_step).clip(0) + _PATIENCE
    merits = line.merits + forgiven * likely * (1 - line.overruns)
    tolls = _GAP_TOLL * (steps - _IN_STEP).clip(0)
    ends = np.cumsum(merits - np.append(0, tolls))
    first, last = np.unravel_index(
        np.triu(ends - (ends - merits)[:, None]).argmax(), 2 * ends.shape
    )
    return _only(scene, line, list(range(first, last + 1)))


def _uncrowded(scene: Scene, line: Line) -> Line | None:
    """Of two characters that have settled on the same ink, the one with less of it goes."""
    fit, templates = line.match.fit, line.match.templates
    halves = templates.boxes[fit.shapes, 2] * fit.cells[:, 0, 1]
    crowded = np.flatnonzero(np.diff(fit.cells[:, 0, 0]) < _CROWDED * (halves[1:] + halves[:-1]))
    inks = templates.energies[fit.shapes] * fit.darkness**2
    spare = crowded + (inks[crowded + 1] < inks[crowded])
    return _only(scene, line, [at for at in range(len(inks)) if at not in spare])


def _only(scene: Scene, line: Line, kept: list[int]) -> Line | None:
    if len(kept) == len((match := line.match).places):
        return line
    numbers = [match.number(at) for at in kept]
    run = Run(0, match.typeface, numbers, match.centres[kept], match.strip.pose)
    return line_of(scene, line.ink, run, match.model)


by_merit = attrgetter("merit")
