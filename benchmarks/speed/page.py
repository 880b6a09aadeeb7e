"""The figures as Markdown, and their place in a page of the manual."""

import os
import platform
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from textwrap import fill

import click

from benchmarks.speed.run import Run

START, END = "<!-- make bench: start -->", "<!-- make bench: end -->"
_PAGE_COLUMNS = 100

Row = Sequence[str | int | float]


@dataclass(frozen=True)
class Table:
    """With no header, it is only its caption: the reason that a part was skipped."""

    title: str
    caption: str
    header: Sequence[str] = ()
    rows: Sequence[Row] = ()
    failures: Sequence[str] = ()
    """Checks that did not hold. A slow time is never one."""

    def markdown(self) -> str:
        text = f"## {self.title}\n\n{fill(self.caption, _PAGE_COLUMNS, break_on_hyphens=False)}"
        if not self.header:
            return text
        rule = ["---" if isinstance(cell, str) else "--:" for cell in self.rows[0]]
        return "\n".join([text, "", *map(_line, [self.header, rule, *self.rows])])


def conditions(run: Run) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text("utf-8"))
    clock = "the thread's CPU time" if run.clock is time.thread_time else "wall-clock time"
    return fill(
        f"Measured as {clock} on one of {os.cpu_count()} cores "
        f"({model[1] if model else platform.machine()}), at a load average of "
        f"{os.getloadavg()[0]:.1f}, with Python {platform.python_version()}, "
        f"numba {version('numba')} and OpenCV {version('opencv-python-headless')}.",
        _PAGE_COLUMNS,
    )


def with_figures(page: str, figures: str) -> str:
    before, _, rest = page.partition(START)
    _, end, after = rest.partition(END)
    if not end:
        raise click.ClickException(f"the page needs a line {START} and then a line {END}")
    return f"{before}{START}\n\n{figures}\n\n{END}{after}"


def _line(row: Row) -> str:
    return f"| {' | '.join(map(_cell, row))} |"


def _cell(value: str | int | float) -> str:
    if isinstance(value, float):
        return f"{value:.{2 if value < 10 else 1 if value < 100 else 0}f}"
    return str(value)
