"""Weekly and daily series from their publishers, and the bundled `us` that takes them up."""

import re
import shutil
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import tomlkit

from greenshoots.data.calendar.periods import is_day
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import Series, read_definition
from greenshoots.data.monitor.shipped import ORIGIN_FILE
from greenshoots.data.sources import refresh
from greenshoots.data.sources.checking import check_sources
from greenshoots.data.store import apply_import
from greenshoots.data.store.stored_rows import read_stored_rows
from greenshoots.data.support.folders import BUNDLED, locate, saved_folder
from greenshoots.model import Monitor

from ...support.commands import run
from ...support.publishers import publishers as publishers
from ..store.test_imports import table
from .test_refresh import empty_monitor
from .test_refresh import with_key as with_key

TODAY = date.today()
CLAIMS = {"id": "claims", "frequency": "weekly", "transform": "growth", "delay_days": 5, "source": "alfred:ICSA"}
SPREAD = {"id": "spread", "frequency": "daily", "source": "alfred:T10YFF"}
QUICK = {"claims": "weekly", "term_spread": "daily", "paper_spread": "daily", "continued_claims": "weekly"}


def weeks(start=TODAY - timedelta(1500), archived=TODAY - timedelta(900), level=lambda _: 220_000, delay=5):
    """Each week as first out on a Thursday, and as revised a week later. The archive opens with all before it."""
    log, draws = {}, np.random.default_rng(delay)
    for week in pd.date_range(start, TODAY, freq="W-SAT").date:
        value = round(level(week) * (1 + draws.normal() / 100))
        for later, revision in ((0, 0), (7, 1000)):
            log[str(week), str(max(week + timedelta(delay + later), archived))] = value + revision
    return [(*key, value) for key, value in log.items() if key[1] <= str(TODAY)]


def days(start=TODAY - timedelta(500), archived=date.min, level=lambda _: 1.0):
    """Each business day's figure, out on the next."""
    every = pd.bdate_range(start, TODAY).date
    return [
        (str(day), str(max(following, archived)), round(level(day) + 0.011 * (k % 7) + 0.001, 3))
        for k, (day, following) in enumerate(pairwise(every))
    ]


def dated(folder, name):
    rows = read_stored_rows(folder).rows[name]
    return {
        (str(date.fromordinal(row.period)), str(row.vintage), row.value)
        for row in rows
        if row.dated and is_day(row.period)
    }


def test_alfreds_recorded_weeks_keep_their_revision(tmp_path, publishers, reference):
    files = sorted((reference / "replies").glob("alfred_ICSA_*.csv"))
    both = pd.concat([pd.read_csv(file, index_col=0, dtype=str) for file in files], axis=1)
    publishers.recorded["alfredgraph"] = both.to_csv()
    folder = empty_monitor(tmp_path, CLAIMS)
    assert not refresh(folder, since=date(2026, 7, 23)).failed
    assert {row for row in dated(folder, "claims") if row[0] > "2026-07-11"} == {
        ("2026-07-18", "2026-07-23", 187_000),
        ("2026-07-18", "2026-07-30", 188_000),
        ("2026-07-25", "2026-07-30", 197_000),
    }
    assert read_dataset(folder).vintages.readings("claims", date(2020, 3, 26)).last == date(2020, 3, 21).toordinal()


@pytest.mark.parametrize("early", [0, 1])
def test_without_a_key_every_weeks_day_is_found_and_later_refreshes_are_short(tmp_path, publishers, early):
    publishers.alfred_label = lambda day: day - timedelta(early * (day < TODAY))
    log = weeks()
    publishers.fred["ICSA"] = log[:-4]
    report = refresh(folder := empty_monitor(tmp_path, CLAIMS))
    assert (report.failed, report.notices) == ((), ())
    assert len(publishers.requests) <= 24
    publishers.fred["ICSA"], publishers.requests = log, []
    refresh(folder)
    assert len(publishers.requests) <= 2
    recent = slice(str(TODAY - timedelta(360)), str(TODAY - timedelta(2)))
    found, true = (
        {row for row in rows if recent.start < row[1] < recent.stop} for rows in (dated(folder, "claims"), log)
    )
    assert found == true
    assert refresh(folder).added == 0


