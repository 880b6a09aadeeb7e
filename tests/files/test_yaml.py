from pathlib import Path
from typing import Annotated, Literal

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import Field

from inspector.errors import InputError
from inspector.files.section import FilePath, Section, Version
from inspector.files.yaml_file import load_yaml, parse_document


class Lamp(Section):
    level: float = Field(0.5, ge=0, le=1)
    colour: Literal["red", "white"] = "red"
    turn_deg: Literal[0, 90] = 0


class Bell(Section):
    kind: Literal["bell"]
    rings: int


class Horn(Section):
    kind: Literal["horn"]


class Sample(Section):
    version: Version = 1
    text: tuple[str, ...] = ()
    names: dict[str, str] = Field(default_factory=dict)
    lamp: Lamp = Lamp()
    alarm: Annotated[Bell | Horn, Field(discriminator="kind")] | None = None
    span: tuple[float, float] | None = None
    lit: bool = False
    data: FilePath = Path("data")


def read(source):
    return parse_document(Path("s.yaml"), source).validate(Sample)


@pytest.mark.parametrize(
    "line",
    [
        *("0123", "12:01", "NO", "2027-06-28", "1.10", "1e3", "0x1F", "1_000", "null", "~", "="),
        *("{lot} A", "{DD}", "EXP: 12", "EXP:", "LOT #7", "#7", "*A*", "&B", "!", "[A]", "- 1 -"),
        *("% FAT", "@12", "A\\B: C", 'A: "B"', "> 5", "? A", "A  B"),
    ],
)
def test_a_line_of_text_stays_as_typed(line):
    assert read(f"text:  # The lid\n  - {line}  \n\n# Second\n  - B\nlit: no\n").text == (line, "B")


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.text("A1 :#{}[]'\"-|>&*!?,\\~é", min_size=1, max_size=120), min_size=1))
def test_whatever_a_yaml_library_writes_is_read_back(lines):
    assert list(read(yaml.safe_dump({"text": lines}, allow_unicode=True)).text) == lines


def test_keys_and_drawings_stay_text():
    names = read("names:\n  0: |\n    #.#\n    .#.\n  N: on\n  Y: 010\n  '1': ''\n  ~: 1.0\n").names
    assert names == {"0": "#.#\n.#.\n", "N": "on", "Y": "010", "1": "", "~": "1.0"}


def test_values_take_the_type_that_the_model_asks_for():
    sample = read("lit: Yes\nspan: [010, .5]\nlamp: {colour: White, turn_deg: 90}\n")
    assert (sample.lit, sample.span) == (True, (10, 0.5))
    assert sample.lamp == Lamp(colour="white", turn_deg=90)


def test_a_block_may_be_commented_out():
    assert read("---\nlamp:\n#  level: 1\nnames:\nalarm:\nspan: null\n") == read("lit: no")


def test_pasted_no_break_spaces_indent():
    assert read("lamp:\n\xa0\xa0level:\xa01\n").lamp.level == 1


def test_an_alias_repeats_a_value():
    assert read("names: {a: &x 01, b: *x}").names == {"a": "01", "b": "01"}


@pytest.mark.parametrize(
    ("source", "expected"),
    [("lit: no", "data"), ("data: a\\b", "a/b"), ("data: /srv/x", "/srv/x")],
)
def test_paths_start_from_the_file(tmp_path, source, expected):
    (tmp_path / "s.yaml").write_text(source)
    assert load_yaml(tmp_path / "s.yaml", Sample).data == tmp_path / expected


