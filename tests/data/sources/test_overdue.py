"""Figures that come long after they were due, and a quicker source in other units."""

import math
from datetime import date, timedelta

import pytest

from greenshoots.data.calendar.periods import last_day, parse_period, period_name
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.sources import refresh, writing
from greenshoots.data.store import undo_import
from greenshoots.data.store.stored_rows import read_stored_rows

from ...support.offices import NOW, dollar
from ...support.publishers import publishers as publishers
from ..store.test_imports import OUTPUT
from .test_archives import CONTINUED, KEY, LATEST, assert_one_base, held, history
from .test_refresh import EUROSTAT, empty_monitor

DELAY = timedelta(OUTPUT["delay_days"])
TRADE = OUTPUT | {"source": "oecd:REVISIONS/JPN.M.EX.XDC._T", "latest_source": "oecd:KEI/JPN.M.EX.USD._T.Y._Z"}
DOLLARS, RATE = ("JPN", "M", "EX", "USD", "_T", "Y", "_Z"), ("JPN", "M", "CC", "XDC_USD", "_Z", "_Z", "_Z")


def issue(server, month, figures, key=KEY):
    server.oecd["DF_STES_REVISIONS"][*key, period_name(month).replace("-", "")] = figures


def store(folder, figures, day=""):
    with (folder / "vintages.csv").open("a") as file:
        file.writelines(f"ip,{period},{day},{value}\n" for period, value in figures.items())


def assert_replays(folder, months):
    """Each month appears on its usual day and no sooner, and no day has a jump."""
    for month in months:
        due = last_day(month) + DELAY
        assert [period_name(month) in held(folder, day) for day in (due - timedelta(1), due)] == [False, True]
    for day in {row.vintage for row in read_stored_rows(folder).all_rows}:
        assert_one_base(held(folder, day))


@pytest.mark.parametrize("later_editions", [(), (NOW - 20, NOW - 1)], ids=["no more editions", "rebased editions"])
def test_what_follows_a_stopped_archive_is_in_every_replay_and_stays_there(tmp_path, publishers, later_editions):
    for month in (NOW - 28, NOW - 27, *later_editions):
        issue(publishers, month, history(min(month - 3, NOW - 30), month % 7 + 1, NOW - 70))
    publishers.oecd["DF_KEI"][LATEST] = history(NOW - 2, 37, NOW - 70)
    report = refresh(folder := empty_monitor(tmp_path, CONTINUED))
    assert (report.notices, f"for {period_name(NOW - 29)} to" in report.notes[-1]) == ((), True)
    assert period_name(NOW - 3) not in held(folder, date.today() - timedelta(1))  # it is merely late
    assert refresh(folder).added == 0
    publishers.oecd["DF_KEI"][LATEST][period_name(NOW - 2)] *= 1.01
    assert refresh(folder).added == 1
    undo_import(folder)
    issue(publishers, NOW, history(NOW - 3, 500, NOW - 70))  # the archive goes on after all
    publishers.oecd["DF_KEI"][LATEST] = history(NOW - 2, 37, NOW - 70)
    assert refresh(folder).added
    assert_replays(folder, range(NOW - 29, NOW - 6))


def test_figures_that_an_earlier_version_dated_on_their_download_are_mended(tmp_path, publishers):
    folder, figures = empty_monitor(tmp_path, CONTINUED), history(NOW - 3, 100)
    store(folder, history(NOW - 30, 100), last_day(NOW - 27))
    store(folder, {p: v for p, v in figures.items() if p > period_name(NOW - 30)}, last_day(NOW - 2) + timedelta(9))
    publishers.oecd["DF_KEI"][LATEST] = figures
    assert [bool(refresh(folder).added) for _ in range(2)] == [True, False]
    assert_replays(folder, range(NOW - 29, NOW - 7))


def test_a_long_pause_between_refreshes_leaves_no_hole_whatever_the_source(tmp_path, publishers):
    folder = empty_monitor(tmp_path, OUTPUT | {"source": EUROSTAT})
    store(folder, history(NOW - 20, 100), last_day(NOW - 20) + DELAY)
    publishers.eurostat["sts"] = history(NOW - 2, 80)  # rebased meanwhile
    assert refresh(folder).notices == ()
    assert_replays(folder, range(NOW - 19, NOW - 6))
    vintages = read_dataset(folder).vintages
    assert [vintages.basis(last_day(month), ["ip"]) for month in (NOW - 19, NOW - 18)] == ["true vintages", "mixed"]
    assert held(folder) == history(NOW - 2, 80)


def test_a_figure_that_is_known_to_have_been_late_keeps_its_true_day(tmp_path, publishers):
    folder = empty_monitor(tmp_path, OUTPUT | {"source": EUROSTAT})
    store(folder, history(NOW - 9, 100), last_day(NOW - 2) + timedelta(9))
    publishers.eurostat["sts"] = history(NOW - 8, 100)
    assert refresh(folder).added == 1
    assert period_name(NOW - 8) not in held(folder, date.today() - timedelta(1))


def test_a_refresh_plans_again_if_another_writer_has_come_first(tmp_path, publishers, monkeypatch):
    folder, publishers.eurostat["sts"] = empty_monitor(tmp_path, OUTPUT | {"source": EUROSTAT}), history(NOW - 2, 1)
    monkeypatch.setattr(writing, "editable", lambda same: store(same, history(NOW - 3, 1)) or same)
    assert (refresh(folder).added, held(folder)) == (1, history(NOW - 2, 1))


@pytest.fixture
def in_dollars(publishers):
    issue(publishers, NOW - 1, history(NOW - 5, 100), ("JPN", "M", "EX", "XDC", "_T"))
    publishers.oecd["DF_KEI"][DOLLARS] = figures = {p: v / dollar(p) for p, v in history(NOW - 2, 3).items()}
    publishers.oecd["DF_KEI"][RATE] = {period: dollar(period) for period in history(NOW - 3, 1)}
    return figures


@pytest.mark.usefixtures("in_dollars")
def test_dollars_join_a_history_in_national_currency_only_at_their_months_rate(tmp_path, publishers):
    assert refresh(folder := empty_monitor(tmp_path, TRADE)).notices == ()
    assert (held(folder), len(publishers.requests)) == (pytest.approx(history(NOW - 3, 100)), 2)


@pytest.mark.usefixtures("in_dollars")
def test_without_a_rate_dollars_are_left_out_with_a_warning(tmp_path, publishers):
    del publishers.oecd["DF_KEI"][RATE]
    assert "is in another currency" in refresh(folder := empty_monitor(tmp_path, TRADE)).notices[0]
    assert held(folder) == history(NOW - 5, 100)


def test_a_history_that_came_in_dollars_goes_on_in_dollars(tmp_path, publishers, in_dollars):
    publishers.oecd["DF_STES_REVISIONS"].clear()
    store(folder := empty_monitor(tmp_path, TRADE), dict(list(in_dollars.items())[:-2]))
    refresh(folder)
    assert held(folder) == pytest.approx(in_dollars)


def test_a_quicker_source_that_moves_otherwise_is_not_linked(tmp_path, publishers):
    issue(publishers, NOW - 1, history(NOW - 5, 100))
    rates = {period: 5 + math.sin(parse_period(period)[0]) for period in history(NOW - 2, 1)}
    publishers.oecd["DF_KEI"][LATEST] = rates
    assert "seems to be in other units" in refresh(folder := empty_monitor(tmp_path, CONTINUED)).notices[0]
    assert held(folder) == history(NOW - 5, 100)
