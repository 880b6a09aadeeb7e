"""An evaluation in a terminal."""

from collections.abc import Iterable
from typing import TypeVar

from rich import box, progress
from rich.console import Console
from rich.table import Table

from inspector.evaluate.evaluation import Evaluation
from inspector.evaluate.summary import headlines, outcome, tables

Item = TypeVar("Item")

_MISTAKES_LISTED = 20
_PIPE_COLUMNS = 120


def with_progress(items: Iterable[Item], total: int, doing: str) -> Iterable[Item]:
    """Shows a bar on standard error, where that is a terminal."""
    console = Console(stderr=True)
    return progress.track(
        items, doing, total, console=console, transient=True, disable=not console.is_terminal
    )


def print_summary(evaluation: Evaluation) -> None:
    """The headlines come last, where they stay on the screen."""
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _PIPE_COLUMNS
    for table in tables(evaluation):
        shown = Table(*table.header, title=table.title, title_justify="left", box=box.SIMPLE_HEAD)
        for column in shown.columns[1:]:
            column.justify = "right"
        for row in table.rows:
            shown.add_row(*row)
        console.print(shown)
    mistakes = evaluation.mistakes
    for trial in mistakes[:_MISTAKES_LISTED]:
        why = "".join(f": {finding.sentence}" for finding in trial.verdict.findings[:1])
        console.print(f"{outcome(trial)}: {trial.case.name}{why}", soft_wrap=True)
    if len(mistakes) > _MISTAKES_LISTED:
        console.print(f"and {len(mistakes) - _MISTAKES_LISTED:,} more mistakes")
    for unjudged in evaluation.unjudged:
        console.print(f"not judged: {unjudged.case.name}: {unjudged.cause}", soft_wrap=True)
    console.print("", *headlines(evaluation), sep="\n", soft_wrap=True)
