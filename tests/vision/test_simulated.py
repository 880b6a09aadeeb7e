"""A short seeded part of `make accuracy`, and of `make ablation`."""

import subprocess
import sys

import numpy as np

from benchmarks.ablation import SWITCHES, fitted, table
from benchmarks.evidence import Case, case_of
from inspector.evaluate.cases import SimulatedCase
from inspector.evaluate.judge import JobJudge
from inspector.evaluate.trials import run_trials
from inspector.message.code import Code
from inspector.simulate.batch import orders
from inspector.simulate.prints import CONDITIONS, FAULTS
from inspector.vision.score.damage import Weights
from tests.vision.drawn import dots_of, printed


def judged(batch):
    return list(run_trials([SimulatedCase(order) for order in batch], JobJudge()))


def test_no_bad_print_passes_and_hardly_a_good_one_fails():
    trials = judged(orders(2027, 120, 160, CONDITIONS, FAULTS))
    assert [trial.case.name for trial in trials if trial.escaped] == []
    assert sum(trial.falsely_rejected for trial in trials) <= 1


def test_the_ablation_counts_an_escape_under_every_switch():
    case = case_of("drawn", False, printed(dots_of("L8365")), Code.literal("L8365"))
    assert list(table([case]))[1:] == [f"| {switch} | 1 |" for switch in SWITCHES]


def test_a_blotted_print_escapes_with_no_weight_on_any_evidence():
    dots = dots_of("L8365")
    dots[1:3, 2:4] = True
    case = case_of("drawn", False, printed(dots), Code.literal("L8365"))
    assert not case.passes(Weights())
    assert case.passes(Weights(*[0.0] * len(Weights._fields)))


def test_the_fit_moves_a_weight_until_it_parts_good_from_bad():
    def lacking(dots):
        return np.eye(1, len(Weights._fields)) * dots

    cases = [Case("", True, lacking(1)), Case("", False, lacking(2))]
    assert cases[1].passes(Weights(missing=0.4))
    weights = fitted(cases, Weights(missing=0.4))
    assert [case.passes(weights) for case in cases] == [True, False]


def test_no_kernel_is_left_to_compile_after_the_warm_up():
    command = [sys.executable, "-m", "tests.vision.late_kernels"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == ""
