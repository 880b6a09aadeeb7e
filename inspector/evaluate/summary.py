"""An evaluation in words and tables, for the terminal and the page alike."""

from dataclasses import dataclass

from inspector.evaluate.evaluation import Evaluation
from inspector.evaluate.labels import Truth
from inspector.evaluate.rates import CONFIDENCE, Rate
from inspector.evaluate.trials import Trial

_BOUNDS = f"{CONFIDENCE:.0%} bounds"


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


def headlines(evaluation: Evaluation) -> list[str]:
    total, either = evaluation.total, evaluation.labelled(Truth.EITHER)
    lines = [
        _headline("Escapes", total.escapes, "bad prints passed", Truth.REJECT),
        _headline("False rejects", total.false_rejects, "good prints were rejected", Truth.PASS),
    ]
    if total.named.total:
        lines.append(
            f"Reasons: {total.named} rejects name their fault, "
            f"and {total.named_first.count:,} name it first"
        )
    if either:
        passed = Rate(sum(trial.verdict.passed for trial in either), len(either))
        lines.append(f"Marginal: {passed} prints labelled either passed")
    if evaluation.unjudged:
        lines.append(f"Not judged, and counted nowhere: {len(evaluation.unjudged):,}")
    return lines


def tables(evaluation: Evaluation) -> list[Table]:
    """Those that have any rows."""
    makers = (_faults, _conditions, _reasons, _thresholds)
    return [table for make in makers if (table := make(evaluation)).rows]


def outcome(trial: Trial) -> str:
    if trial.mistaken:
        return "escape" if trial.escaped else "false reject"
    return "passed" if trial.verdict.passed else "rejected"


def _headline(title: str, rate: Rate, what: str, truth: Truth) -> str:
    if not rate.total:
        return f"{title}: not measured, since no print labelled {truth} was judged"
    return f"{title}: {rate} {what} ({rate.share:.2%}; {_BOUNDS} {rate.interval})"


def _percent(rate: Rate) -> str:
    return f"{rate.share:.0%}" if rate.total else ""


def _faults(evaluation: Evaluation) -> Table:
    rows: list[tuple[str, ...]] = [
        (fault, str(t.escapes), t.escapes.interval, _percent(t.named), _percent(t.named_first))
        for fault, t in evaluation.by_fault().items()
    ]
    return Table("By fault", ("Fault", "Escapes", _BOUNDS, "Named", "Named first"), rows)


def _conditions(evaluation: Evaluation) -> Table:
    rows: list[tuple[str, ...]] = [
        (name, str(t.escapes), t.escapes.interval, str(t.false_rejects), t.false_rejects.interval)
        for name, t in evaluation.by_condition().items()
    ]
    return Table("By condition", ("Condition", "Escapes", _BOUNDS, "False rejects", _BOUNDS), rows)


def _reasons(evaluation: Evaluation) -> Table:
    rows: list[tuple[str, ...]] = [
        (reason, str(rate), rate.interval)
        for reason, rate in evaluation.false_rejects_by_reason().items()
    ]
    return Table("False rejects by reason", ("Reason", "False rejects", _BOUNDS), rows)


def _thresholds(evaluation: Evaluation) -> Table:
    """Without both kinds of print, the best value would always be one extreme."""
    total, rows = evaluation.total, list[tuple[str, ...]]()
    for sweep in evaluation.sweeps() if total.escapes.total and total.false_rejects.total else ():
        low, high, escapes, false_rejects = sweep.best
        best = f"{low:.3g} to {high:.3g}"
        rows.append((sweep.key, f"{sweep.setting:g}", best, f"{escapes:,}", f"{false_rejects:,}"))
    header = ("Threshold", "Now", "Best values", "Escapes there", "False rejects there")
    return Table("Each threshold, moved alone", header, rows)
