"""Editions on bases of their own, a quicker source after them, and replies that publishers really sent."""

import math
import re
from datetime import date, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from greenshoots.data import catalogue
from greenshoots.data.calendar.periods import last_day, month_of, parse_period, period_name
from greenshoots.data.monitor.definition import Series
from greenshoots.data.sources import refresh
from greenshoots.data.sources.figures import Wanted, standing
from greenshoots.data.sources.linking import from_editions
from greenshoots.data.store.merging import StandingFigures
from greenshoots.data.store.stored_rows import read_stored_rows

from ...support.offices import NOW
from ...support.publishers import publishers as publishers
from ..store.test_imports import OUTPUT
from .test_refresh import empty_monitor

KEY, LATEST = ("JPN", "M", "PRVM", "IX", "BTE"), ("JPN", "M", "PRVM", "IX", "BTE", "Y", "_Z")
CONTINUED = OUTPUT | {"source": f"oecd:REVISIONS/{'.'.join(KEY)}", "latest_source": f"oecd:KEI/{'.'.join(LATEST)}"}


def level(month):
    return math.exp(0.002 * (month - NOW) + 0.01 * math.sin(month))


def history(through, base, first=NOW - 60):
    return {period_name(month): base * level(month) for month in range(first, through + 1)}


def held(folder, day=date.max):
    return {period_name(month): v for month, v in StandingFigures(read_stored_rows(folder).all_rows).on(day).items()}


def assert_one_base(figures):
    bases = [value / level(parse_period(period)[0]) for period, value in figures.items()]
    assert bases == pytest.approx([bases[0]] * len(bases), rel=1e-8)


_EDITION = st.tuples(
    st.integers(0, 12), st.integers(8, 24), st.sampled_from([1, 1, 4.5, 1e3]), st.sets(st.integers(0, 24))
)


@given(st.lists(_EDITION, min_size=1, max_size=6))
def test_whatever_editions_leave_out_every_day_is_on_one_base(shapes):
    editions = {
        last_day(NOW - 9 + k): {period_name(m): base * level(m) for m in range(first, last + 1) if m not in holes}
        for k, (first, last, base, holes) in enumerate(shapes)
    }
    figures = from_editions(editions, Wanted("", Series(id="ip", transform="growth")))
    for day, edition in editions.items():
        if edition:
            stands = standing(figure for figure in figures if figure.vintage <= str(day))
            assert edition.items() <= stands.items()
            assert_one_base(stands)


def test_newer_figures_follow_the_archive_onto_a_new_base(tmp_path, publishers):
    def issue(month, through, base):
        publishers.oecd["DF_STES_REVISIONS"][*KEY, period_name(month).replace("-", "")] = history(through, base)

    folder = empty_monitor(tmp_path, CONTINUED)
    issue(NOW - 3, NOW - 6, 100)
    publishers.oecd["DF_KEI"][LATEST] = history(NOW - 3, 37)
    refresh(folder)
    assert held(folder) == pytest.approx(history(NOW - 3, 100))
    # That was two months ago. Since then an edition has come on a new base, and it is still behind.
    path = folder / "vintages.csv"
    path.write_text(path.read_text().replace(str(date.today()), str(last_day(NOW - 2) - timedelta(5))))
    issue(NOW - 2, NOW - 5, 450)
    publishers.oecd["DF_KEI"][LATEST] = history(NOW - 2, 37)
    report = refresh(folder)
    assert (report.failed, report.notices) == ((), ())
    assert held(folder, last_day(NOW - 2)) == pytest.approx(history(NOW - 3, 450))
    assert held(folder) == pytest.approx(history(NOW - 2, 450))
    assert refresh(folder).added == 0
    # This month's edition is known today, and the quicker source revises its last figure.
    issue(NOW, NOW - 3, 90)
    publishers.oecd["DF_KEI"][LATEST][period_name(NOW - 2)] *= 1.01
    assert not refresh(folder).failed
    assert held(folder) == pytest.approx(history(NOW - 2, 90) | {period_name(NOW - 2): 90.9 * level(NOW - 2)})
    assert refresh(folder).added == 0


def test_a_quicker_source_carries_on_where_the_archive_is_stuck(tmp_path, publishers):
    for month in (NOW - 2, NOW - 1):
        stuck = history(NOW - 50, month)
        publishers.oecd["DF_STES_REVISIONS"][*KEY, period_name(month).replace("-", "")] = stuck
    publishers.oecd["DF_KEI"][LATEST] = history(NOW - 2, 37)
    folder = empty_monitor(tmp_path, CONTINUED)
    assert refresh(folder).notices == ()
    assert held(folder) == pytest.approx(history(NOW - 2, NOW - 1))
    assert refresh(folder).added == 0


