import os
import subprocess
import sys
from pathlib import Path

import click
import pytest

from benchmarks.speed.instructions import in_loops
from benchmarks.speed.page import END, START, with_figures

ROOT = Path(__file__).parents[2]


def test_the_smallest_run_prints_its_tables_and_says_what_it_skips():
    parts = ("verification", "rejects", "matcher", "ocr", "photographs")
    result = subprocess.run(
        [sys.executable, "-m", "benchmarks.speed", "--lines=1", "--frames=1", "--rounds=1"]
        + [f"--part={part}" for part in parts],
        cwd=ROOT,
        env=os.environ | {"INSPECTOR_PHOTOS": ""},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    for expected in (
        "| Taught | ",
        "| Pure noise | 1 of 1 | ",
        "| `superpose`, by runs | 2 | ",  # A window for each line of the code.
        "| print-inspector, taught | none | 0 of 1 | 0 of 1 | ",
        "Skipped: INSPECTOR_PHOTOS",
    ):
        assert expected in result.stdout


def test_only_an_instruction_inside_a_loop_counts():
    wide, narrow = "\tvpmaxsw\t%ymm0, %ymm1, %ymm1\n", "\tvpmaxsw\t%xmm0, %xmm1, %xmm1\n"
    straight = f".LBB0_1:\n{wide}\tjne\t.LBB0_2\n"
    loop = f".LBB0_2:\n{narrow}\tjne\t.LBB0_2\n{wide}"
    assert in_loops(straight, "vpmaxsw") == {}
    assert in_loops(straight + loop, "vpmaxsw") == {"vpmaxsw": 128}


def test_new_figures_replace_only_the_old_ones():
    page = f"before\n{START}\nold\n{END}\nafter\n"
    assert with_figures(page, "new") == f"before\n{START}\n\nnew\n\n{END}\nafter\n"
    with pytest.raises(click.ClickException, match="needs a line"):
        with_figures("a page with no place for them", "new")