@pytest.mark.parametrize(
    ("source", "start", "advice"),
    [
        ("lit: no\nlamp:\n  levle: 1", "3: lamp.levle: unknown key", "did you mean 'level'?"),
        ("Lamp: {}", "1: Lamp: unknown key", "did you mean 'lamp'?"),
        ("lamp:\nlevel: 1", "2: level: unknown key", "belongs under 'lamp:'"),
        ("zzz: 1", "1: zzz: unknown key", "the keys here are version, text"),
        ("lit: no\n\nlit: yes", "3: lit: repeated key", "first given on line 1"),
        ("lamp:\n\tlevel: 1", "2: a tab", "indent with spaces"),
        ("text:\n  - A\n\t- B", "3: a tab", "indent with spaces"),
        ("lamp:\n  level: 0,5", "2: lamp.level: '0,5'", "write 0.5"),
        ("lamp: {level: 0,5}", "1: lamp.5: unknown key", "decimal comma"),
        ("span: [2,5, 6]", "1: span: 3 items", "with a point"),
        ("span: [2]", "1: span", "too short"),
        ("span: 2", "1: span", "expected a list"),
        ("lamp:\n  level: 50%", "2: lamp.level", "leave out the unit"),
        ("lamp:\n  level: 1.5", "2: lamp.level: '1.5' is out of range", "at most 1"),
        ("lamp:\n  level: nan", "2: lamp.level", "finite"),
        ("lamp:\n  level:", "2: lamp.level: no value", "remove the key"),
        ("lamp:\n  level:1", "1: lamp", "a space after each colon"),
        ("lit: no\nspan:[1, 2]\nlamp:", "2: ", "a space after the colon"),
        ("lamp:\n  colour: whit", "2: lamp.colour", "did you mean 'white'?"),
        ("lit: maybe", "1: lit", "neither true nor false"),
        ("alarm:\n  kind: bel", "2: alarm.kind", "did you mean 'bell'?"),
        ("alarm:\n  kind:", "2: alarm.kind", "no value"),
        ("alarm:\n  kind: bell", "1: alarm.rings", "required"),
        ("alarm:\n  rings: 1", "1: alarm.kind", "required"),
        ("alarm:\n  kind: bell\n  rings: 1.5", "3: alarm.rings", "not a whole number"),
        (
            "text:\n  - LOT # 7",
            "2: text: is the # printed?",
            'write "LOT # 7"; if not, write "LOT"',
        ),
        ("text: [A, {lot}]", "1: text item 2", "put it in quotes"),
        ('lit: "no\nlamp:\n', "1: ", "a quote is not closed"),
        ("span: [1, 2\nlamp:\n", "1: ", "a bracket is not closed"),
        ('data: "C:\\jobs"', "1: ", "single quotes"),
        ("lamp:\n  level: 1\n colour: red", "3: ", "indentation"),
        ("data: *a", "1: data", "quotes"),
        ("data: !!python/name:os.getcwd", "1: data", "tag"),
        ("lit: no\n---\nlit: yes", "2: ", "one document"),
        ("lit: no\ndata: é\x07", "2: ", "U+0007"),
        ("- a", "1: ", "'key: value'"),
        ("version: 2", "1: version", "newer than this program"),
        ("span: " + "[" * 100_000, "1: ", "limit of 16 levels"),
        ("span: [" + "1," * 50_000 + "]", "1: ", "limit of 50000 values"),
        ("span: &a [*a]", "1: span item 1", "alias"),
    ],
    ids=lambda value: value[:30],
)
def test_a_slip_gets_its_file_line_key_and_advice(source, start, advice):
    with pytest.raises(InputError) as refusal:
        read(source)
    assert str(refusal.value).startswith(f"s.yaml, line {start}")
    assert advice in str(refusal.value)


def test_aliases_cannot_multiply_a_small_file():
    levels = [f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]" for n in range(12)]
    with pytest.raises(InputError, match="line 6: more than the limit"):
        read("\n".join(["a0: &a0 x", *levels]))


def test_several_slips_are_told_at_once():
    with pytest.raises(InputError, match=r"line 2: lamp\.level.*\n.*line 3: lit"):
        read("lamp:\n  level: 2\nlit: 7")


@pytest.mark.parametrize("source", ["", "# Nothing yet\n", "---\n"])
def test_an_empty_file_is_called_empty(source):
    with pytest.raises(InputError, match=r"s\.yaml: the file is empty"):
        read(source)
