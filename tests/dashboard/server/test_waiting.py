"""Slow work and the threads that answer requests."""

import gc
import logging
import mimetypes
import re
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import PAGES
from greenshoots.dashboard.server import downloads
from greenshoots.dashboard.server.access import Access
from greenshoots.dashboard.server.app import create_app
from greenshoots.dashboard.server.log import open_log
from greenshoots.dashboard.server.waiting import VISITOR_HEADER
from greenshoots.data.support.progress import listener
from greenshoots.model import Day, Monitor, MonitorError
from greenshoots.model.real_time import refits, replay

from ...support.pages import drawing, eventually

POLLING = {"Prefer": "respond-async"}


@pytest.fixture
def workspace(economy_folder):
    workspace = Workspace([economy_folder])
    yield workspace
    workspace.background.stop()


@pytest.fixture
def client(workspace):
    return create_app(workspace, Access("0.0.0.0")).server.test_client()


@pytest.fixture
def hold_up(monkeypatch):
    """Makes a function report progress until the event that this returns is set."""
    go = threading.Event()

    def patch(owner, name):
        original = getattr(owner, name)

        def slowly(*arguments, **options):
            while not go.wait(0.005):
                listener()(1, 2)
            return original(*arguments, **options)

        monkeypatch.setattr(owner, name, slowly)
        return go

    yield patch
    go.set()


def draw(client, page="", search="", visitor=""):
    return client.post("/_dash-update-component", json=drawing(page, search), headers={VISITOR_HEADER: visitor}).text


def token_in(reply, attribute="cancel"):
    return re.search(rf'"data-{attribute}":"(\w+)"', reply)[1]


def test_no_page_or_download_estimates_or_replays_on_a_request_thread(client, monkeypatch):
    here, threads = threading.current_thread(), []
    for module in (refits, replay):
        monkeypatch.setattr(
            module,
            "cached",
            lambda *given, real=module.cached: threads.append(threading.current_thread()) or real(*given),
        )
    assert eventually(lambda: "texts" in client.get("/scenario.json?day=2009-03-10&set.jobs=-1").json)
    assert eventually(lambda: client.get("/chart/gdp.csv?day=2008-03-10").status_code == 200)
    for path in (path for path, page in PAGES.items() if page.needs_model):
        assert eventually(lambda path=path: '"source"' in draw(client, path, "?day=2010-08-20"))
    assert threads
    assert here not in threads


def test_a_move_is_answered_by_the_server_itself_unless_it_needs_slow_work(client, hold_up, monkeypatch):
    threads, usual, move = [], Day.what_if, "/scenario.json?set.jobs=-1&focus=jobs&moving=1&day="
    monkeypatch.setattr(Day, "what_if", lambda *a, **k: threads.append(threading.current_thread()) or usual(*a, **k))
    assert "texts" in client.get(f"{move}2009-03-10").json
    assert threads[0] is threading.current_thread()
    go = hold_up(refits.Refits, "fit_for")
    assert client.get(f"{move}2010-03-10").json == {"pending": True}
    go.set()
    assert eventually(lambda: "texts" in client.get(f"{move}2010-03-10").json)


def test_the_now_page_comes_before_the_replay_and_is_then_completed(client, hold_up):
    go = hold_up(Monitor, "replay")
    assert eventually(lambda: "probability-now" in draw(client))
    early = draw(client)
    assert '"id":"phase"' in early
    assert "still being worked out" in early
    follow = f"/progress/{token_in(early, 'token')}"
    assert client.get(follow).json["progress"].endswith("1 of 2 done.")
    go.set()
    assert eventually(lambda: not client.get(follow).json["pending"])
    assert not re.search("unfinished|still being worked out", draw(client))


