"""`inspector evaluate`."""

from pathlib import Path

import click

from inspector.evaluate.cases import FileCase
from inspector.evaluate.evaluation import Evaluation
from inspector.evaluate.judge import JobJudge
from inspector.evaluate.labels import read_labels
from inspector.evaluate.terminal import print_summary, with_progress
from inspector.evaluate.trials import run_trials
from inspector.files.atomic import write_atomically

_PAGE = "evaluation.html"


@click.command()
@click.argument("labels", metavar="LABELS.csv", type=Path)
@click.option("--job", "job_file", type=Path, metavar="FILE", help="The job to judge with.")
@click.option("--font", metavar="NAME_OR_FILE", help="Replaces the job's font.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help=f"Write {_PAGE} there, with plots and the closest calls.",
)
@click.option("--workers", type=click.IntRange(1, 61), default=1, help="Processes to judge with.")
def command(
    labels: Path, job_file: Path | None, font: str | None, out: Path | None, workers: int
) -> None:
    """Count a job's escapes and false rejects on labelled images.

    LABELS.csv has the columns file, text and verdict (pass, reject or either). The exit status is
    0 with no mistake, 1 with any, and 2 if an image could not be judged.
    """
    cases = [FileCase(labels.parent, label) for label in read_labels(labels)]
    judge = JobJudge(job_file, font)
    limits = judge.limits()
    results = with_progress(run_trials(cases, judge, workers), len(cases), "Judging")
    evaluation = Evaluation.of(results, limits)
    print_summary(evaluation)
    if out is not None:
        from inspector.evaluate.page import render_page  # matplotlib takes a second to load.

        title = f"{job_file or 'the default settings'} on {labels}"
        write_atomically(out / _PAGE, render_page(evaluation, judge, title).encode())
        click.echo(f"Plots and closest calls: {out / _PAGE}")
    raise SystemExit(2 if evaluation.unjudged else 1 if evaluation.mistakes else 0)
