"""Files that another program has open.

Windows and its shares refuse to replace a file while anyone reads it, and to read it while it is being replaced.
Virus scanners and indexers open every new file for a moment.
"""

import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)  # seconds


def when_free(operation: Callable[[], Result]) -> Result:
    """Do something to a file, trying again for two seconds while it is refused."""
    for pause in _PAUSES:
        try:
            return operation()
        except PermissionError:
            time.sleep(pause)
    return operation()
