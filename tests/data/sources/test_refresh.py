import logging
import traceback
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd
import pytest
import requests

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import Series
from greenshoots.data.sources import client, eurostat, fred, refresh
from greenshoots.data.sources.figures import Wanted
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import locate, saved_folder
from greenshoots.model import Monitor

from ...support.monitors import Economy
from ...support.publishers import publishers as publishers
from ..store.test_imports import LEVELS, OUTPUT, assert_no_day_has_a_jump, pseudo_monitor, table, view

KEY = "0123456789abcdef0123456789abcdef"
EUROSTAT, NBB, ECB = "eurostat:sts?geo=EA21", "nbb:DF_X/M.A", "ecb:RTD/M.A"
RELEASES = [
    *((f"{period}-01", "2009-12-17", value / 2) for period, value in LEVELS[:"2009-11"].items()),
    ("2009-12-01", "2010-01-19", 66.5),
    ("2009-12-01", "2010-02-17", 66.4),
    ("2010-01-01", "2010-02-17", 66.7),
]


@pytest.fixture(autouse=True)
def stocked(publishers):
    publishers.fred["INDPRO"] = list(RELEASES)
    publishers.eurostat["sts"] = publishers.nbb = LEVELS.to_dict() | {"2010-01": 133.25}
    publishers.ecb = [(period, value, "2010-01-13") for period, value in LEVELS.items()]
    publishers.ecb += [("2009-06", None, "2010-02-03"), ("2009-06", LEVELS["2009-06"], "2010-03-03")]


