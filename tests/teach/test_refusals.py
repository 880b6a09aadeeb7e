import pytest

from tests.teach.coder import TEXT, contents, font_with, lesson, passes, printed, taught, teach

ODD_TEXT = "EXP 27/06|L8365"
CROSSED_7 = font_with("7", "#####", "#...#", "...#.", "#####", "..#..", ".#...", ".#...")


def refusal(folder, *arguments, text=TEXT):
    before = contents(folder)
    result = teach(folder / "job.yaml", *arguments, text=text)
    assert (result.exit_code, contents(folder)) == (2, before), result.output
    return result.output


@pytest.mark.parametrize("digit", "03569")
def test_a_wrong_digit_in_the_text_is_named(tmp_path, digit):
    output = refusal(tmp_path, *lesson(tmp_path), text=TEXT.replace("L8", f"L{digit}"))
    assert f"good-0.png: line 2, character 2: expected {digit}" in output


@pytest.mark.parametrize("digit", "03569")
def test_a_wrong_digit_cannot_be_accepted_as_a_shape(tmp_path, digit):
    prints = lesson(tmp_path, "L8 127")
    output = refusal(tmp_path, *prints, "--accept-shapes", digit, text=f"L{digit} 127")
    assert f"expected {digit}" in output


@pytest.mark.parametrize(
    "fault",
    ["look_alike", "broken_character", "opened_loop", "blot", "lost_rows", "no_print", "faint"],
)
def test_only_the_bad_print_among_good_ones_is_named(tmp_path, fault):
    bad = printed(tmp_path / "bad.png", fault=fault)
    output = refusal(tmp_path, *lesson(tmp_path), bad)
    assert "bad.png: " in output
    assert "good-" not in output


def test_prints_of_both_polarities_are_refused(tmp_path):
    pale = printed(tmp_path / "pale.png", ground=(40.0,), ink=(220.0,))
    assert "pale.png: it is light on dark" in refusal(tmp_path, *lesson(tmp_path), pale)


def test_an_unusual_shape_is_learnt_only_when_it_is_accepted(tmp_path):
    job, prints = tmp_path / "job.yaml", lesson(tmp_path, ODD_TEXT, count=4, font=CROSSED_7)
    assert "add --accept-shapes '7'" in refusal(tmp_path, *prints[:3], text=ODD_TEXT)
    taught(job, *prints[:3], "--accept-shapes", "7", text=ODD_TEXT)
    assert passes(job, prints[3], ODD_TEXT)
    assert not passes(job, prints[3], TEXT)
    assert not passes(job, printed(tmp_path / "8.png"), ODD_TEXT)


def test_two_prints_are_too_few_to_show_that_a_shape_is_not_damage(tmp_path):
    prints = lesson(tmp_path, ODD_TEXT, count=2, font=CROSSED_7)
    assert "at least 3 prints" in refusal(tmp_path, *prints, "--accept-shapes", "7", text=ODD_TEXT)
