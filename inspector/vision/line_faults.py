"""Faults of a whole line, which explain its characters' faults or need none to be a reject."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from inspector.config.limits import Limits
from inspector.grids.drawing import stamp
from inspector.grids.fitting import DOWN, GAP, X, Y
from inspector.grids.ridges import DARKNESS
from inspector.grids.tally import DOTS, INK, LOST, LOST_GAP
from inspector.vision.evidence import Evidence
from inspector.vision.explain import place_of
from inspector.vision.score import LineScore
from inspector.vision.verdict import Finding, Reason

_LOST_ROW_SHARE = 0.7
_LOST_ROW_DOTS = 5
"""A row with fewer dots than this in the whole line is judged with its characters."""
_ABSENT_SHARE = 0.25
_UNRELATED_SHARE = 0.6
_WIDESPREAD = 0.3
"""The share of a line's characters that one cause must spoil to be the line's."""
_ECHO_SHARE = 0.62
"""How much of a line's dots must also lie on extra ink at one other shift."""
_ECHO_REACH = 12 + 4j
_ECHO_CELLS = 3


def rows_lost(evidence: Evidence) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each row of the font, the line's dots that are lost, and that are due."""
    count = evidence.match.typeface.font.rows
    rows = (evidence.dots[DOWN] + count / 2).astype(np.intp).clip(0, count - 1)
    lost = rows[evidence.dots[GAP] > LOST_GAP]
    return np.bincount(lost, minlength=count), np.bincount(rows, minlength=count)


def is_absent(evidence: Evidence) -> bool:
    """Whether the line was laid on something that is not a print of it at all."""
    dots, lost, ink = evidence.totals[DOTS], evidence.totals[LOST], evidence.totals[INK]
    return ink < _ABSENT_SHARE * dots or lost > _UNRELATED_SHARE * dots


def line_faults(evidence: Evidence, scores: LineScore, limits: Limits) -> Iterator[Finding]:
    line = f"line {evidence.number + 1}"
    if evidence.contrast <= limits.min_contrast:
        words = f"{line}: only {evidence.contrast:.0f} grey levels from its ground"
        yield Finding(Reason.FAINT, words, "min_contrast")
    if evidence.totals[LOST] >= _LOST_ROW_DOTS:
        lost, due = rows_lost(evidence)
        rows = np.flatnonzero((lost >= _LOST_ROW_SHARE * due) & (lost >= _LOST_ROW_DOTS)) + 1
        if 0 < len(rows) < len(due) - 1:
            named = ", ".join(map(str, rows))
            words = f"row {named} is" if len(rows) == 1 else f"rows {named} are"
            yield Finding(Reason.LOST_ROWS, f"{line}: {words} missing in every character")
    spoilt = min(scores.wholeness) < limits.min_quality
    if spoilt and _is_crowded(scores) and (echo := _echo(evidence)):
        words = f"{line}: printed twice, {abs(echo):.0f} dots apart"
        yield Finding(Reason.DOUBLE_PRINT, words, "min_quality")


def stray_fault(evidence: Evidence, limits: Limits) -> Iterator[Finding]:
    if (stray := evidence.stray) and stray.dots > limits.max_stray_dots:
        side = "before" if stray.before else "after"
        place = place_of(evidence, stray.beside)
        words = f"{place}: {stray.dots:.0f} dots {side} it are not in the text"
        yield Finding(Reason.EXTRA_CHARACTER, words, "max_stray_dots")


def _is_crowded(scores: LineScore) -> bool:
    crowded = sum(s.extra + s.stain + s.haze > 2 for s in scores.doubtful.values())
    return crowded >= _WIDESPREAD * len(scores.wholeness)


def _echo(evidence: Evidence) -> complex | None:
    """The shift at which the whole line fits its ink a second time, if there is one."""
    strip, reach = evidence.match.strip, _ECHO_REACH * _ECHO_CELLS
    due = evidence.dots[:2] * _ECHO_CELLS
    corner = due.min(axis=1, keepdims=True).round()
    columns, rows = (due - corner).round().clip(0).astype(int)
    plays = 2 * int(reach.imag) + 1, 2 * int(reach.real) + 1
    window = np.zeros((rows.max() + plays[0], columns.max() + plays[1]), np.uint8)
    strong = strip.marks[:, strip.marks[DARKNESS] > strip.darkness / 2]
    xs, ys = strong[X] * _ECHO_CELLS - corner[X], strong[Y] * _ECHO_CELLS - corner[Y]
    stamp(window, xs + np.float32(reach.real), ys + np.float32(reach.imag), 1.3 + 1.3j, 1)
    shares = sliding_window_view(window, plays)[rows, columns].sum(0, np.uint16) / len(rows)
    down, across = np.indices(shares.shape)
    shifts = (across + 1j * down - reach) / _ECHO_CELLS
    shares[np.abs(shifts) < 1.3] = 0
    best = np.unravel_index(shares.argmax(), shares.shape)
    return complex(shifts[best]) if shares[best] >= _ECHO_SHARE else None
