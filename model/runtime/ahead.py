"""Compiling a kernel on another core, while this process does other things. numba compiles one at a time."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any


class CompiledAhead:
    """A kernel that a child process can put in numba's cache, by calling `use`: a function at a module's top level.

    `meanwhile` is other work for a thread that would only wait for the child.
    """

    def __init__(self, kernel: Any, use: Callable[[], None], meanwhile: Callable[[], None] = lambda: None) -> None:
        self._kernel, self._use, self._meanwhile = kernel, use, meanwhile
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
        # Collecting garbage and shutting Python down would take a second between them.
        use = f"import {self._use.__module__} as module; module.{self._use.__name__}()"
        with suppress(OSError):  # if the child fails in any way, the kernel is compiled here when it is needed
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-c", f"import gc, os; gc.disable(); {use}; os._exit(0)"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def wait(self) -> None:
        """Call it before the kernel, which would otherwise be compiled a second time."""
        if self._child is not None and self._child.poll() is None:
            self._meanwhile()
            self._child.wait()
