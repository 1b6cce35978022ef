"""Adding economies from mock publishers on loopback, with made-up figures."""

import time

import pytest

from greenshoots.data import catalogue
from greenshoots.data.calendar.periods import parse_period
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.sources.refreshing import refreshing
from greenshoots.model import Monitor

from ..support.offices import NOW, stock, stock_bundled
from ..support.publishers import mock_publishers

FIRST_EDITION = parse_period("1999-02")[0]


def whole_catalogue():
    """Add every economy, with an edition every three years; refresh them again; and fit each"""
    economies = catalogue.economies()
    with pytest.MonkeyPatch.context() as patch, mock_publishers(patch) as server:
        patch.setenv("FRED_API_KEY", "key")
        stock(server, [one for one in economies if not one.bundled], [*range(FIRST_EDITION, NOW - 3, 36), NOW - 1])
        for economy in filter(lambda one: one.bundled, economies):
            stock_bundled(server, economy)
        failures = [one.id for one, report in catalogue.add_each(economies) if getattr(report, "failed", True)]
        first = len(server.oecd_times)
        yield f"add: {len(economies)} economies, failures {failures}, {first} OECD requests, {server.refused} refused"
        with refreshing() as refresher:
            for economy in economies:
                refresher.expect(catalogue.folder_of(economy))
            added = sum(refresher.refresh(catalogue.folder_of(economy)).added for economy in economies)
        yield f"refresh: {added} rows added, {len(server.oecd_times) - first} OECD requests"
    days = {one.id: Monitor.open(one.id).as_of() for one in economies}
    yield f"{sum(0 <= day.probability <= 1 for day in days.values())} monitors give a probability"
    seen = [name for name, day in days.items() if day.history["smoothed"]["2008-06":"2009-04"].max() > 0.5]
    yield f"{len(seen)} show the recession of 2008-09"


def every_edition():
    """Add one economy with an edition for every month, and open it"""
    japan = catalogue.find("japan")
    with pytest.MonkeyPatch.context() as patch, mock_publishers(patch) as server:
        stock(server, [japan], range(FIRST_EDITION, NOW))
        served = sum(map(len, server.oecd["DF_STES_REVISIONS"].values()))
        for step in ("add", "refresh"):
            start = time.thread_time()  # the server has threads of its own
            report = catalogue.add(japan)
            yield f"{step}: {report.added} rows stored, {time.thread_time() - start:.1f} CPU seconds"
    start = time.thread_time()
    read_dataset(report.folder)
    yield f"{served} rows served; opens in {time.thread_time() - start:.1f} CPU seconds"


BENCHMARKS = {"catalogue": whole_catalogue, "every-edition": every_edition}
