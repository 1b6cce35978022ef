"""A real server and a real browser."""

import logging
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from logging.handlers import BufferingHandler

from werkzeug.exceptions import Gone
from werkzeug.serving import make_server

COMMAND = [sys.executable, "-m", "greenshoots.dashboard"]
_idle_servers = []  # used again, since a browser keeps its compiled scripts by their address


class Address(str):
    """Its `visitors` are closed before the server stops, since an open page would go on asking and log the failure."""

    def __new__(cls, text, pid):
        address = super().__new__(cls, text)
        address.pid, address.visitors = pid, ExitStack()
        return address


@contextmanager
def serving(*arguments, command=COMMAND, port=0, **options):
    """Yields the address of a server in its own process."""
    line = [*command, "serve", *map(str, arguments), "--port", str(port), "--no-browser"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True, **options) as process, ThreadPoolExecutor(1) as pool:
        try:
            greeting = process.stderr.readline()
            log = pool.submit(process.stderr.read)  # a server whose pipe is full would stand still
            named = re.search(r"http://\S+", greeting)
            assert named, greeting + log.result()
            with (address := Address(named[0], process.pid)).visitors:
                yield address
        finally:
            process.kill()
    assert "Traceback" not in log.result(), log.result()


@contextmanager
def serving_here(app):
    """The same for an application in this process."""
    if not _idle_servers:
        _idle_servers.append(make_server("127.0.0.1", 0, Gone(), threaded=True))
        threading.Thread(target=_idle_servers[0].serve_forever, daemon=True).start()
    server = _idle_servers.pop()
    server.app = app.server
    try:
        with (address := Address(f"http://127.0.0.1:{server.port}/", os.getpid())).visitors:
            yield address
    finally:
        server.app = Gone()
        _idle_servers.append(server)


@contextmanager
def serving_in_threads(*monitors):
    """The same with threads for workers, which saves starting four processes. Logging a traceback is a failure."""
    from greenshoots.dashboard.context.workspace import Workspace
    from greenshoots.dashboard.server.app import create_app

    workspace, log = Workspace(list(map(str, monitors))), BufferingHandler(sys.maxsize)
    logging.getLogger().addHandler(log)
    try:
        with serving_here(create_app(workspace)) as address:
            yield address
    finally:
        workspace.background.stop()
        while workspace.background.load()["running"]:  # or its work would go on in the next test's home
            time.sleep(0.02)
        logging.getLogger().removeHandler(log)
    assert [log.format(record) for record in log.buffer if record.exc_info] == []


def launch_chromium(playwright, profile=None):
    """A browser; or with a `profile` folder, a context that keeps its cache there."""
    installed = map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"))
    path = os.environ.get("GREENSHOOTS_CHROMIUM") or next(filter(None, installed), None)
    options = {"executable_path": path, "args": ["--disable-background-networking"]}
    if profile:
        return playwright.chromium.launch_persistent_context(profile, **options)
    return playwright.chromium.launch(**options)


def settle(page):
    """Wait until the page is drawn, charts and sliders included."""
    page.wait_for_function(
        """() => document.querySelector('nav a')
            && !document.querySelector('.waiting, .unfinished, .filling, body.loading')
            && [...document.querySelectorAll('.slider .track')].every(track => track.querySelector('[role=slider]'))
            && [...document.querySelectorAll('main .dash-graph')].every(graph => graph.querySelector('.main-svg'))""",
        timeout=180_000,
    )
