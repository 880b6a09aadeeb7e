import pytest

from benchmarks.taught_accuracy import run
from inspector.config.limits import Limits
from inspector.evaluate.evaluation import Evaluation
from inspector.simulate.batch import orders
from inspector.simulate.prints import FAULTS


@pytest.mark.parametrize("line", ["plain", "displaced_dots", "light_on_dark", "artwork"])
def test_a_line_taught_on_one_date_is_judged_rightly_for_a_year(tmp_path, line):
    batch = list(orders(1, len(FAULTS), len(FAULTS), [line], FAULTS))
    evaluation = Evaluation.of(run(batch, tmp_path), Limits())
    assert len(evaluation.trials) == len(batch)
    assert [trial.case.name for trial in evaluation.mistakes] == []
