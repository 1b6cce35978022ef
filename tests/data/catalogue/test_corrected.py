"""The entries that differ from the usual, against what the OECD holds; and monitors made before they were corrected."""

from datetime import date

import pytest

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import adding as page
from greenshoots.dashboard.pages import refreshing
from greenshoots.data import catalogue
from greenshoots.data.calendar.periods import parse_period
from greenshoots.data.catalogue import adding
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.model import Monitor
from greenshoots.model.world.entry import Entry, Recipe

from ...support.commands import run
from ...support.offices import NOW, stock
from ...support.pages import drawn, eventually, texts
from ...support.publishers import publishers as publishers
from .test_adding import JAPAN, assert_true_to_the_source, files

CHINA = catalogue.find("china")
FIRST, IN_2019, IN_2020 = (parse_period(month)[0] for month in ("2007-01", "2019-12", "2020-07"))
RECENT = {"editions": [NOW - 2, NOW - 1], "first": NOW - 110}


@pytest.mark.parametrize(("name", "editions"), [("china", [IN_2019, IN_2020]), ("india", [FIRST + 55, IN_2019])])
def test_growth_is_sound_and_a_replay_sees_2020(publishers, name, editions):
    economy = catalogue.find(name)
    stock(publishers, [economy], [*editions, NOW - 1], FIRST, lockdown=20)
    added = run("add", name)
    assert (added.code, "Warning" in added.err) == (0, False), added.err
    assert_true_to_the_source(economy, [date(2020, 7, 31), date.today()], lockdown=20)
    monitor = Monitor.open(name)
    before, after = monitor.as_of("2020-01-31"), monitor.as_of("2020-07-31")
    assert after.data["ip"]["2020-04"] < -10
    assert (before.latest_probability < 0.2, after.history["smoothed"]["2020-04"] > 0.8) == (True, True)
    assert after.basis == "mixed"


def test_the_lunar_new_year_makes_no_slump_in_china(publishers):
    stock(publishers, [CHINA], [NOW - 1], FIRST)
    early = {2006, 2009, 2012, 2014, 2017, 2020, 2022, 2023, 2025, 2028}  # it fell by 1 February
    figures = next(own for key, own in publishers.oecd["DF_STES_REVISIONS"].items() if key[2] == "PRVM")
    for period in [one for one in figures if one[5:] in ("01", "02")]:
        shift = (int(period[:4]) in early) - (int(period[:4]) - 1 in early)
        figures[period] += 10 * shift * (-1 if period[5:] == "01" else 1)
    publishers.oecd["DF_KEI"]["CHN", "M", "PRVM", "IX", "BTE", "Y", "_Z"] = figures
    report = catalogue.add(CHINA)
    growth = read_dataset(report.folder).vintages.as_of(date.today()).frame()["ip"]["2014":"2021"]
    assert (report.doubts, growth.diff().abs().max() < 10) == ("", True), growth.diff().abs().max()


def test_no_entry_asks_for_what_the_oecd_is_known_to_lack_or_waits_for_what_has_ended(publishers):
    economies = [catalogue.find(name) for name in ("AU", "CL", "CN", "ID", "ZA", "CH")]
    stock(publishers, economies, **RECENT)
    for _, report in catalogue.add_each(economies):
        assert (report.notices, report.doubts, catalogue.outdated(report.folder)) == ((), "", None)
        assert not any(said in note for note in report.notes for said in ("skipped", "alone"))


def add_as_before(economy, monkeypatch):
    """With the usual settings and sources, and no edition."""
    quarterly = {name: {"frequency": "quarterly"} for name in ("ip", "unemployment") if economy.id == "switzerland"}
    usual = economy.model_copy(update={"series": quarterly, "lacks": (), "chronology": ()})
    with monkeypatch.context() as patch:
        patch.setattr(adding, "stamp", str)
        return catalogue.add(usual).folder


def test_an_earlier_china_is_told_held_out_and_mended_by_adding_it_again(publishers, monkeypatch):
    stock(publishers, [CHINA], **RECENT)
    folder = add_as_before(CHINA, monkeypatch)
    run("mend", "china", "--delay", "imports=20")
    assert "Run add china, which mends it" in run("refresh", "china").err
    assert "Add China again on the World page" in "".join(texts(drawn(refreshing.card, Workspace(), "?economy=china")))
    assert "Run add china" in Entry("china", folder, Recipe()).identity().misread
    rows = files(CHINA)[1]
    mended = run("add", "china")
    assert ("corrected China" in mended.err, "Warning" in mended.err) == (True, False), mended.err
    definition = read_dataset(folder).definition
    assert (definition.target, definition["imports"].delay_days, files(CHINA)[1].startswith(rows)) == ("gdp", 20, True)
    assert_true_to_the_source(CHINA)
    assert catalogue.outdated(folder) is None


@pytest.mark.parametrize("name", ["chile", "indonesia", "portugal", "south-africa", "switzerland"])
def test_an_earlier_monitor_becomes_what_add_makes_now(publishers, monkeypatch, name):
    economy = catalogue.find(name)
    stock(publishers, [economy], [NOW - 1], NOW - (110 if name == "chile" else 20))
    folder = add_as_before(economy, monkeypatch)
    assert not catalogue.outdated(folder).misleads
    assert not catalogue.add(economy).failed
    mine, theirs = read_dataset(folder).definition, catalogue.definition_of(economy)
    assert (mine.chronology, [mine[one.id] for one in theirs.series]) == (theirs.chronology, theirs.series)


def test_add_says_that_a_serious_finding_keeps_a_monitor_out_of_the_index(publishers):
    stock(publishers, [JAPAN, CHINA], **RECENT)
    production = publishers.oecd["DF_KEI"]["JPN", "M", "PRVM", "IX", "BTE", "Y", "_Z"]
    production[max(production)] /= 10
    [warning] = [line for line in run("add", "japan", "china").err.splitlines() if "World index" in line]
    assert all(said in warning for said in ("japan: The health check", "10 times", "mend japan --accept"))
    context = PageContext(Workspace(), View("world"))
    following = context.with_view(context.view.changed(page.start(context, {"addition": "japan"}).changes))
    assert eventually(lambda: "Look at the findings" in texts(page.progress(following)))