def test_without_a_key_days_are_dated_a_little_late_at_first_and_then_exactly(tmp_path, publishers):
    log = days()
    publishers.fred["T10YFF"] = log[:-10]
    refresh(folder := empty_monitor(tmp_path, SPREAD))
    assert len(publishers.requests) <= 24
    true = {day: date.fromisoformat(vintage) for day, vintage, _ in log[-250:]}
    late = [
        (date.fromisoformat(vintage) - true[day]).days for day, vintage, _ in dated(folder, "spread") if day in true
    ]
    assert 0 == min(late) <= max(late) <= 5
    publishers.fred["T10YFF"], publishers.requests = log, []
    refresh(folder)
    assert set(log[-5:]) <= dated(folder, "spread")
    assert len(publishers.requests) <= 2


@pytest.mark.usefixtures("with_key")
@pytest.mark.parametrize(("series", "log"), [(CLAIMS, weeks()), (SPREAD, days())], ids=["weekly", "daily"])
def test_with_a_key_every_vintage_comes_once_though_the_last_was_typed_in(tmp_path, publishers, series, log):
    code, name = series["source"].removeprefix("alfred:"), series["id"]
    publishers.fred[code] = [row for row in log if row[1] < str(TODAY - timedelta(60))]
    folder = empty_monitor(tmp_path, series)
    assert "has stopped at" in refresh(folder).notices[0]
    apply_import(folder, table({log[-1][0]: log[-1][2]}, log[-1][1], name))
    publishers.fred[code], publishers.requests = log, []
    assert refresh(folder).notices == ()
    assert dated(folder, name) == set(log)
    assert len(publishers.requests) == 2
    assert re.search(r"realtime_start=([\d-]+)", publishers.requests[1])[1] > str(TODAY - timedelta(400))
    assert refresh(folder).added == 0


def test_a_key_brings_the_vintages_that_a_refresh_without_one_left_out(tmp_path, publishers, request):
    publishers.fred["ICSA"] = log = weeks()
    refresh(folder := empty_monitor(tmp_path, CLAIMS))
    request.getfixturevalue("with_key")
    assert not refresh(folder).failed
    assert dated(folder, "claims") >= {row for row in log if row[1] > log[0][1]}


@pytest.mark.parametrize(
    ("series", "cause"),
    [
        (
            CLAIMS | {"source": "alfred:T10YFF"},
            'is daily, but the series is weekly. In monitor.toml, set frequency = "d',
        ),
        (SPREAD | {"source": "alfred:ICSA"}, "is weekly, but the series is daily"),
        (CLAIMS | {"source": "eurostat:months?geo=DE"}, "is monthly, but 'claims' is weekly"),
        (CLAIMS | {"source": "eurostat:weeks?geo=DE"}, "weeks and days cannot be downloaded"),
    ],
)
def test_a_source_of_another_frequency_is_refused(tmp_path, publishers, series, cause):
    publishers.fred |= {"ICSA": weeks(), "T10YFF": days()}
    publishers.eurostat = {"months": {"2020-01": 1, "2020-02": 2}, "weeks": {"2020-W01": 1, "2020-W02": 2}}
    assert cause in refresh(empty_monitor(tmp_path, series), since=TODAY).failed[0].error


def test_a_monthly_source_continues_a_monthly_history_until_there_are_weeks(tmp_path, publishers):
    publishers.eurostat["months"] = {"2020-01": 100, "2020-02": 102}
    folder = empty_monitor(tmp_path, CLAIMS | {"source": "eurostat:months?geo=DE", "monthly_history": True})
    assert refresh(folder).added == 2
    apply_import(folder, table({"2020-03-07": 101, "2020-03-14": 103}, "2020-03-19", "claims"))
    assert "is monthly, but 'claims' is weekly" in refresh(folder).failed[0].error


