import os
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

from inspector.cli import main

HEAD = "from inspector.kernels.kernel import kernel, leaf\n"
OUTER = f"""{HEAD}from inner import STEP, scaled

@kernel
def outer(value):
    return scaled(value) + STEP

print(outer(1), sum(outer.stats.cache_hits.values()))
"""
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"


class Program:
    """Two modules, whose kernel is cached in `cache`."""

    def __init__(self, folder, cache):
        self.folder, self.cache, self.log = folder, cache, ""
        folder.mkdir()
        (folder / "outer.py").write_text(OUTER)

    def run(self, factor=2, step=1):
        """Its result, and whether the kernel came from the cache."""
        inner = f"{HEAD}STEP = {step}\n@leaf\ndef scaled(value):\n    return {factor} * value\n"
        (self.folder / "inner.py").write_text(inner)
        env = os.environ | dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME"], str(self.cache))
        command = [sys.executable, "-B", self.folder / "outer.py"]
        done = subprocess.run(command, capture_output=True, text=True, env=env)
        self.log = done.stderr
        assert done.returncode == 0, self.log
        result, hits = map(int, done.stdout.split())
        return result, hits == 1

    @property
    def files(self):
        return list(self.cache.glob("*/outer.*"))


@pytest.fixture
def program(tmp_path):
    return Program(tmp_path / "first", tmp_path / "cache")


def test_a_cached_kernel_is_compiled_again_only_when_what_it_imports_changes(program):
    runs = [program.run(*inner) for inner in [(2, 1), (2, 1), (3, 1), (3, 5)]]
    assert runs == [(3, False), (3, True), (4, False), (8, False)]


def emptied(data):
    return b""


def with_zeroed_code(data):
    """It still unpickles."""
    start = data.index(b"\x7fELF") + 64 if b"\x7fELF" in data else len(data) // 2
    return data[:start] + bytes(64) + data[start + 64 :]


@pytest.mark.parametrize("damage", [emptied, with_zeroed_code])
def test_a_damaged_file_is_compiled_again_and_replaced(program, damage):
    program.run()
    for path in program.files:
        path.write_bytes(damage(path.read_bytes()))
    assert program.run() == (3, False)
    assert "is damaged" in program.log
    assert program.run() == (3, True)


def test_a_file_that_ends_early_is_not_taken_for_a_user_who_gave_up(monkeypatch):
    def read_an_emptied_file(**_):
        raise EOFError("Ran out of input")

    monkeypatch.setattr("inspector.cli.text.command.callback", read_an_emptied_file)
    result = CliRunner().invoke(main, ["text", "--job", "job.yaml"])
    assert "Aborted" not in result.output
    assert isinstance(result.exception.__cause__, EOFError)


def test_with_no_folder_to_write_to_it_runs_and_says_so(program):
    program.cache.touch()  # Files in the folders' places bar even root.
    (program.folder / "__pycache__").touch()
    assert program.run() == (3, False)
    assert "set NUMBA_CACHE_DIR" in program.log


def test_on_a_full_disk_it_runs_and_leaves_no_part_of_a_file(program):
    (program.folder / "outer.py").write_text(FULL_DISK + OUTER)
    assert program.run() == (3, False)
    assert "cannot be kept" in program.log
    assert program.files == []


def test_what_no_program_can_use_is_removed(program, tmp_path):
    program.run()
    [first] = program.files
    for name in ("outer.outer_0123abcd-4.py311.nbi", "gone.python.edition.f-1.0.kernel"):
        first.with_name(name).touch()
    (foreign := first.with_name("other.function-4.py311.nbi")).touch()
    program.run(factor=3)
    [second] = program.files
    assert not first.exists()
    assert {*second.parent.iterdir()} == {second, foreign, second.with_name("kernels.source")}
    foreign.unlink()

    upgrade = Program(tmp_path / "second", program.cache)
    upgrade.run()
    assert second.exists(), "its program is still installed"
    shutil.rmtree(program.folder)
    upgrade.run(factor=3)
    assert not second.parent.exists()


def test_only_what_python_calls_is_kept_and_numba_is_left_as_it_was(program):
    source = f"""{HEAD}import gc, numba

@kernel
def inner(value):
    return max(value, 2)

@kernel
def outer(value):
    return inner(value) + 1

first = outer(1)
foreign = numba.cfunc("int64(int64)")(lambda value: max(value, 4))
print(first + foreign.ctypes(1), int(gc.isenabled()))
"""
    (program.folder / "outer.py").write_text(source)
    assert program.run() == (7, True)
    assert [path.name.split(".")[3].partition("-")[0] for path in program.files] == ["outer"]
