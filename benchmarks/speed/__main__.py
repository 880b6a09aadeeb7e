"""Times the verifier beside its peers, in one process on one core, and prints Markdown."""

import os
import time
from importlib import import_module
from pathlib import Path

import click

from benchmarks.speed.page import conditions, with_figures
from benchmarks.speed.run import Run

PARTS = ("verification", "rejects", "matcher", "ocr", "photographs", "growth", "instructions")


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--part", "parts", type=click.Choice(PARTS), multiple=True, help="Only this part.")
@click.option("--lines", type=click.IntRange(1), default=5, help="Simulated production lines.")
@click.option("--frames", type=click.IntRange(1), default=30, help="Good prints on each line.")
@click.option("--rounds", type=click.IntRange(1), default=3, help="Timings of each hard frame.")
@click.option("--photos", type=click.IntRange(1), help="Only this many photographs.")
@click.option("--seed", type=click.IntRange(0), default=1, help="Of the first line.")
@click.option("--cpu-time", is_flag=True, help="Leave out the time that other processes take.")
@click.option(
    "--update",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Replace the figures in this page.",
)
def main(
    parts: tuple[str, ...],
    lines: int,
    frames: int,
    rounds: int,
    photos: int | None,
    seed: int,
    cpu_time: bool,
    update: Path | None,
) -> None:
    if parts and update:
        raise click.UsageError("--update replaces every table, so it cannot go with --part")
    _keep_to_one_core()
    clock = time.thread_time if cpu_time else time.perf_counter
    run = Run(range(seed, seed + lines), frames, rounds, photos, clock)
    blocks, failures = [conditions(run)], []
    click.echo(blocks[0])
    for part in parts or PARTS:
        for table in import_module(f"benchmarks.speed.{part}").measure(run):
            blocks.append(table.markdown())
            click.echo(f"\n{blocks[-1]}")
            failures += table.failures
    if failures:
        raise click.ClickException("; ".join(failures))
    if update:
        update.write_text(with_figures(update.read_text("utf-8"), "\n\n".join(blocks)), "utf-8")


def _keep_to_one_core() -> None:
    """Libraries size their thread pools as they load, so none is imported before this."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    os.environ.update(OMP_THREAD_LIMIT="1", OPENBLAS_NUM_THREADS="1")
    import_module("cv2").setNumThreads(1)


if __name__ == "__main__":
    main()
