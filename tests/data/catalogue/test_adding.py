from datetime import date, timedelta

import numpy as np
import pytest

from greenshoots.data import catalogue
from greenshoots.data.calendar.periods import last_day, parse_period, period_name
from greenshoots.data.monitor.dataset import assemble, read_dataset
from greenshoots.data.monitor.transforms import apply_transform
from greenshoots.data.sources import refresh
from greenshoots.data.store.stored_rows import read_stored_rows
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED, known_monitors
from greenshoots.model import Monitor

from ...support.commands import run
from ...support.offices import NOW, publish, stock, stock_bundled, truth
from ...support.publishers import publishers as publishers

UNBUNDLED = [economy for economy in catalogue.economies() if not economy.bundled]
JAPAN, GERMANY, SPAIN = map(catalogue.find, ("japan", "germany", "spain"))
EDITIONS = [parse_period(month)[0] for month in ("1999-02", "2008-12", "2009-12", "2010-01", "2020-06")] + [NOW - 1]
SHORT = {"editions": [NOW - 14, NOW - 1], "first": NOW - 40}


def files(economy):
    return [(catalogue.folder_of(economy) / name).read_text() for name in ("monitor.toml", "vintages.csv")]


def oecd_requests(server):
    return [path for path in server.requests if "OECD" in path]


def assert_true_to_the_source(economy, days=None, lockdown=0):
    """On every day, each series has the changes of the true figures: no base or unit shows as a jump."""
    stored = read_stored_rows(catalogue.folder_of(economy))
    unadjusted = [one.unadjusted for one in stored.definition.series]
    dataset = assemble(stored.definition.model_copy(update={"series": unadjusted}), stored.all_rows)
    for day in days or dataset.vintages.days[-1:]:
        panel = dataset.vintages.as_of(day)
        for series in dataset.definition.series:
            figures, seen = truth(economy.id, series, lockdown=lockdown), panel.column(series.id)
            levels = np.array([figures.get(panel.start + k, np.nan) for k in range(-12, len(seen))])
            true = apply_transform(levels, series.transform, series.frequency)[12:]
            gaps = (seen - (100 * np.expm1(true / 100) if series.given_as else true))[~np.isnan(seen)]
            assert np.abs(gaps).max(initial=0) < 0.13, (series.id, day)  # a provisional figure is 0.1% out
    for series in dataset.definition.series:
        assert series.accepted or dataset.vintages.published(date.max).last_month(series.id) >= NOW - 3 - series.step


def test_the_whole_catalogue_is_added_within_the_hour_and_a_second_refresh_adds_nothing(publishers):
    stock(publishers, UNBUNDLED, **SHORT)
    names = [economy.id for economy in UNBUNDLED]
    added = run("add", *names)
    doubted = added.err.count("health check doubts")  # in three years, noise can look like seasons
    assert (added.code, added.err.count("Warning"), doubted < 3) == (0, doubted, True), added.err
    assert (publishers.refused, publishers.clock < 600) == (0, True)
    assert len(oecd_requests(publishers)) <= 45
    for economy in UNBUNDLED:
        assert_true_to_the_source(economy)
    publishers.requests.clear()
    again = run("refresh", *names)
    assert (again.code, again.out.count("Nothing was added")) == (0, len(names))
    assert len(oecd_requests(publishers)) <= 4
    # Australia's retail sales had ended before these editions, so none of them has left a row.
    editions = [path for path in publishers.requests if "REVISIONS" in path and "/AUS.Q.TOVM." not in path]
    assert all(period_name(NOW).replace("-", "") in path for path in editions)


def test_rebased_editions_make_a_monitor_that_sees_its_recessions(publishers):
    stock(publishers, [JAPAN], EDITIONS)
    steps = []
    report = catalogue.add("JP", progress=lambda *step: steps.append(step))
    assert (report.failed, report.notices, steps[-1], len(publishers.requests)) == ((), (), (6, 6), 2)
    assert_true_to_the_source(JAPAN, [last_day(month) for month in EDITIONS] + [date(1998, 1, 1), date.today()])
    monitor = Monitor.open("japan")
    assert monitor.as_of("2008-12-31").latest_probability > 0.8 > 0.2 > monitor.as_of().latest_probability


