"""Pages and commands show a figure after a gap as a change over that many months."""

import pytest

from greenshoots.dashboard.charts.indicators import indicator_chart
from greenshoots.dashboard.charts.now import gdp_chart
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import indicators, news, typed_release, what_if

from ...support.commands import run
from ...support.pages import drawn, texts

DAY = "2008-06-15"


@pytest.fixture(scope="module")
def folder(economy, tmp_path_factory):
    """Output has no March. GDP is a level, and has no last quarter of 2007."""
    rows = economy.rows.copy()
    is_gdp = rows["series"] == "gdp"
    rows.loc[is_gdp, "value"] = 100 * (1 + rows["value"][is_gdp] / 100).cumprod()
    changed = type(economy)(economy.head, economy.series, rows).with_series("gdp", transform="growth")
    changed = changed.only("gdp", "output", "jobs", "sales", "mood").with_series("output", leave_out=["2008-03"])
    return changed.without("gdp", "2007Q4").until(DAY).write(tmp_path_factory.mktemp("gaps") / "gappy")


@pytest.fixture(scope="module")
def workspace(folder):
    return Workspace([folder])


def shown(page, workspace, search):
    return " | ".join(texts(drawn(page.layout, workspace, search)))


def test_the_news_says_how_many_months(folder, workspace):
    arguments = ("news", folder, "--from", "2008-06-05", "--to", DAY)
    found = {
        row["series"]: row for row in run(*arguments, "--json").json()["contributions"] if row["kind"] == "release"
    }
    assert {name: (found[name]["months"], found[name]["unit"]) for name in ("output", "gdp")} == {
        "output": (2, "% over 2 months"),
        "gdp": (6, "% over 6 months"),
    }
    assert found["jobs"]["months"] == 1
    assert "% over 2 months, against" in run(*arguments).out
    assert "Apr 2008, over 2 months" in shown(news, workspace, f"day={DAY}&since=2008-06-05")


def test_tables_and_charts_neither_hide_nor_shorten_it(workspace):
    assert "over 2 months" in texts(drawn(indicators._ragged_edge, workspace, f"day={DAY}"))
    chart = drawn(indicator_chart, workspace, f"day={DAY}&item=output")
    assert "% over 2 months in Apr 2008" in chart.subtitle
    assert chart.numbers["Months covered"].iloc[-1] == 2
    kinds = drawn(gdp_chart, workspace, f"day={DAY}").numbers["kind"]
    assert kinds["2007Q3":"2008Q2"].tolist() == ["published", *["average of a change over 6 months"] * 2, "nowcast"]


def test_a_slider_covers_the_months_to_the_next_release(workspace):
    assert "Apr 2008, over 2 months, due" in shown(what_if, workspace, "day=2008-06-05&published.output=-3")
    assert "Apr 2008, over 2 months" in shown(what_if, workspace, "day=2008-06-05&tab=paths&focus=output&path=repeat:6")
    assert "% over 2 months" in shown(what_if, workspace, "day=2008-06-05&tab=inverse&months=2")
    assert " over 2 months | " in shown(what_if, workspace, f"day={DAY}&set.output@2008-05..2008-06=-3")
    assert "ignores Output for 2008-04" in shown(what_if, workspace, "day=2008-06-05&set.output=-3&model=linear")


def test_a_typed_headline_after_a_gap_builds_on_the_last_figure(economy, workspace):
    april = economy.until(DAY).rows.query("series == 'output' and period == '2008-04'")["value"].iloc[-1]
    typed = "typed_series=output&typed_period=2008-06&typed_headline=-50&vintage=2008-08-10"
    page = " | ".join(texts(drawn(typed_release.card, workspace, typed)))
    assert "a change over 2 months" in page
    assert f"{april / 2:.10g}" in page
