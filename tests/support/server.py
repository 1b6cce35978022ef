"""A real server and a real browser."""

import os
import re
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from werkzeug.serving import make_server

COMMAND = [sys.executable, "-m", "greenshoots.dashboard"]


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
    """The same in this process, for a test that patches what the server runs."""
    server = make_server("127.0.0.1", 0, app.server, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        with (address := Address(f"http://127.0.0.1:{server.port}/", os.getpid())).visitors:
            yield address
    finally:
        server.shutdown()


def launch_chromium(playwright):
    installed = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    path = os.environ.get("GREENSHOOTS_CHROMIUM") or next(filter(None, installed), None)
    return playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


def settle(page):
    """Wait until the page is drawn, charts and sliders included."""
    page.wait_for_function(
        """() => document.querySelector('nav a')
            && !document.querySelector('.waiting, .unfinished, .filling, body.loading')
            && [...document.querySelectorAll('.slider .track')].every(track => track.querySelector('[role=slider]'))
            && [...document.querySelectorAll('main .dash-graph')].every(graph => graph.querySelector('.main-svg'))""",
        timeout=180_000,
    )
