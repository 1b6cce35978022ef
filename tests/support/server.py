"""A real server in its own process, and a real browser."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

COMMAND = [sys.executable, "-m", "greenshoots.dashboard"]


class Address(str):
    def __new__(cls, text, pid):
        address = super().__new__(cls, text)
        address.pid = pid
        return address


@contextmanager
def serving(*arguments, command=COMMAND, port=0, **options):
    """Yields the address."""
    line = [*command, "serve", *map(str, arguments), "--port", str(port), "--no-browser"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True, **options) as process:
        try:
            greeting = process.stderr.readline()
            address = re.search(r"http://\S+", greeting)
            assert address, greeting + process.stderr.read()
            yield Address(address[0], process.pid)
        finally:
            process.kill()
        assert "Traceback" not in (log := process.stderr.read()), log


def launch_chromium(playwright):
    installed = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    path = os.environ.get("GREENSHOOTS_CHROMIUM") or next(filter(None, installed), None)
    return playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


def settle(page):
    """Wait until the page is drawn, charts included."""
    page.wait_for_function(
        """() => document.querySelector('nav a')
            && !document.querySelector('.waiting, .unfinished, .filling, body.loading')
            && [...document.querySelectorAll('main .dash-graph')].every(graph => graph.querySelector('.main-svg'))""",
        timeout=180_000,
    )