def test_an_edition_counts_from_its_months_end_and_newer_figures_from_today(publishers):
    stock(publishers, [SPAIN], [NOW - 3, NOW - 1], NOW - 40)
    vintages = read_dataset(catalogue.add(SPAIN).folder).vintages
    days = [last_day(NOW - 1) - timedelta(1), last_day(NOW - 1), date.today()]
    assert [vintages.published(day).last_month("ip") for day in days] == [NOW - 6, NOW - 4, NOW - 2]
    assert any("sts_inpr_m" in path and "geo=ES" in path for path in publishers.requests)


def test_germany_has_true_release_days(publishers):
    stock(publishers, [GERMANY], **SHORT)
    vintages = read_dataset(catalogue.add(GERMANY).folder).vintages
    assert vintages.last_release(["gdp", "ip"], date.today()) == last_day(NOW - 2) + timedelta(1)


def test_what_a_publisher_lacks_is_skipped_and_not_asked_for_again(publishers):
    stock(publishers, [JAPAN], **SHORT)
    gone = {"DF_STES_REVISIONS": ("TOVM", "B1GQ_Q"), "DF_KEI": ("TOVM", "UNEMP")}
    for flow, measures in gone.items():
        publishers.oecd[flow] = {key: one for key, one in publishers.oecd[flow].items() if key[2] not in measures}
    added = run("add", "japan")
    assert (added.code, "Note: Retail sales is skipped" in added.err) == (0, True)
    definition = read_dataset(catalogue.folder_of(JAPAN)).definition
    assert [one.id for one in definition.series] == ["gdp", "ip", "unemployment", "imports", "exports"]
    assert ("KEI" in definition["gdp"].source, definition["unemployment"].latest_source) == (True, None)
    assert_true_to_the_source(JAPAN)
    again = run("refresh", "japan")
    assert (again.code, "Nothing was added" in again.out, "TOVM" in publishers.requests[-1]) == (0, True, False)


def test_a_monitor_that_an_outage_left_thin_is_completed_and_what_is_lacking_is_then_skipped(publishers):
    stock(publishers, [SPAIN], **SHORT)
    for flow, series in publishers.oecd.items():
        publishers.oecd[flow] = {key: figures for key, figures in series.items() if key[2] != "EX"}
    publishers.faults = [429] * 4
    assert [one.id for one in catalogue.add(SPAIN).series if not one.error] == ["esi"]
    assert [one.id for one in refresh(catalogue.folder_of(SPAIN)).failed] == ["exports"]
    again = catalogue.add(SPAIN)
    assert (again.added, again.failed, "Exports of goods, by value is skipped" in again.notes[0]) == (0, (), True)
    assert_true_to_the_source(SPAIN)


@pytest.mark.parametrize("stop", ["Ctrl-C", "outage"])
def test_an_interrupted_add_resumes_to_the_same_files(publishers, new_home, stop):
    three = [JAPAN, SPAIN, catalogue.find("canada")]
    stock(publishers, three, **SHORT)
    assert not any(report.failed for _, report in catalogue.add_each(three))
    whole = [files(economy) for economy in three]
    new_home()
    publishers.clock += 3600

    def progress(done, _):
        if done == 8 and stop == "Ctrl-C":
            raise KeyboardInterrupt
        if done == 6:
            publishers.faults = [503] * 40 * (stop == "outage")

    if stop == "Ctrl-C":
        with pytest.raises(KeyboardInterrupt):
            list(catalogue.add_each(three, progress=progress))
    else:
        assert isinstance(list(catalogue.add_each(three, progress=progress))[-1][1], MonitorError)
    assert files(JAPAN) == whole[0]
    assert {path.name for path in catalogue.folder_of(JAPAN).parent.iterdir()} == {"japan"}  # and no empty monitor
    assert run("import", "japan", "--undo").code == 2  # which would empty it
    publishers.faults, publishers.requests = [], []
    assert run("add", "japan", "spain", "canada").code == 0
    assert [files(economy) for economy in three] == whole
    assert not any("JPN" in path and ".?" in path for path in publishers.requests)  # not every edition again


