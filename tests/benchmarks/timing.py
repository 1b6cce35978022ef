import os
import tempfile
import time
from contextlib import contextmanager
from unittest import mock

import numpy as np

from ..support.reference import reference_folder

EURO = reference_folder() / "monitors" / "euro-area-2007-2012"
MONITORS = {"us": "us"} | ({"euro": EURO} if EURO.is_dir() else {})


@contextmanager
def empty_home():
    with tempfile.TemporaryDirectory() as home, mock.patch.dict(os.environ, GREENSHOOTS_HOME=home):
        yield home


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(works, rounds):
    """Median milliseconds, taking turns so that a busy machine slows all alike."""
    times = [[seconds(work) for work in works.values()] for _ in range(rounds + 1)]
    return dict(zip(works, 1000 * np.median(times[1:], axis=0), strict=True))
