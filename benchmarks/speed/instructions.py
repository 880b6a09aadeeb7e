"""Checks that the hot loops compile to popcount and vector instructions."""

import json
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.speed.lines import CODE
from benchmarks.speed.page import Table
from benchmarks.speed.run import Run
from inspector.config.job import job_for_text
from inspector.kernels.kernel import kernel
from inspector.vision.verifier import Verifier

_TITLE = "Instructions"
_REGISTER_BITS = {"%zmm": 512, "%ymm": 256, "%xmm": 128}


@dataclass(frozen=True)
class HotLoop:
    kernel: str
    work: str
    mnemonics: str


_HOT_LOOPS = (
    # Before AVX-512, a vector's bits are counted by table look-up, and `psadbw` adds them up.
    HotLoop("methods.superposition._count_shared", "Counts bits", "v?psadbw|v?popcnt[dq]"),
    HotLoop("kernels.chain.likeness", "Weighs boxes", "v?r?sqrt(14)?ps"),
    HotLoop("kernels.chain.likeness", "Keeps the best shape", "v?pmaxsw"),
    HotLoop("kernels.chain._advance", "Keeps the best advance", "v?pmaxsw"),
    HotLoop("kernels.filters._extreme_of", "Lifts the ink off its ground", "v?pmaxub"),
    HotLoop("kernels.rendering.dot", "Superposes in grey levels", "vfmadd...ps|v?mulps"),
    HotLoop("vision.match.pictures._blend", "Samples a picture", "vfmadd...ps|v?mulps"),
)


def measure(_run: Run) -> Iterator[Table]:
    if platform.machine() != "x86_64":
        yield Table(_TITLE, "Skipped: the check knows only x86-64 instructions.")
        return
    assembly = _compiled_afresh()
    found = {loop: in_loops(assembly[loop.kernel], loop.mnemonics) for loop in _HOT_LOOPS}
    yield Table(
        _TITLE,
        "What the innermost loops of the hot kernels compile to on this processor, and the bits "
        "that each instruction takes at once. `vpsadbw` is the last step of a vector popcount on "
        "a processor that has no single instruction for it.",
        ("Kernel", "Loop", "Instructions"),
        [(f"`{loop.kernel}`", loop.work, _shown(own) or "none") for loop, own in found.items()],
        [f"{loop.kernel} has no {loop.mnemonics}" for loop, own in found.items() if not own],
    )


def in_loops(assembly: str, mnemonics: str) -> dict[str, int]:
    """The widest use of each such mnemonic, within blocks that jump back to their own start."""
    widest: dict[str, int] = {}
    for _, body in re.findall(r"^(\.LBB\w+):\n((?:\t.*\n)*?)\tj\w+\t\1$", assembly, re.MULTILINE):
        for use in re.finditer(rf"^\t({mnemonics})\t.*", body, re.MULTILINE):
            bits = next((bits for name, bits in _REGISTER_BITS.items() if name in use[0]), 64)
            widest[use[1]] = max(bits, widest.get(use[1], 0))
    return widest


def _shown(widest: dict[str, int]) -> str:
    return ", ".join(f"`{mnemonic}` ({bits})" for mnemonic, bits in sorted(widest.items()))


def _compiled_afresh() -> dict[str, str]:
    """The assembly of each hot loop. Numba cannot show code from its cache, so this has none."""
    with TemporaryDirectory() as empty:
        env, command = os.environ | {"NUMBA_CACHE_DIR": empty}, [sys.executable, "-m", __name__]
        return json.loads(
            subprocess.run(command, env=env, stdout=subprocess.PIPE, check=True).stdout
        )


def _print_assembly() -> None:
    Verifier(job_for_text(str(CODE))).warm_up()
    names = {loop.kernel for loop in _HOT_LOOPS}
    print(json.dumps({name: _assembly_of(_named(name)) for name in names}))


def _assembly_of(part: Any) -> str:
    """A part has no machine code of its own, so it is compiled alone for the types that it took."""
    alone: Any = kernel(part.py_func)
    for signature in part.signatures:
        alone.compile(signature)
    return "\n".join(alone.inspect_asm().values())


def _named(path: str) -> Any:
    module, name = path.rsplit(".", 1)
    function = getattr(import_module(f"inspector.{module}"), name)
    return getattr(function, "part", function)


if __name__ == "__main__":
    _print_assembly()
