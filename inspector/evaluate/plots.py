"""The report's plots, as PNG."""

import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from inspector.evaluate.evaluation import Evaluation
from inspector.evaluate.labels import Truth
from inspector.evaluate.thresholds import Sweep

_GOOD, _BAD = "#0072b2", "#d55e00"
"""Blue and vermilion stay apart for colour-blind readers."""
_QUALITY_BINS = np.linspace(0, 1, 41).tolist()


def quality_plot(evaluation: Evaluation) -> bytes:
    figure, axes = _figure(10, 3.2)
    for truth, name, colour in ((Truth.PASS, "good", _GOOD), (Truth.REJECT, "bad", _BAD)):
        qualities = [trial.verdict.quality for trial in evaluation.labelled(truth)]
        label = f"{len(qualities):,} {name} prints"
        axes.hist(qualities, _QUALITY_BINS, color=colour, alpha=0.65, label=label)
    axes.set(xlim=(0, 1))
    return _finished(figure, axes, "quality", "min_quality", evaluation.limits.min_quality)


def sweep_plot(sweep: Sweep) -> bytes:
    figure, axes = _figure(5, 3.2)
    axes.plot(sweep.values, sweep.false_rejects, color=_GOOD, linewidth=3, label="false rejects")
    axes.plot(sweep.values, sweep.escapes, color=_BAD, label="escapes")
    return _finished(figure, axes, sweep.key, "now", sweep.setting)


def _figure(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure((width, height), dpi=130, layout="constrained")
    return figure, figure.add_subplot()


def _finished(figure: Figure, axes: Axes, along: str, mark: str, at: float) -> bytes:
    axes.axvline(at, color="0.3", linestyle="--", linewidth=1, label=f"{mark}: {at:g}")
    # One escape must show beside ten thousand good prints.
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    axes.yaxis.set_major_formatter(ScalarFormatter())
    axes.set(xlabel=along, ylabel="prints", ylim=(-0.1, max(10, 2 * axes.dataLim.ymax)))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    png = io.BytesIO()
    figure.savefig(png, format="png")
    return png.getvalue()
