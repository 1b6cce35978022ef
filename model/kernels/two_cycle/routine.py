"""How this folder is compiled: like other kernels, but free to allocate and to draw random numbers."""

from pathlib import Path
from typing import cast

import numba

from ..compiled import _OPTIONS, Function, _sources_fingerprint


def routine(function: Function) -> Function:
    function.__qualname__ += f"_{_sources_fingerprint(Path(__file__).parent)}"
    return cast(Function, numba.njit(cache=True, **(_OPTIONS | {"_nrt": True}))(function))
