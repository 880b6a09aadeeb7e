"""A short seeded part of `make accuracy`, and of `make ablation`."""

import subprocess
import sys

import pytest

from benchmarks.ablation import SWITCHES, mistakes
from inspector.evaluate.cases import SimulatedCase
from inspector.evaluate.judge import JobJudge
from inspector.evaluate.trials import run_trials
from inspector.message.code import Code
from inspector.simulate.batch import Order, orders
from inspector.simulate.prints import CONDITIONS, FAULTS
from tests.vision.drawn import dots_of, printed

HARD = [(6, 2021), (6, 3941), (6, 7781), (6, 13541), (6, 15941), (6, 5020)]
HARD += [(21, 622), (21, 2681), (21, 4805), (21, 7137), (21, 7481), (1221, 460)]
HARD += [(1222, number) for number in (546, 1911, 3151, 7373, 7703)]
HARD += [(1223, number) for number in (7747, 12195, 12959)] + [(1225, 10101), (1226, 19811)]
HARD += [(1226, 7439), (1226, 16061), (1301, 5501), (1301, 17440), (1302, 27581), (1302, 32381)]
HARD += [(1303, 77980), (1304, 7201), (1304, 27129), (1304, 49867), (1305, 47045)]
HARD += [(1306, 5827), (1306, 6175), (1307, 41031), (1401, 7407), (1401, 8829)]
HARD += [(1402, 9301), (1402, 17361), (1403, 11947), (1404, 7523), (1404, 8103), (1420, 5107)]
HARD += [(1406, 18919), (1409, 1885), (1409, 8707)]
"""The seeds and numbers of prints that are easily misjudged."""


def judged(batch):
    return list(run_trials([SimulatedCase(order) for order in batch], JobJudge()))


def test_no_bad_print_passes_and_hardly_a_good_one_fails():
    trials = judged(orders(2027, 120, 160, CONDITIONS, FAULTS))
    assert [trial.case.name for trial in trials if trial.escaped] == []
    assert sum(trial.falsely_rejected for trial in trials) <= 1


@pytest.mark.parametrize(("seed", "number"), HARD)
def test_a_hard_print_is_judged_rightly(seed, number):
    [trial] = judged([Order.numbered(seed, number, CONDITIONS, FAULTS)])
    assert not trial.mistaken


@pytest.mark.parametrize(
    "order",
    [
        Order(1411, 773, "small_dots", "smear"),
        Order(1412, 101, "neighbour", "smear"),
        Order(1413, 1671, "neighbour", "scattered_dots"),
        *(
            Order(1414, number, "bent", "extra_character")
            for number in (629, 867, 1073, 2599, 2659)
        ),
    ],
    ids=lambda order: order.name,
)
def test_a_fault_in_the_condition_that_hides_it_best_is_rejected(order):
    [trial] = judged([order])
    assert not trial.verdict.passed


@pytest.mark.parametrize("number", [4823, 7301, 16679, 22697])
def test_a_hard_print_in_a_rarer_font_is_rejected(number, monkeypatch):
    monkeypatch.setattr("inspector.evaluate.cases._COMMONEST_FONT_SHARE", 0)
    [trial] = judged([Order.numbered(1410, number, CONDITIONS, FAULTS)])
    assert not trial.verdict.passed


def test_the_ablation_counts_an_escape_under_every_switch():
    counted = mistakes("bad", printed(dots_of("L8365")), Code.literal("L8365"))
    assert counted == dict.fromkeys([("bad", switch) for switch in ("of", *SWITCHES)], 1)


def test_no_kernel_is_left_to_compile_after_the_warm_up():
    command = [sys.executable, "-m", "tests.vision.late_kernels"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == ""
