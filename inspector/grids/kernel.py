"""How every kernel is compiled: cached on disk, and free of the GIL."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def kernel(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Compiles `function` on its first call, and keeps its signature for the type checker.

    Numba's cache watches only a kernel's own file. Only `sweep`'s are called from other files, so
    delete `__pycache__` after editing those.
    """
    compile_it = numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
    return cast(Callable[_Arguments, _Result], compile_it(function))
