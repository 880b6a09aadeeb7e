import pytest

from benchmarks.taught_accuracy import LINES, run
from inspector.config.limits import Limits
from inspector.evaluate.evaluation import Evaluation
from inspector.simulate.batch import Order, orders
from inspector.simulate.prints import FAULTS


@pytest.mark.parametrize("line", ["plain", "displaced_dots", "light_on_dark", "artwork"])
def test_a_line_taught_on_one_date_is_judged_rightly_for_a_year(tmp_path, line):
    batch = list(orders(1, len(FAULTS), len(FAULTS), [line], FAULTS))
    evaluation = Evaluation.of(run(batch, tmp_path), Limits())
    assert len(evaluation.trials) == len(batch)
    assert [trial.case.name for trial in evaluation.mistakes] == []


HARD = [(15, 107), (15, 112), (6, 519), (1221, 8143), (1222, 1853), (1222, 13693)]
HARD += [(1226, 132), (1226, 7467), (1405, 10), (1413, 148)]


@pytest.mark.parametrize(("seed", "number"), HARD)
def test_a_hard_print_is_judged_rightly(tmp_path, seed, number):
    [trial] = run([Order.numbered(seed, number, list(LINES), FAULTS)], tmp_path)
    assert not trial.mistaken