@pytest.mark.usefixtures("with_key")
def test_a_latest_source_links_its_newer_weeks(tmp_path, publishers):
    final = {week: value for week, _, value in weeks()}
    publishers.fred["ICSA"] = [(week, str(TODAY - timedelta(7)), final[week]) for week in list(final)[:-3]]
    publishers.fred["QUICK"] = [(week, str(TODAY), value / 1000) for week, value in final.items()]
    folder = empty_monitor(tmp_path, CLAIMS | {"latest_source": "alfred:QUICK"})
    assert not refresh(folder).failed
    assert read_dataset(folder).vintages.readings("claims", TODAY).values == pytest.approx(list(final.values()))
    assert refresh(folder).added == 0


def test_monthly_vintages_do_not_pass_for_weekly_ones(tmp_path, publishers):
    publishers.fred["ICSA"] = weeks()
    folder = empty_monitor(tmp_path, CLAIMS | {"monthly_history": True})
    apply_import(folder, table({"2020-01": 220_000}, str(TODAY - timedelta(2)), "claims"))
    refresh(folder)
    assert min(vintage for _, vintage, _ in dated(folder, "claims")) == str(TODAY - timedelta(365))


def test_ipeas_days_are_kept(tmp_path, publishers):
    entries = [f'{{"VALDATA": "{day}T00:00:00-03:00", "VALVALOR": {value}}}' for day, _, value in days()]
    publishers.recorded["SERCODIGO"] = f'{{"value": [{",".join(entries)}]}}'
    assert refresh(empty_monitor(tmp_path, SPREAD | {"source": "ipea:RATE"})).added == len(entries)


@pytest.mark.parametrize("key", ["", "0123456789abcdef0123456789abcdef"])
def test_a_check_names_the_newest_week(publishers, monkeypatch, key):
    monkeypatch.setenv("FRED_API_KEY", key)
    publishers.fred["ICSA"] = log = weeks()
    (check,) = check_sources([Series(**CLAIMS)])
    assert (check.error, check.period, check.value, len(publishers.requests)) == (None, log[-1][0], log[-1][2], 1)


def stock_us(publishers, archived):
    """The four quick sources, near the bundled months. The other series fail, which stops nothing."""
    months = read_dataset(BUNDLED / "us").vintages.published(date.max).frame().ffill()

    def level(name, times=1):
        figures = months[name].set_axis(months.index.astype(str)).to_dict()
        return lambda day: times * figures.get(str(day)[:7], months[name].iloc[-1])

    start = date(2021, 1, 1)
    publishers.fred |= {
        "ICSA": weeks(start, archived, level("claims")),
        "CCSA": weeks(start, archived, level("claims", 8), delay=12),
        "T10YFF": days(start, archived, level("term_spread")),
        "CPFF": days(start, archived, level("paper_spread")),
    }


def frequencies(folder):
    return {one.id: one.frequency for one in read_definition(folder / "monitor.toml").series if one.intramonthly}


def test_offline_us_is_monthly_and_says_nothing_of_continued_claims():
    dataset = read_dataset(locate("us"))
    assert frequencies(BUNDLED / "us") == QUICK
    assert "continued_claims" not in {*dataset.vintages.ids, *(one.id for one in dataset.definition.series)}
    assert (dataset.notices, dataset.vintages.published(date.max).readings) == ((), {})


