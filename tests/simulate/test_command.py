import csv
from pathlib import Path

import pytest
from click.testing import CliRunner

from inspector.cli import main
from inspector.files.images import read_image


def simulate(out, *options):
    return CliRunner().invoke(main, ["simulate", "--out", str(out), *map(str, options)])


def labels(folder):
    with (folder / "labels.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def test_it_writes_the_images_that_its_labels_name(tmp_path):
    result = simulate(tmp_path, "--text", "EXP 28/06|L8365B", "--good", 3, "--bad", 5)
    rows = labels(tmp_path)
    assert result.exit_code == 0, result.output
    assert list(rows[0]) == ["file", "text", "verdict", "condition", "fault"]
    assert sorted(row["verdict"] for row in rows) == ["pass"] * 3 + ["reject"] * 5
    assert all(bool(row["fault"]) == (row["verdict"] == "reject") for row in rows)
    assert {row["text"] for row in rows} == {"EXP 28/06|L8365B"}
    assert {row["file"] for row in rows} == {path.name for path in tmp_path.glob("*.png")}


def test_a_seed_gives_the_same_files(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        simulate(tmp_path / name, "--text", "L8", "--good", 1, "--bad", 0, "--seed", seed)
    a, b, c = ((tmp_path / name / "00000-plain-good.png").read_bytes() for name in "abc")
    assert a == b != c


def test_a_job_gives_its_date_and_its_frame(tmp_path):
    job = tmp_path / "job.yaml"
    job.write_text("text: ['{DD}/{MM}/{YY}']\nsearch: {region: [20, 10, 500, 200]}\n")
    options = ["--job", job, "--at", "2027-06-28T14:09", "--good", 2, "--bad", 2]
    result = simulate(tmp_path, *options, "--condition", "glare", "--fault", "blot", "--same-line")
    assert result.exit_code == 0, result.output
    rows = labels(tmp_path)
    assert {(row["text"], row["condition"]) for row in rows} == {("28/06/27", "glare")}
    assert {row["fault"] for row in rows} == {"", "blot"}
    assert {read_image(tmp_path / row["file"]).shape for row in rows} == {(220, 540)}


def test_a_taught_job_passes_the_good_prints_that_are_made_from_it(tmp_path):
    job = Path(__file__).parents[2] / "fixtures/taught-1/job.yaml"
    simulate(tmp_path, "--job", job, "--good", 6, "--bad", 0, "--condition", "plain")
    result = CliRunner().invoke(main, ["evaluate", str(tmp_path / "labels.csv"), "--job", str(job)])
    assert "False rejects: 0 of 6" in result.output


def test_faults_that_a_text_cannot_have_are_named_and_left_out(tmp_path):
    result = simulate(tmp_path, "--text", "147", "--good", 0, "--bad", 16)
    assert result.exit_code == 0, result.output
    assert "missing_line" in result.stderr
    assert "missing_line" not in {row["fault"] for row in labels(tmp_path)}


def test_labels_that_exist_are_never_replaced(tmp_path):
    (tmp_path / "labels.csv").write_text("a week of work")
    result = simulate(tmp_path, "--text", "L8")
    assert result.exit_code == 2 and "exists already" in result.output
    assert (tmp_path / "labels.csv").read_text() == "a week of work"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "--text or --job"),
        (["--text", "L8", "--fault", "missing_line"], "no place for missing_line"),
        (["--text", "L8", "--condition", "rain"], "'rain'"),
        (["--text", "L8", "--good", 0, "--bad", 0], "nothing to print"),
    ],
)
def test_a_wrong_call_names_its_cause(tmp_path, options, cause):
    result = simulate(tmp_path, *options)
    assert result.exit_code == 2 and cause in result.output
    assert not list(tmp_path.iterdir())
