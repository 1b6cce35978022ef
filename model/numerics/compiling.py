"""How kernels are compiled: without the GIL, without allocation, and with NaN kept meaningful."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from greenshoots.model.runtime.code import code_fingerprint
from greenshoots.model.runtime.kernel_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "arcp", "nsz"},
    "no_cfunc_wrapper": True,
    # Callers allocate, so array views need no reference counting, which would cost more than the sums.
    "_nrt": False,
}


def _kept_on_disk(function: Function, options: dict[str, Any]) -> Function:
    # numba's cache watches only the kernel's own file. Naming it after its folder's covers the steps it calls.
    folders = Path(__file__).parent, Path(function.__code__.co_filename).parent
    function.__qualname__ += f"_{code_fingerprint(*folders)[:8]}"
    compiled = numba.njit(**options)(function)
    keep_on_disk(compiled)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """A loop called from Python; its machine code is kept on disk."""
    return _kept_on_disk(function, _OPTIONS)


def step(function: Function) -> Function:
    """A part of a kernel, callable only from compiled code."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def allocating_kernel(function: Function) -> Function:
    """A kernel that makes its own arrays or draws random numbers. A plain `step` it calls must return no array."""
    return _kept_on_disk(function, _OPTIONS | {"_nrt": True})


def allocating_step(function: Function) -> Function:
    """A part of an `allocating_kernel` that itself makes or returns arrays; callable only from compiled code."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **(_OPTIONS | {"_nrt": True}))(function))
