"""A download that hangs or fails, on the Data page and on World."""

import time
from threading import TIMEOUT_MAX, Event

import pytest

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import adding, refreshing
from greenshoots.data.sources import client

from ...support.pages import eventually, texts
from ...support.publishers import publishers as publishers

PAGES = {
    "data": (refreshing.start, refreshing.card, "Downloading from the publishers"),
    "world": (adding.start, adding.progress, "Downloading Netherlands from its publishers"),
}


@pytest.fixture
def workspace(economy, tmp_path):
    sourced = economy.with_series("mood", source="nbb:DF_BUSSURVM/M.SYNC.BE.A999.S")
    return Workspace([sourced.write(tmp_path / "sourced")])


def begun(workspace, page):
    """The download's token, and a function that gives the page's words on it."""
    (start, show, _), context = PAGES[page], PageContext(workspace, View(page))
    changes = start(context, {"addition": "netherlands"}).changes
    following = context.with_view(context.view.changed(changes))
    return next(iter(changes.values())).rpartition(".")[2], lambda: "".join(texts(show(following)))


@pytest.mark.parametrize(("page", "fault"), [("data", "stall"), ("world", "stall"), ("data", 503)])
def test_cancel_ends_a_wait_for_a_reply_or_for_a_retry(workspace, publishers, monkeypatch, page, fault):
    monkeypatch.setattr(client, "sleep", Event().wait)
    monkeypatch.setattr(client, "FIRST_WAIT", 60)
    publishers.faults = [fault]
    token, words = begun(workspace, page)
    assert eventually(lambda: f"{PAGES[page][2]}. 0 of " in words())
    assert words().endswith(" done. Cancel")
    cancelled = time.monotonic()
    assert workspace.background.cancel(token)
    assert eventually(lambda: workspace.background.load() == {"running": 0, "waiting": 0})
    assert time.monotonic() - cancelled < 20
    assert len(publishers.requests) == 1


def test_a_failed_refresh_opens_with_its_failure_and_an_idle_one_says_so(workspace, publishers, economy):
    mood = economy.rows.query("series == 'mood'")
    publishers.nbb, publishers.faults = dict(zip(mood["period"], mood["value"], strict=True)), [407]
    for expected in ("The refresh failed. Your proxy asks", "Nothing new has been published."):
        token, words = begun(workspace, "data")
        workspace.background.outcome(token, TIMEOUT_MAX)
        assert words().rpartition("series.Refresh")[2].startswith(expected)
