"""Compiling a kernel on another core, while this process does other things. numba compiles one at a time."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any


class CompiledAhead:
    """A kernel that a child process can put in numba's cache, by calling `use`: a function at a module's top level."""

    def __init__(self, kernel: Any, use: Callable[[], None]) -> None:
        self._kernel, self._use = kernel, use
        self._child: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        """Start the child, unless the kernel is on disk already, cannot be kept there, or there is only one core."""
        folder = self._kernel.stats.cache_path
        if (
            folder is None
            or any(Path(folder).glob(f"*{self._kernel.py_func.__qualname__}*.nbc"))
            or os.cpu_count() == 1
        ):
            return
        code = f"import {self._use.__module__} as module; module.{self._use.__name__}()"
        with suppress(OSError):  # if the child fails in any way, the kernel is compiled here when it is needed
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-c", code],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def wait(self) -> None:
        """Call it before the kernel, which would otherwise be compiled a second time."""
        if self._child is not None:
            self._child.wait()