@pytest.mark.parametrize("source", ["bundesbank:BBKRT/Q.DE.Y.A.AG1.CA010.A.I", "oecd:REVISIONS/DEU.Q.B1GQ_Q.XDC._T"])
def test_germanys_real_vintages_come_back_as_they_were(tmp_path, publishers, reference, source):
    """Served as whole histories in two lots, with their rebasings, they give the view of the original on every day."""
    original = read_stored_rows(reference / "bench" / "germany-vintages").rows["gdp"]
    figures, days = StandingFigures(original), sorted({row.vintage for row in original if row.dated})
    views = {day: {period_name(m, "quarterly"): v for m, v in figures.on(day).items()} for day in days}
    if source.startswith("oecd"):
        views = {last_day(month_of(day)): view for day, view in views.items()}
    series = OUTPUT | {"id": "gdp", "frequency": "quarterly", "source": source, "delay_days": 45}
    folder = empty_monitor(tmp_path, series)
    for lot in (list(views)[:60], views):
        publishers.bundesbank[source.partition("/")[2]] = {f"{day:%d.%m.%Y}": views[day] for day in lot}
        key = ("DEU", "Q", "B1GQ_Q", "XDC", "_T")
        publishers.oecd["DF_STES_REVISIONS"] = {(*key, f"{day:%Y%m}"): views[day] for day in lot}
        assert not refresh(folder).failed
    stored = StandingFigures(read_stored_rows(folder).all_rows)
    assert len(views) > 80
    for day, view in views.items():
        assert {period_name(month, "quarterly"): value for month, value in stored.on(day).items()} == view, day


def test_unordered_rows_that_end_early_are_asked_for_again(tmp_path, publishers):
    for month in range(NOW - 4, NOW):
        publishers.oecd["DF_STES_REVISIONS"][*KEY, period_name(month).replace("-", "")] = history(month - 3, month)
    publishers.faults = ["last tenth"]
    folder = empty_monitor(tmp_path, OUTPUT | {"source": CONTINUED["source"]})
    assert not refresh(folder).failed
    assert held(folder) == pytest.approx(history(NOW - 4, NOW - 1))


def test_a_monitor_in_pseudo_real_time_gains_editions_without_a_jump(tmp_path, publishers):
    for month in range(NOW - 9, NOW):
        publishers.oecd["DF_STES_REVISIONS"][*KEY, period_name(month).replace("-", "")] = history(month - 3, month)
    publishers.oecd["DF_KEI"][LATEST] = history(NOW - 2, 37)
    folder = empty_monitor(tmp_path, CONTINUED)
    rows = (f"ip,{period},,{value}\n" for period, value in history(NOW - 3, 100, NOW - 90).items())
    (folder / "vintages.csv").write_text("series,period,vintage,value\n" + "".join(rows))
    assert not refresh(folder).failed
    for day in {row.vintage for row in read_stored_rows(folder).all_rows}:
        assert_one_base(held(folder, day))
    assert (max(held(folder)), refresh(folder).added) == (period_name(NOW - 2), 0)


def test_the_archive_is_written_though_the_quicker_source_fails(tmp_path, publishers):
    publishers.oecd["DF_STES_REVISIONS"][*KEY, period_name(NOW - 1).replace("-", "")] = history(NOW - 4, 100)
    publishers.faults = [None, 500, 500, 500, 500]
    [series] = refresh(empty_monitor(tmp_path, CONTINUED)).series
    assert (series.added > 0, "not available" in series.error) == (True, True)


def test_a_series_that_has_stopped_does_not_cost_every_edition_again(tmp_path, publishers):
    other = ("JPN", "M", "TOVM", "IX", "G47")
    for key, month in ((KEY, NOW - 31), (KEY, NOW - 30), (other, NOW - 2), (other, NOW - 1)):
        publishers.oecd["DF_STES_REVISIONS"][*key, period_name(month).replace("-", "")] = history(month - 3, 100)
    folder = empty_monitor(
        tmp_path, *(OUTPUT | {"id": k[2], "source": f"oecd:REVISIONS/{'.'.join(k)}"} for k in (KEY, other))
    )
    refresh(folder)
    publishers.requests.clear()
    again = refresh(folder)
    assert (again.added, again.failed, "'PRVM' has stopped" in again.notices[0]) == (0, (), True)
    assert [".?" in path for path in publishers.requests] == [False]


def test_the_bundesbanks_unknown_days_are_late_and_never_undo_a_release(tmp_path, publishers):
    first, second, third = ({"2004-01": 100.0, "2004-02": value} for value in (101.0, 102.0, 103.0))
    columns = {"40.04.2004": second, "41.04.2004": first, "07.05.2004": third, "41.05.2004": first}
    publishers.bundesbank["M.DE.Y.I.IP1.ACM01.C.I"] = columns
    folder = empty_monitor(tmp_path, OUTPUT | {"source": "bundesbank:BBKRT/M.DE.Y.I.IP1.ACM01.C.I", "delay_days": 70})
    assert not refresh(folder).failed
    days = [date(2004, 4, 29), date(2004, 4, 30), date(2004, 5, 6), date(2004, 5, 7), date.today()]
    assert [held(folder, day).get("2004-02") for day in days] == [None, 102, 102, 103, 103]
    assert refresh(folder).added == 0


