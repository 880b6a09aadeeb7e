"""Checks that the hot loops compile to popcount and vector instructions."""

import platform
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any
from unittest import mock

import numba

from benchmarks.speed.lines import CODE
from benchmarks.speed.page import Table
from benchmarks.speed.run import Run
from inspector.config.job import job_for_text
from inspector.vision.verifier import Verifier

_TITLE = "Instructions"
_REGISTER_BITS = {"%zmm": 512, "%ymm": 256, "%xmm": 128}


@dataclass(frozen=True)
class HotLoop:
    module: str
    caller: str
    """A kernel that reaches it."""
    kernel: str
    work: str
    mnemonics: str


_HOT_LOOPS = (
    # Before AVX-512, a vector's bits are counted by table look-up, and `psadbw` adds them up.
    HotLoop("superposition", "_by_words", "_count_shared", "Counts bits", "v?psadbw|v?popcnt[dq]"),
    HotLoop("chain", "likeness", "likeness", "Weighs boxes", "v?r?sqrt(14)?ps"),
    HotLoop("chain", "likeness", "likeness", "Keeps the best shape", "v?pmaxsw"),
    HotLoop("chain", "best_chains", "_advance", "Keeps the best advance", "v?pmaxsw"),
    HotLoop("fitting", "fit_shapes", "_pair_up", "Measures distances", "vfmadd...ps|v?mulps"),
    HotLoop("fitting", "fit_shapes", "_pair_up", "Keeps the nearest", "v?pmins[dq]"),
)


def measure(_run: Run) -> Iterator[Table]:
    if platform.machine() != "x86_64":
        yield Table(_TITLE, "Skipped: the check knows only x86-64 instructions.")
        return
    Verifier(job_for_text(str(CODE))).warm_up()
    found = {loop: in_loops(_assembly(loop), loop.mnemonics) for loop in _HOT_LOOPS}
    yield Table(
        _TITLE,
        "What the innermost loops of the hot kernels compile to on this processor, and the bits "
        "that each instruction takes at once. `vpsadbw` is the last step of a vector popcount on "
        "a processor that has no single instruction for it.",
        ("Kernel", "Loop", "Instructions"),
        [
            (f"`{loop.module}.{loop.kernel}`", loop.work, _shown(own) or "none")
            for loop, own in found.items()
        ],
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


def _assembly(loop: HotLoop) -> str:
    name = f"inspector.grids.{loop.module}"
    copies = _uncached(name, loop.caller)
    return "\n".join(copies[loop.kernel].inspect_asm().values())


@cache
def _uncached(name: str, caller: str) -> dict[str, Any]:
    """A second copy of a module, compiled now, since numba cannot show code from its cache."""
    module = import_module(name)
    original = getattr(module, caller)
    options = {key: value for key, value in original.targetoptions.items() if key != "nopython"}
    with mock.patch("inspector.grids.kernel.kernel", numba.njit(**options)):
        copies: dict[str, Any] = {"__name__": name}
        exec(module.__loader__.get_code(name), copies)
    copies[caller].compile(original.signatures[0])
    return copies
