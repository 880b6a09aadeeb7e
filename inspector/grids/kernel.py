"""How every kernel is compiled: cached on disk, and free of the GIL."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def kernel(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Compiles `function` on its first call, and keeps its signature for the type checker.

    A kernel calls only kernels of its own file, since numba's cache watches no other.
    """
    compile_it = numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
    return cast(Callable[_Arguments, _Result], compile_it(function))
