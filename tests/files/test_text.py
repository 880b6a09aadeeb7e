import codecs
import os

import pytest

from inspector.errors import InputError
from inspector.files.atomic import replacing, write_atomically
from inspector.files.table import inert, read_table
from inspector.files.text import read_text

TEXT = "MHD MÄR\n2 €\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace("Ä", "A\N{COMBINING DIAERESIS}").encode(),
        TEXT.encode() + b"\x1a",
    ],
)
def test_every_way_of_saving_reads_alike(tmp_path, data):
    (tmp_path / "a").write_bytes(data)
    assert read_text(tmp_path / "a") == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04\0\0\0\0", "not text"),
        (TEXT.encode("utf-16")[:-1], "not text"),
        (TEXT.encode() + TEXT.encode("cp1252"), "mixed or unknown"),
        ("ЛОТ 12".encode("cp1251"), "mixed or unknown"),
        (b"file,text\na.png,A\0B\nb.png,C\n", "not text"),
        (b"a" * ((1 << 20) + 1), "limit of 1 MiB"),
    ],
    ids=["archive", "cut short", "mixed", "Cyrillic", "stray zero", "huge"],
)
def test_what_is_not_usable_text_is_refused(tmp_path, data, cause):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "a", 1 << 20)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="gone: no such file"):
        read_text(tmp_path / "gone")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "new" / "job.yaml"
    write_atomically(path, b"old")
    with pytest.raises(InputError, match="No space"), replacing(path) as file:
        file.write(b"half")
        raise OSError(28, os.strerror(28))
    assert [(p.name, p.read_bytes()) for p in path.parent.iterdir()] == [("job.yaml", b"old")]


def test_a_write_keeps_links_and_modes(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    write_atomically(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (1, b"new", 0o600)


@pytest.mark.parametrize(
    "text",
    [
        'file,text\na.png,"007, B"\nb.png,\n',
        "File; Text \na.png;007, B\n;\nb.png\n",
        "sep=;\nfile;text;\na.png;007, B;\nb.png;;\n",
        'Labels of June\n\n"file"\t"text"\n"a.png"\t"007, B"\n"b.png"\t""\n',
    ],
)
def test_tables_read_as_spreadsheets_save_them(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    rows = read_table(tmp_path / "a.csv", ["file", "text"])
    assert rows == [{"file": "a.png", "text": "007, B"}, {"file": "b.png", "text": ""}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("file,txt\na,b\n", "no header row with the columns file, text"),
        ("file,text\na,1,50\n", "line 2: 3 cells under 2 columns"),
        ('file,text\na,"b\nc,d\n', "check the quotes"),
        ("file,text,Text\n", "two columns are called text"),
    ],
)
def test_an_unclear_table_is_refused(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_table(tmp_path / "a.csv", ["file", "text"])


def test_only_formulas_are_marked_as_text():
    assert [inert(c) for c in ("=1+1", " @A", "-2", "L-1")] == ["'=1+1", "' @A", "'-2", "L-1"]
