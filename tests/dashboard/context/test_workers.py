"""Workers in processes of their own, started as on Windows."""

import logging
import os
import time

import psutil
import pytest

from greenshoots.dashboard.context.job import Pending, Task
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.server import drawing as drawing_module
from greenshoots.dashboard.server.app import create_app
from greenshoots.data.support.progress import listener
from greenshoots.model import MonitorError

from ...support.pages import drawing, eventually


@pytest.fixture(scope="module")
def workspace(economy_folder):
    workspace = Workspace([economy_folder], processes=True)
    yield workspace
    workspace.background.stop()


def where(workspace):
    return os.getpid(), list(workspace.named)


def for_ever(workspace):
    workspace.background.name_step("Counting")
    while True:
        listener()(3, 10)
        time.sleep(0.01)


def fail(_, kind):
    logging.getLogger("greenshoots.test").warning("About to fail")
    if kind == "mistake":
        raise MonitorError("Choose another day.")
    return 1 / 0 if kind == "bug" else lambda: "cannot be pickled"


def die(*_):
    os._exit(9)


def run(workspace, function, *arguments):
    return workspace.background.result(Task("Test", function, arguments), 300, keep=False)


def test_work_runs_in_another_process_on_the_same_monitors(workspace):
    process, named = run(workspace, where)
    assert (psutil.Process(process).ppid(), named) == (os.getpid(), ["ruritania"])


def test_progress_comes_out_and_cancel_goes_in(workspace):
    queue, seen = workspace.background, []

    def has_reported():
        with pytest.raises(Pending) as pending:
            queue.result(Task("Test", for_ever), 0.05)
        seen.append(pending.value)
        return pending.value.total

    assert eventually(has_reported)
    assert (seen[-1].label, seen[-1].done, seen[-1].total) == ("Counting", 3, 10)
    assert queue.cancel(seen[-1].token)
    assert eventually(lambda: not queue.load()["running"])


@pytest.mark.parametrize(
    ("kind", "error", "text"),
    [
        ("mistake", MonitorError, "^Choose another day.$"),
        ("bug", RuntimeError, "1 / 0"),
        ("result", RuntimeError, "pickle"),
    ],
)
def test_a_failure_and_the_log_reach_the_server_and_the_worker_lives_on(workspace, caplog, kind, error, text):
    before = run(workspace, where)
    with pytest.raises(error, match=text):
        run(workspace, fail, kind)
    assert "About to fail" in caplog.text
    assert run(workspace, where) == before


def test_a_worker_that_dies_is_replaced_and_its_page_says_so(workspace, monkeypatch):
    client = create_app(workspace).server.test_client()

    def page():
        return client.post("/_dash-update-component", json=drawing("data")).text

    with monkeypatch.context() as patch:
        patch.setattr(drawing_module, "_draw", die)
        assert eventually(lambda: "has stopped, perhaps for want of memory" in page())
    assert eventually(lambda: "Refresh from the publishers" in page())
