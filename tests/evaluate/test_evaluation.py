"""The sums, on verdicts whose answers are known."""

import numpy as np
import pytest
from scipy.stats import binomtest

from inspector.config.limits import Limits
from inspector.errors import InputError
from inspector.evaluate.evaluation import Evaluation
from inspector.evaluate.labels import Label, Truth, read_labels, write_labels
from inspector.evaluate.rates import Rate
from inspector.evaluate.summary import headlines
from inspector.evaluate.thresholds import sweep
from inspector.evaluate.trials import Trial
from inspector.vision.verdict import Finding, Reason, Verdict

GOOD, BAD = Truth.PASS, Truth.REJECT


def verdict(limits, quality, stray=0, missing=False):
    findings = [
        Finding(reason, "", key)
        for reason, key, found in (
            (Reason.MISSING_LINE, None, missing),
            (Reason.BROKEN_CHARACTER, "min_quality", quality < limits.min_quality),
            (Reason.BLOT, "max_stray_dots", stray > limits.max_stray_dots),
        )
        if found
    ]
    readings = {"min_quality": quality, "max_stray_dots": stray}
    return Verdict("L8", quality, tuple(findings), readings=readings)


def trial(truth, *measures, fault="", condition=""):
    return Trial(None, Label("", "", truth, condition, fault), verdict(Limits(), *measures), 0)


@pytest.mark.parametrize(("count", "total"), [(0, 1), (0, 10_000), (3, 40), (50, 10_000), (7, 7)])
def test_bounds_are_the_exact_binomial_ones(count, total):
    exact = binomtest(count, total).proportion_ci(0.95, method="exact")
    assert Rate(count, total).bounds == pytest.approx(tuple(exact), abs=1e-9)


@pytest.mark.parametrize("key", ["min_quality", "max_stray_dots"])
def test_a_sweep_equals_judging_again_at_each_value(key):
    rng = np.random.default_rng(0)
    prints = [
        (truth, (rng.integers(11) / 10, int(rng.integers(9)), rng.random() < 0.2))
        for truth in [GOOD, BAD] * 40
    ]
    swept = sweep([trial(truth, *measures) for truth, measures in prints], Limits(), key)
    for value, *counts in zip(swept.values, swept.escapes, swept.false_rejects, strict=True):
        limits = Limits(**{key: float(value)})
        judged = [(truth, verdict(limits, *measures).passed) for truth, measures in prints]
        assert counts == [judged.count((BAD, True)), judged.count((GOOD, False))]
    assert len(set(swept.escapes)) > 3


def test_the_best_values_stop_escapes_before_they_spare_good_prints():
    trials = [trial(BAD, 0.6), trial(GOOD, 0.55), trial(GOOD, 0.52), trial(GOOD, 0.8)]
    assert sweep(trials, Limits(), "min_quality").best == pytest.approx((0.6, 0.8, 0, 2), abs=0.006)


def test_mistakes_are_counted_by_kind_and_marginal_prints_are_not():
    evaluation = Evaluation.of(
        [
            trial(BAD, 0.9, fault="blot", condition="glare"),
            trial(BAD, 0.2, 9, fault="blot", condition="plain"),
            trial(BAD, 0.2, fault="smear", condition="plain"),
            trial(GOOD, 0.4, condition="glare"),
            trial(GOOD, 0.9, condition="plain"),
            trial(Truth.EITHER, 0.9, condition="dim"),
        ],
        Limits(),
    )
    total = evaluation.total
    assert (total.escapes, total.false_rejects) == (Rate(1, 3), Rate(1, 2))
    assert (total.named, total.named_first) == (Rate(1, 2), Rate(0, 2))
    assert evaluation.by_fault()["blot"].escapes == Rate(1, 2)
    by_condition = {name: t.false_rejects for name, t in evaluation.by_condition().items()}
    assert by_condition == {"glare": Rate(1, 1), "plain": Rate(0, 1)}
    assert evaluation.false_rejects_by_reason() == {"broken_character": Rate(1, 2)}


def test_no_bad_prints_is_not_reported_as_no_escapes():
    assert "not measured" in headlines(Evaluation.of([trial(GOOD, 0.9)], Limits()))[0]


def test_closest_calls_start_with_mistakes_and_end_with_the_safest():
    bad = [trial(BAD, 0.9), trial(BAD, 0.49), trial(BAD, 0.9, 6), trial(BAD, 0.95, 0, True)]
    good = [trial(GOOD, 0.3), trial(GOOD, 0.9, 4), trial(GOOD, 0.6), trial(GOOD, 0.9)]
    evaluation = Evaluation.of(bad[::-1] + good[::-1], Limits())
    assert evaluation.closest_calls(BAD, 4) == bad
    assert evaluation.closest_calls(GOOD, 3) == good[:3]


def test_a_text_like_a_formula_is_inert_in_the_table_and_comes_back_whole(tmp_path):
    labels = [Label("a.png", text, GOOD) for text in ("=1+1", "'27", 'A,"B"', "")]
    write_labels(tmp_path / "labels.csv", labels)
    assert ",'=1+1," in (tmp_path / "labels.csv").read_text()
    assert read_labels(tmp_path / "labels.csv") == labels


def test_labels_read_as_a_spreadsheet_saves_them(tmp_path):
    table = "File;Series;Text;Verdict\r\ncans\\1.png;cans;L8|09;PASS\r\n"
    (tmp_path / "labels.csv").write_bytes(table.encode("utf-16"))
    assert read_labels(tmp_path / "labels.csv") == [Label("cans/1.png", "L8|09", GOOD, "cans")]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [("a.png,L8,fine", "a.png has the verdict 'fine'"), (",L8,pass", "no file"), ("", "no rows")],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, rows, cause):
    (tmp_path / "labels.csv").write_text(f"file,text,verdict\n{rows}\n")
    with pytest.raises(InputError, match=cause):
        read_labels(tmp_path / "labels.csv")
