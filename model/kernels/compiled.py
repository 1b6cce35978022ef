"""How kernels are compiled: without the GIL, without allocation, and with NaN kept meaningful."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "arcp", "nsz"},
    "no_cfunc_wrapper": True,
    # Callers allocate, so array views need no reference counting, which would cost more than the sums.
    "_nrt": False,
}


@cache
def _sources_fingerprint(folder: Path) -> str:
    sources = b"".join(
        path.read_bytes() for path in sorted({*Path(__file__).parent.glob("*.py"), *folder.glob("*.py")})
    )
    return hashlib.sha256(sources).hexdigest()[:8]


def kernel(function: Function) -> Function:
    """A loop called from Python; its machine code is kept on disk."""
    # numba's cache watches only the kernel's own file. Naming it after its folder's covers the steps it calls.
    function.__qualname__ += f"_{_sources_fingerprint(Path(function.__code__.co_filename).parent)}"
    return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))


def step(function: Function) -> Function:
    """A part of a kernel, callable only from compiled code."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
