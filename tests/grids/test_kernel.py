import subprocess
import sys

HEAD = "from inspector.grids.kernel import kernel, leaf\n"
OUTER = f"""{HEAD}from inner import STEP, scaled

@kernel
def outer(value):
    return scaled(value) + STEP

print(outer(1), sum(outer.stats.cache_hits.values()))
"""


def result_and_cache_hits(folder, factor, step):
    inner = f"{HEAD}STEP = {step}\n@leaf\ndef scaled(value):\n    return {factor} * value\n"
    (folder / "inner.py").write_text(inner)
    command = [sys.executable, "-B", folder / "outer.py"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


def test_a_cached_kernel_is_compiled_again_only_when_what_it_imports_changes(tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)
    runs = [result_and_cache_hits(tmp_path, *inner) for inner in [(2, 1), (2, 1), (3, 1), (3, 5)]]
    assert runs == [["3", "0"], ["3", "1"], ["4", "0"], ["8", "0"]]
