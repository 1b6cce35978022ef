"""Snapshots, the web API and the static site."""

import gzip
import multiprocessing
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import requests

from greenshoots.data.store.snapshots import files_of, keep_snapshot
from greenshoots.data.support.folders import BUNDLED, saved_folder

from ..support.reference import reference_folder
from ..support.server import COMMAND, serving
from .timing import seconds


def snapshots():
    """The disk that 365 snapshots of `us` take, with five rows added before each"""
    files = files_of(BUNDLED / "us")
    for day in (date(2027, 1, 1) + timedelta(days=k) for k in range(365)):
        files["vintages.csv"] += "".join(f"ip,2026-0{k},{day},{day.toordinal()}\n" for k in range(1, 6)).encode()
        keep_snapshot(files)
    pieces = [path.stat() for path in (saved_folder().parent / "snapshots").rglob("*.gz")]
    size, blocks = sum(one.st_size for one in pieces), sum(-(-one.st_size // 4096) for one in pieces)
    yield f"{size / 1e6:.1f} MB in {len(pieces)} files, or {blocks * 4096 / 1e6:.1f} MB in blocks of 4 kB"


def _clients(status):
    def ask(seed):
        rng = np.random.default_rng(seed)
        while True:
            requests.get(status, {"as_of": str(date(2015, 1, 1) + timedelta(days=int(rng.integers(4000))))})

    list(ThreadPoolExecutor(20).map(ask, range(20)))


def api():
    """A warm `status` over HTTP; and a slider, alone and beside 20 clients that ask for other days without pause"""
    with serving("us") as address:
        status = f"{address}api/v1/monitors/us/status"

        def median(urls):
            return 1000 * np.median([seconds(lambda url=url: requests.get(url).raise_for_status()) for url in urls])

        moves = [f"{address}scenario.json?moving=1&set.payrolls={value:.3f}" for value in np.linspace(-0.5, 0.5, 90)]
        while requests.get(status).status_code != 200 or requests.get(moves[0]).status_code != 200:
            time.sleep(0.2)
        yield f"status: {median([status] * 50):.0f} ms; a slider alone: {median(moves[::2]):.0f} ms"
        clients = multiprocessing.Process(target=_clients, args=[status], daemon=True)  # with a GIL of their own
        clients.start()
        time.sleep(2)
        yield f"a slider beside the clients: {median(moves[1::2]):.0f} ms"
        clients.kill()


def site():
    """`publish` on 40 monitors, ten copies each of four, with their fits in the cache"""
    with tempfile.TemporaryDirectory() as scratch:
        four = [BUNDLED / "us", *(reference_folder() / "bench" / name for name in ("germany", "japan", "uk"))]
        folders = [shutil.copytree(one, Path(scratch) / f"{one.name}-{k}") for k in range(10) for one in four]
        command = [*COMMAND, "publish", "--out", out := Path(scratch) / "site"]
        subprocess.run([*command, *folders[:4]], check=True, capture_output=True)
        yield f"{seconds(lambda: subprocess.run([*command, *folders], check=True, capture_output=True)):.0f} s"
        first = [out / "us-0" / "index.html", *(out / "us-0").glob("*.svg"), *(out / "site-assets").rglob("*.*")]
        size = sum(len(gzip.compress(path.read_bytes())) for path in first if path.name != "plotly.min.js")
        yield f"the first page of us, until a chart is touched: {size / 1e6:.2f} MB compressed"


BENCHMARKS = {"snapshots": snapshots, "api": api, "site": site}
