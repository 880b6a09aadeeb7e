"""`inspector text`."""

from datetime import UTC, datetime
from pathlib import Path

import click

from inspector.cli.options import at_option
from inspector.config.job import load_job


@click.command()
@click.option("--job", "job_file", required=True, type=Path, metavar="FILE", help="The job file.")
@at_option
@click.option("--lot", default="", help="Replaces the job's lot.")
@click.option(
    "--all", "every", is_flag=True, help="Print each code that would pass, with | between lines."
)
def command(job_file: Path, at: datetime | None, lot: str, every: bool) -> None:
    """Print the text that a job expects. A wildcard shows as ?."""
    codes = load_job(job_file).message.codes(at or datetime.now(UTC), {"lot": lot})
    click.echo("\n".join(map(str, codes) if every else codes[0].shown))