def test_a_reader_sees_her_place_in_line_and_cancels_only_her_own_wish(client, workspace, hold_up):
    hold_up(refits.Refits, "_estimate")
    places, searches = workspace.background._limits.long_jobs, [f"?model=stacked:seed={k}" for k in range(40)]
    with ThreadPoolExecutor(places) as pool:
        first, *_ = pool.map(
            lambda search: draw(client.application.test_client(), "", search, "ann"), searches[:places]
        )
    assert eventually(lambda: "number 1 in line" in draw(client, "", searches[places], "bo"))
    for visitor in ("ann", "bo"):
        first = draw(client, "", searches[0], visitor)
    cancel = f"/cancel/{token_in(first)}"
    stopped = [client.post(cancel, headers={VISITOR_HEADER: name}).json["stopped"] for name in ("cy", "ann", "bo")]
    assert stopped == [False, False, True]


def test_a_download_is_polled_for_and_made_afresh_each_time(client, hold_up, monkeypatch):
    go = hold_up(downloads, "chart_csv")
    reply = client.get("/chart/gdp.csv", headers=POLLING)
    assert (reply.status_code, reply.json["progress"][:22]) == (202, "Preparing the CSV file")
    go.set()
    assert eventually(lambda: client.get("/chart/gdp.csv", headers=POLLING).mimetype == "text/csv")
    monkeypatch.setattr(downloads, "chart_csv", lambda _: b"changed")
    assert client.get("/chart/gdp.csv").text == "changed"


@pytest.mark.parametrize("why", ["the client has left", "enough are held already"])
def test_a_waiting_download_lets_go_of_its_thread(workspace, hold_up, monkeypatch, why):
    hold_up(downloads, "chart_csv")
    monkeypatch.setattr(downloads, "_WAIT_SECONDS", 3600)
    monkeypatch.setattr(downloads, "_HELD", threading.BoundedSemaphore(int(why == "the client has left")))
    environ = {"waitress.client_disconnected": lambda: why == "the client has left"}
    reply = create_app(workspace).server.test_client().get("/chart/gdp.csv", environ_overrides=environ)
    assert (reply.status_code, reply.headers["Retry-After"]) == (503, "2")


def test_failures_are_logged_each_on_one_line(client, caplog):
    caplog.set_level(logging.INFO)
    client.get("/healthz")
    client.get("/chart/gdp.csv?day=soon%0Aforged")
    client.get("/", headers={"Host": "elsewhere.example"})
    draw(client, "nowhere")
    lines = [record.getMessage() for record in caplog.records if record.levelname == "WARNING"]
    assert [re.search(r"answered \d+|no such page", line)[0] for line in lines] == [
        "answered 400",
        "answered 403",
        "no such page",
    ]
    assert "\n" not in "".join(lines)


def test_a_log_that_cannot_be_written_is_refused(tmp_path):
    with pytest.raises(MonitorError, match="Choose another --log"):
        open_log(tmp_path / "missing" / "server.log")


def test_scripts_and_styles_keep_their_types_whatever_the_system_says(workspace, monkeypatch):
    mimetypes.init()
    for extension in (".js", ".css", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, extension, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    client = create_app(workspace).server.test_client()
    found = re.findall(r'(?:src|href)="(/[^"]+\.(js|css)[^".]*(?:\.\d+)?)"', client.get("/").text)
    assert {"_dash-component-suites", "assets"} <= {address.split("/")[1] for address, _ in found}
    for address, extension in [*found, ("/assets/icon.svg", "svg")]:
        with client.get(address) as reply:
            assert reply.mimetype == {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}[extension]


def test_a_day_that_is_no_longer_looked_at_is_freed(client, workspace):
    assert "texts" in client.get("/scenario.json?day=2009-03-10&set.jobs=-1&moving=1").json
    day = weakref.ref(PageContext(workspace, View.parse("", "day=2009-03-10")).day)
    for k in range(300):  # as other users would
        workspace.days.get(k, object)
        workspace.scenarios.get(k, object)
    assert eventually(lambda: not workspace.background.load()["running"])
    gc.collect()
    assert day() is None