@pytest.mark.parametrize("key", ["", "0123456789abcdef0123456789abcdef"], ids=["keyless", "key"])
def test_refreshed_us_moves_by_the_week_and_keeps_its_earlier_days(publishers, monkeypatch, key):
    monkeypatch.setenv("FRED_API_KEY", key)
    stock_us(publishers, archived := date(2026, 7, 2))
    before = read_dataset(locate("us")).vintages
    report = refresh(locate("us"), since=None if key else archived - timedelta(3))
    assert ({one.id for one in report.series if not one.error}, report.notices) == (set(QUICK), ())
    after = read_dataset(report.folder).vintages
    assert set(after.published(TODAY).readings) == set(QUICK)
    assert [day for day in after.days if day < archived] == [day for day in before.days if day < archived]
    eve = archived - timedelta(1)
    assert after.as_of(eve).frame().drop(columns="continued_claims").equals(before.as_of(eve).frame())
    # Where the weeks have taken over, a month is their mean and no more.
    old, new = (one.published(TODAY).frame()["claims"][:"2026-07"].dropna() for one in (before, after))
    assert new[:"2020"].equals(old[:"2020"])
    assert new["2023":].to_numpy() == pytest.approx(old["2023":].to_numpy(), rel=0.05)
    if key:
        assert Monitor.open("us").as_of(eve).probability == Monitor.open(BUNDLED / "us").as_of(eve).probability
        for command in ("status", "news", "what-if"):
            assert run(command, "us", "--as-of", "2026-08-20", "--json").json()


def old_copy(has_origin=True, **changes):
    """A copy of `us` from when all its series were monthly or quarterly, with the user's changes to `claims`."""
    folder = shutil.copytree(BUNDLED / "us", saved_folder() / "us")
    document = tomlkit.parse((folder / "monitor.toml").read_text(encoding="utf-8")).unwrap()
    series = {one["id"]: one for one in document["series"] if one["id"] != "continued_claims"}
    for name in series.keys() & QUICK:
        del series[name]["frequency"], series[name]["monthly_history"]
        series[name]["source"] += "M" * (name != "claims")
        if not has_origin:
            del series[name]["source"]
    document["series"] = list(series.values())
    if has_origin:
        (folder / ORIGIN_FILE).write_text(tomlkit.dumps(document), encoding="utf-8")
    series["claims"] |= changes
    (folder / "monitor.toml").write_text(tomlkit.dumps(document), encoding="utf-8")
    return folder


@pytest.mark.parametrize("has_origin", [True, False])
def test_an_old_copy_refreshes_by_month_until_it_is_merged(publishers, has_origin):
    stock_us(publishers, date(2026, 3, 5))
    folder = old_copy(has_origin)
    settings = (folder / "monitor.toml").read_bytes()
    assert "weeks or days for 3 series" in refresh(folder, since=TODAY - timedelta(9)).notes[-1]
    months = read_dataset(folder).vintages
    assert (months.published(TODAY).readings, "claims" in months.revised_ids(TODAY)) == ({}, has_origin)
    assert "Merged" in run("refresh", "us", "--bundled").out
    assert (frequencies(folder), read_dataset(folder).notices) == (QUICK, ())
    assert read_dataset(folder).vintages.fingerprint(TODAY) == months.fingerprint(TODAY)
    refresh(folder, since=TODAY - timedelta(20))
    after = read_dataset(folder).vintages
    assert set(after.published(TODAY - timedelta(20)).readings) == set(QUICK)
    assert [run("undo", "us").code for _ in ("the refresh", "the merge")] == [0, 0]
    assert (folder / "monitor.toml").read_bytes() == settings
    assert read_dataset(folder).vintages.fingerprint(TODAY) == months.fingerprint(TODAY)


@pytest.mark.parametrize("changes", [{"source": "alfred:MINE"}, {"headline": "percent"}])
def test_a_series_with_the_users_own_source_or_monthly_settings_stays_monthly(changes):
    folder = old_copy(**changes)
    assert "weeks or days for 2 series" in run("refresh", "us", "--bundled").out
    assert frequencies(folder).keys() == QUICK.keys() - {"claims"}