@pytest.mark.parametrize(
    "source",
    [
        "oecd:KEI/A.B",
        "oecd:KEI/../A.B.C.D.E",
        "oecd:X/A.B.C.D.E",
        "bundesbank:BBKRT/A?x",
        "ibge:t/1/../v/1",
        "bcb:1/2",
        "ipea:A')",
    ],
)
def test_a_source_is_only_a_code(tmp_path, publishers, source):
    assert refresh(empty_monitor(tmp_path, OUTPUT | {"source": source})).failed
    assert not publishers.requests


@pytest.mark.parametrize(
    ("name", "source", "count", "period", "value"),
    [
        ("oecd_kei_GBR_IRLT.csv", "oecd:KEI/GBR.M.IRLT.PA._Z._Z._Z", 13, "2023-07", 4.4372),
        ("eurostat_une_rt_m_EA21.json", "eurostat:une_rt_m?geo=EA21", 23, "2026-02", 6.4),
        ("alfred_INDPRO_2026-07-17.csv", "alfred:INDPRO", 1290, "1919-02", 4.6585),
        ("alfred_ICSA_2026-07-30.csv", "alfred:ICSA", 715, "1967-01", 209000),
    ],
)
def test_recorded_replies_are_read(tmp_path, publishers, reference, name, source, count, period, value):
    publishers.recorded["/"] = (reference / "replies" / name).read_bytes().decode()
    folder = empty_monitor(tmp_path, OUTPUT | {"source": source})
    assert not refresh(folder).failed
    assert (len(held(folder)), held(folder)[period], refresh(folder).added) == (count, value, 0)


def test_the_oecds_recorded_editions_are_read(tmp_path, publishers, reference):
    publishers.recorded["/"] = (reference / "replies" / "oecd_stes_revisions_JPN_H_EARN.csv").read_bytes().decode()
    folder = empty_monitor(tmp_path, OUTPUT | {"source": "oecd:REVISIONS/JPN.M.H_EARN.IX.C"})
    assert not refresh(folder).failed
    views = [held(folder, day) for day in (date(2019, 1, 31), date(2019, 2, 27), date(2019, 2, 28))]
    assert [(len(view), view["2017-12"]) for view in views] == [(6, 199.82), (6, 199.82), (6, 201.32)]


def test_slovakias_real_editions_keep_their_growth_through_changes_of_unit(tmp_path, publishers, reference):
    table = pd.read_csv(reference / "replies" / "oecd_editions_SVK_gdp.csv.gz", dtype={"edition": str})
    table["time_period"] = table["time_period"].str.replace("-", "")
    editions = {
        name: dict(zip(own["time_period"], own["value"], strict=True)) for name, own in table.groupby("edition")
    }
    publishers.oecd["DF_STES_REVISIONS"] = {
        ("SVK", "Q", "B1GQ_Q", "XDC", "_T", name): v for name, v in editions.items()
    }
    gdp = catalogue.definition_of(catalogue.find("slovakia"))["gdp"]
    folder = empty_monitor(tmp_path, OUTPUT | {"frequency": "quarterly", "source": gdp.source, "delay_days": 50})
    assert (refresh(folder).failed, len(editions) > 250) == ((), True)
    stored = StandingFigures(read_stored_rows(folder).all_rows)
    for name, edition in editions.items():
        figures = stored.on(last_day(parse_period(f"{name[:4]}-{name[4:]}")[0]))
        assert edition.items() <= {(period_name(month, "quarterly"), v) for month, v in figures.items()}, name
        largest = max(abs(math.log(v / figures.get(month - 3, v))) for month, v in figures.items())
        assert largest < 0.25, name  # as in 1991


def test_the_catalogue_asks_only_for_codes_that_the_revisions_database_lists(reference):
    listing = (reference / "replies" / "oecd_stes_revisions_constraint.xml").read_text()
    parts = [set(re.findall(r"Value>(\w+)<", part)) for part in listing.split("<common:KeyValue id=")[1:6]]
    sources = [one.source for economy in catalogue.economies() for one in catalogue.definition_of(economy).series]
    keys = [source.partition("/")[2].split(".") for source in sources if "REVISIONS" in (source or "")]
    assert len(keys) > 200
    assert [key for key in keys if not all(set(c.split("+")) <= p for c, p in zip(key, parts, strict=True))] == []
