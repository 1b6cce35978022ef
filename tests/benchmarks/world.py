"""The World page on the bench and made-up monitors, against a server started here on loopback."""

import io
import re
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import requests

from ..support.economies import bench
from ..support.monitors import small_economy
from ..support.server import serving
from .load import draw_page
from .timing import seconds

MONITORS, BUNDLED = 40, 3
SOUTH = ["Italy", "Spain", "Portugal"]


def fill(address, search):
    """Follow the page as its script does. Gives the seconds to each stage, and the most memory seen."""
    began, stages, memory = time.monotonic(), {}, []
    while "the whole table" not in stages:
        page = draw_page(requests, address, "world", search).text
        reached = {
            "the first answer": True,
            "the first index": "The weakness index" in page,
            "every probability": not re.search(r"economies so far", page),
            "the whole table": '"filling"' not in page,
        }
        stages = {name: time.monotonic() - began for name, done in reached.items() if done} | stages
        memory.append(psutil.Process(address.pid).memory_info().rss / 1e6)
        time.sleep(1)
    return ", ".join(f"{name} {stages[name]:.1f} s" for name in reached), max(memory)


def world():
    """The World page with 40 monitors: the bench, the bundled ones and small made-up ones"""
    folders = [one.folder for one in bench()]
    with tempfile.TemporaryDirectory() as root:
        folders += [
            small_economy(k).write(Path(root, f"made-up-{k}")) for k in range(MONITORS - BUNDLED - len(folders))
        ]
        with serving(*folders) as address:
            peaks = []
            for name, day in (
                ("Empty cache", "2012-05-31"),
                ("Another day of that year", "2012-06-30"),
                ("Latest", ""),
            ):
                stages, peak = fill(address, f"?day={day}")
                peaks.append(peak)
                yield f"{name}: {stages}"
            warm = [seconds(lambda: draw_page(requests, address, "world", "")) for _ in range(9)]
            yield f"Warm: median {np.median(warm):.2f} s, slowest {max(warm):.2f} s. Most memory: {max(peaks):.0f} MB"
            cells = pd.read_csv(
                io.BytesIO(requests.get(f"{address}world/economies.csv", timeout=60).content), index_col=0
            )
        with serving(*folders) as address:
            yield f"After a restart: {fill(address, '')[0]}"
    crisis = cells.filter(regex="^(?!Ruritania|source)").loc["2008-01":"2009-12"].max().dropna()
    missed = crisis[crisis <= 0.5].round(2).to_dict()
    yield f"Above one half in 2008-09: {len(crisis) - len(missed)} of {len(crisis)}; not {missed}"
    yield f"Mean from mid-2011 to early 2013: {cells.loc['2011-07':'2013-03', SOUTH].mean().round(2).to_dict()}"


BENCHMARKS = {"world": world}