@pytest.fixture
def with_key(monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", KEY)


def empty_monitor(folder, *series):
    return Economy({"name": "Test"}, list(series), table({})).write(folder)


@pytest.mark.usefixtures("with_key")
@pytest.mark.parametrize("per_request", [1900, 1])
def test_fred_pages_and_windows_give_every_release_once(tmp_path, publishers, monkeypatch, per_request):
    monkeypatch.setattr(fred, "VINTAGES_PER_REQUEST", per_request)
    publishers.page_rows = 50
    publishers.fred["INDPRO"].append(("2003-01-01", "2010-01-19", None))
    folder = pseudo_monitor(tmp_path)
    assert refresh(folder).added == len(RELEASES) + 1
    assert "2009-12" not in view(folder, "2010-01-18")
    assert [view(folder, day)["2009-12"] for day in ("2010-01-19", "2010-02-17")] == [66.5, 66.4]
    assert ["2003-01" in view(folder, day) for day in ("2010-01-18", "2010-01-19")] == [True, False]
    assert_no_day_has_a_jump(folder)
    assert refresh(folder).added == 0
    assert 0.4 < max(publishers.waits) < 0.6


@pytest.mark.parametrize("filled", [True, False])
def test_alfred_finds_release_days_without_a_key(tmp_path, publishers, filled):
    day = date.today() - timedelta(40)
    publishers.fred["INDPRO"].append(("2010-02-01", str(day), 66.8))
    folder = pseudo_monitor(tmp_path) if filled else empty_monitor(tmp_path, OUTPUT)
    assert not refresh(folder).failed
    assert "2010-02" not in view(folder, str(day - timedelta(1)))
    assert view(folder, str(day + timedelta(2 if filled else 0)))["2010-02"] == 66.8  # 16 years exhaust the search
    assert len(view(folder, "2005-01-20")) == 60
    assert_no_day_has_a_jump(folder)
    assert refresh(folder).added == 0


@pytest.mark.usefixtures("with_key")
def test_weeks_are_averaged_once_their_month_is_complete(tmp_path, publishers):
    weeks = pd.date_range("2010-01-02", "2010-03-13", freq="7D").date
    publishers.fred["INDPRO"] = [(str(week), str(week + timedelta(5)), 100 + k) for k, week in enumerate(weeks)]
    refresh(empty_monitor(tmp_path, OUTPUT))
    rows = (tmp_path / "vintages.csv").read_text().splitlines()[1:]
    assert rows == ["ip,2010-01,2010-02-04,102", "ip,2010-02,2010-03-04,106.5"]


def test_the_ecb_log_is_followed_and_a_short_one_withdraws_nothing(tmp_path, publishers):
    folder = pseudo_monitor(tmp_path, source=ECB)
    publishers.faults = [None] + ["last line"] * client.ATTEMPTS
    assert "cut off" in refresh(folder).failed[0].error
    assert not refresh(folder).failed
    assert ["2009-06" in view(folder, f"2010-0{month}-15") for month in (1, 2, 3)] == [True, False, True]
    assert refresh(folder).added == 0


@pytest.mark.parametrize("source", [EUROSTAT, NBB])
@pytest.mark.parametrize("fault", [429, 504, "empty", "cut", "broken", "hang up"])
def test_faults_are_retried_a_few_times(tmp_path, publishers, source, fault):
    folder = pseudo_monitor(tmp_path, source=source)
    publishers.faults = [fault] * (client.ATTEMPTS + 1)
    assert "Try again later" in refresh(folder).failed[0].error
    assert [wait for wait in publishers.waits if wait > 1] == ([7, 7, 7] if fault == 429 else [2, 4, 8])
    assert view(folder).to_dict() == LEVELS.to_dict()
    report = refresh(folder)
    assert (folder / "vintages.csv").read_text().endswith("\nip,2010-01,,133.25\n")
    assert (report.added, refresh(folder).added) == (1, 0)
    assert "stopped at 2010-01" in report.notices[0]


def test_waits_and_sizes_are_bounded(tmp_path, publishers, monkeypatch):
    folder = pseudo_monitor(tmp_path, source=EUROSTAT)
    publishers.faults, publishers.retry_after = [429], "86400"
    assert "limiting" in refresh(folder).failed[0].error
    assert len(publishers.requests) == 1
    monkeypatch.setattr(client, "LARGEST_REPLY", 100)
    assert "too large" in refresh(folder).failed[0].error
    monkeypatch.setattr(eurostat, "EUROSTAT", replace(eurostat.EUROSTAT, timeout=0.02))
    publishers.faults = ["stall"] * client.ATTEMPTS
    assert "in time" in refresh(folder).failed[0].error


def test_a_reply_that_ends_early_on_a_whole_line_is_refused(tmp_path, publishers):
    publishers.nbb = LEVELS[:"2008"].to_dict()
    assert "cut off or the series has stopped" in refresh(pseudo_monitor(tmp_path, source=NBB)).failed[0].error


def test_a_failing_source_leaves_the_rest_updated(tmp_path):
    missing = {"id": "missing", "source": "eurostat:gone?geo=EA21"}
    quarterly = {"id": "gdp", "frequency": "quarterly", "source": NBB}
    folder, steps = empty_monitor(tmp_path, missing, quarterly, OUTPUT | {"source": EUROSTAT}), []
    report = refresh(folder, progress=lambda *step: steps.append(step))
    assert ([one.id for one in report.failed], report.added) == (["missing", "gdp"], 121)
    assert steps == [(1, 3), (2, 3), (3, 3)]


@pytest.mark.usefixtures("with_key")
@pytest.mark.parametrize("fault", [None, 302, 504, "hang up", "broken"])
def test_the_key_appears_nowhere(tmp_path, publishers, caplog, fault):
    caplog.set_level(logging.DEBUG)
    folder = empty_monitor(tmp_path, OUTPUT, {"id": "unknown", "source": "fred:UNKNOWN"})
    publishers.faults = [fault] * client.ATTEMPTS
    with requests.Session() as session, pytest.raises(MonitorError) as caught:
        fred.every_release(client.Client(session), Wanted("UNKNOWN", Series(id="unknown")))
    assert caught.value.__context__ is None
    report = refresh(folder)
    assert KEY in publishers.requests[0]
    assert "api_key=***" in caplog.text
    assert KEY not in caplog.text + repr(report) + "".join(traceback.format_exception(caught.value))
    assert not any(KEY.encode() in path.read_bytes() for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize(
    "source", ["ecb:../M.A", "ecb:RTD/..", "ecb:RTD/M..A", "nbb://x/M.A", "eurostat:a/../b?geo=EA", "fred:A&x=1", "x:y"]
)
def test_a_source_is_only_a_code(tmp_path, publishers, source):
    assert refresh(pseudo_monitor(tmp_path, source=source)).failed
    assert not publishers.requests


def test_a_euro_area_filled_by_refresh_runs(publishers, economy):
    latest = economy.rows.dropna().sort_values("vintage").groupby(["series", "period"])["value"].last()

    def level(name):
        index = (100 * (1 + latest[name] / 100).cumprod()).round(2)
        return {period.replace("Q", "-Q"): value for period, value in index.items()}

    publishers.nbb = (latest["mood"] - 55).to_dict()
    publishers.eurostat = {
        "namq_10_gdp": level("gdp"),
        "namq_10_a10_e": level("flash"),
        "sts_inpr_m": latest["output"].to_dict(),
        "sts_trtu_m": level("sales"),
        "ext_st_easitc": level("jobs"),
        "ei_bssi_m_r2": (latest["mood"] + latest["shares"] / 2).dropna().to_dict(),
    }
    report = refresh(locate("euro-area"))
    assert (report.failed, len(report.series), report.folder) == ((), 7, saved_folder() / "euro-area")
    assert refresh(locate("euro-area")).added == 0
    assert Monitor.open("euro-area").as_of("2009-02-28").probability > 0.5


@pytest.mark.usefixtures("with_key")
def test_every_us_series_refreshes_and_keeps_the_history_that_its_source_lacks(publishers, new_home):
    """FRED's retail sales, orders and inventories begin in 1992; the bundled ones are spliced further back."""
    new_home()
    bundled = read_dataset(locate("us"))
    before = bundled.vintages.published(date.max).frame()
    for series in bundled.definition.series:
        figures = before[series.id].dropna()["1992":]
        starts = figures.index - (series.step - 1)
        publishers.fred[series.source.removeprefix("alfred:")] = [
            *((f"{start}-01", "2026-09-01", value) for start, value in zip(starts[:-1], figures, strict=False)),
            (f"{starts[-1]}-01", "2026-09-01", figures.iloc[-1] + 0.01),
        ]
    report = refresh(locate("us"))
    assert [one.id for one in report.failed] == ["continued_claims"]  # weeks have tests of their own
    change = read_dataset(report.folder).vintages.published(date.max).frame() - before
    assert change.count().equals(before.count())
    assert change.sum().tolist() == pytest.approx([0.01] * len(before.columns))
