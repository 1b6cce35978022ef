"""Kernels that allocate their own work space or draw random numbers, which the shared ones may not.

They may call a shared kind of `step`, provided that it returns no array: it does not count references.
"""

from typing import Any, cast

import numba

from ..compiled import Function, kernel

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "arcp", "nsz"}, "no_cfunc_wrapper": True}


def allocating_kernel(function: Function) -> Function:
    named_after_its_sources = cast(Any, kernel(function)).py_func
    return cast(Function, numba.njit(cache=True, **_OPTIONS)(named_after_its_sources))


def allocating_step(function: Function) -> Function:
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))
