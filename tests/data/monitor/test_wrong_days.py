"""Publication days that have not come, and as-of days long after the data."""

from datetime import date, timedelta

import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.sources import refresh
from greenshoots.data.store import apply_import, forecasts
from greenshoots.data.support.errors import MonitorError

from ...support.commands import run
from ...support.publishers import publishers as publishers
from ..store.test_imports import LEVELS, pseudo_monitor, table, view

MISTYPED = "ip,2010-01,2062-09-16,133\n"


def test_a_future_vintage_is_refused_wherever_it_enters(tmp_path, publishers):
    folder, file = pseudo_monitor(tmp_path / "test", source="ecb:RTD/M.A"), tmp_path / "release.csv"
    before = (folder / "vintages.csv").read_text()
    file.write_text(before + MISTYPED)
    for command in (("import", folder, file), ("import", folder, file, "--dry-run"), ("new", tmp_path / "new", file)):
        outcome = run(*command)
        assert (outcome.code, "2010-01 is dated 2062-09-16, which is in the future" in outcome.err) == (2, True)
    publishers.ecb = [(period, value, "2010-01-13") for period, value in LEVELS.items()] + [
        ("2010-01", 133, "2062-09-16")
    ]
    assert "future" in refresh(folder).failed[0].error
    with pytest.raises(MonitorError, match="future"):
        forecasts.keep_forecasts(
            folder, forecasts.read_forecasts(b"published,quarter,Staff\n2062-08-15,2008Q3,1\n", "a.csv")
        )
    assert ((folder / "vintages.csv").read_text(), (tmp_path / "new").exists()) == (before, False)
    assert not apply_import(folder, table({"2010-01": 133}, str(date.today() + timedelta(days=1)))).empty  # in Tokyo


def test_a_stored_one_opens_whole_with_a_finding_and_is_not_the_last_day(tmp_path):
    folder = pseudo_monitor(tmp_path / "test")
    with (folder / "vintages.csv").open("a") as file:
        file.write(MISTYPED)
    dataset = read_dataset(folder)
    assert (dataset.vintages.days[-1], view(folder)["2010-01"]) == (date(2010, 1, 15), 133)
    assert "2062-09-16" in dataset.notices[0]
    assert [(one["kind"], one["period"]) for one in run("check", folder, "--json").json()] == [("future", "2010-01")]
    assert run("check", folder, "--json", "--as-of", "2009-12-31").json() == []


def test_a_stored_one_holds_up_no_refresh(tmp_path, publishers):
    folder, day = pseudo_monitor(tmp_path / "test"), str(date.today() - timedelta(days=10))
    with (folder / "vintages.csv").open("a") as file:
        file.write(MISTYPED)
    publishers.fred["INDPRO"] = [(f"{period}-01", day, value) for period, value in LEVELS.items()]
    publishers.fred["INDPRO"].append(("2010-01-01", day, 133.5))
    refresh(folder)
    assert view(folder, str(date.today()))["2010-01"] == 133.5


@pytest.mark.parametrize("command", ["status", "news", "what-if", "fit", "score"])
def test_a_day_far_past_the_data_warns_in_json_too(economy_folder, command):
    last = read_dataset(economy_folder).vintages.days[-1]
    for days, warns in ((60, False), (400, True)):
        outcome = run(command, economy_folder, "--as-of", last + timedelta(days=days), "--model", "linear", "--json")
        said = (" ".join(outcome.json()["warnings"]), outcome.err)
        assert [f"days after the last release, of {last}" in text for text in said] == [warns, warns]
