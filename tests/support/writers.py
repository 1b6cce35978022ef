"""Changes of a monitor in processes of their own, side by side, and killed at a chosen step.

One interpreter forks every writer, since starting one takes far longer than an import.
"""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

DONE, REFUSED, KILLED = 0, 2, -9
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="the writers are forked")


@contextmanager
def writers(scratch):
    """Gives a function that runs jobs at the same time, and returns how each ended.

    A job has a `folder` and an `action`: "import" with `rows` and a `description`, "refresh", or "undo" or "redo" with
    a `change`. With `kill_at` it kills itself just before that many operations on files. It may name its `home`.
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-P", __file__], env=os.environ | {"TMPDIR": str(scratch)}, **pipes
    ) as parent:

        def run(jobs):
            print(json.dumps(jobs, default=str), file=parent.stdin, flush=True)
            return json.loads(parent.stdout.readline())

        yield run


def _die_at(left):
    def count(event, arguments):
        nonlocal left
        changes = event in ("fsync", "os.rename", "os.mkdir", "os.chmod", "os.remove", "fcntl.flock")
        if changes or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
            left -= 1
            if left == 0:
                os.kill(os.getpid(), signal.SIGKILL)

    os.fsync = lambda descriptor: count("fsync", ())
    sys.addaudithook(count)


def _serve():
    import pandas as pd

    from greenshoots.data.sources import refresh
    from greenshoots.data.store import apply_import, journal
    from greenshoots.data.store.undoing import step
    from greenshoots.data.support.errors import MonitorError

    journal._KEPT = 1000  # pruning has a test of its own

    def write(folder, action, rows=None, description="", change=None, kill_at=0, home=None):
        os.environ["GREENSHOOTS_HOME"] = home or os.environ["GREENSHOOTS_HOME"]
        _die_at(kill_at)
        try:
            if action == "import":
                apply_import(Path(folder), pd.DataFrame(rows), description=description)
            elif action == "refresh":
                assert not refresh(Path(folder)).failed
            else:
                step(Path(folder), "figures", action, change)
        except MonitorError:
            return REFUSED
        return DONE

    for line in sys.stdin:
        children = []
        for job in json.loads(line):
            if not (child := os.fork()):
                os._exit(write(**job))
            children.append(child)
        print(json.dumps([os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) for child in children]), flush=True)


if __name__ == "__main__":
    _serve()