def test_separate_commands_share_the_hourly_allowance_and_wait_for_it(publishers):
    stock(publishers, [JAPAN], [NOW - 1], NOW - 20)
    folder = catalogue.add(JAPAN).folder
    failed = next(filter(None, (refresh(folder).failed for _ in range(60))))
    assert "used up. Try again after" in failed[0].error  # a page does not wait
    assert (len(publishers.requests), publishers.clock < 600) == (60, True)
    waited = run("refresh", "japan")
    assert (waited.code, "waits until" in waited.err, publishers.refused) == (0, True, 0)
    assert 3600 < publishers.clock < 3900


def test_nothing_is_left_where_nothing_comes(publishers):
    publishers.faults = [429] * 4
    failed = run("add", "japan")
    assert (failed.code, "limiting requests" in failed.err, len(publishers.requests)) == (3, True, 4)
    assert "japan" not in known_monitors()


def test_a_monitor_of_the_users_own_is_never_overwritten(economy):
    economy.write(catalogue.folder_of(JAPAN))
    before = files(JAPAN)
    refused = run("add", "japan")
    assert (refused.code, "left alone" in refused.err, files(JAPAN)) == (2, True, before)


@pytest.mark.parametrize("arguments", [[], ["japan", "--all"], ["japan", "atlantis"], ["japan", "--json"]])
def test_a_mistake_downloads_nothing(publishers, arguments):
    assert (run("add", *arguments).code, publishers.requests) == (2, [])


def test_the_list_has_every_economy_with_its_series():
    listed = {entry["id"]: entry for entry in run("add", "--list", "--json").json()}
    assert len(listed) == len(catalogue.economies())
    assert (listed["us"]["added"], listed["japan"]["added"], listed["japan"]["weight"]) == (True, False, 3.5)
    assert "geo=EL" in listed["greece"]["series"][0]["latest_source"]
    assert "Slovenia" in run("add", "--list", "slov").out


def test_brazil_gets_one_more_period_of_each_series(publishers):
    brazil = catalogue.find("brazil")
    stock_bundled(publishers, brazil)
    publishers.brazil["4189"] |= {period_name(NOW): 1.0}  # the month so far
    publishers.brazil["8888"]["1990-01"] = "..."
    before = read_dataset(BUNDLED / "brazil")
    due = [one for one in before.definition.series if before.vintages.published(date.max).last_month(one.id) + 1 < NOW]
    report = catalogue.add(brazil)
    assert (report.failed, {one.id: one.added for one in report.series}) == ((), {one.id: 1 for one in due})
    assert catalogue.add(brazil).added == 0


def test_refresh_takes_every_monitor_and_a_broken_one_stops_no_other(publishers, economy, monkeypatch):
    monkeypatch.setattr("greenshoots.data.support.folders.BUNDLED", BUNDLED / "none")
    stock(publishers, [JAPAN, SPAIN], **SHORT)
    run("add", "japan", "spain")
    economy.write(catalogue.folder_of(JAPAN).with_name("no-sources"))
    (catalogue.folder_of(JAPAN) / "vintages.csv").write_text("not,a,table\n")
    esi = catalogue.definition_of(SPAIN)["esi"]
    publish(publishers, esi.source, esi, {month + 1: v for month, v in truth("spain", esi, NOW - 41).items()}, ())
    outcome = run("refresh")
    assert (outcome.code, "Error: japan was not updated" in outcome.err) == (3, True)
    assert outcome.out.startswith("spain: Added")
    assert "no-sources" not in outcome.out + outcome.err
