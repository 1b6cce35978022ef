"""The What-if page without a browser: its links, its tabs under any model, and awkward monitors."""

import threading

import pytest

from greenshoots.dashboard.context.assumptions import entry_for, named, of_series
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import what_if
from greenshoots.dashboard.wording.scenarios import odds, verdict
from greenshoots.data.support.errors import MonitorError
from greenshoots.model import Day

from ...support.pages import drawn, texts

DAY = "day=2010-08-20"
TABS = ["next", "paths", "inverse", "compare"]


@pytest.fixture(scope="module")
def workspace(economy_folder):
    return Workspace([economy_folder])


def supposed(workspace, search):
    return drawn(lambda context: context.results.scenario(context.scenario).values, workspace, f"{DAY}&{search}")


def test_entries_become_figures(workspace):
    assert supposed(workspace, "set.jobs=1__3&set.gone=1") == {"jobs": 1, "jobs@2010-10": 3}
    assert supposed(workspace, "set.jobs=1&published.jobs@2010-08=2") == {"jobs": 2}
    view = View("").changed(entry_for("gdp", {"2009Q4": 1.5, "2010Q2": -2e-07}))
    assert supposed(workspace, view.search()[1:]) == {"gdp@2009Q4": 1.5, "gdp": -2e-07}
    assert of_series(view.changed({"set.gdp": "1", "set.gdp2": "1"}), "gdp") == ["published.gdp@2009Q4", "set.gdp"]


@pytest.mark.parametrize("search", ["set.jobs=_", "published.jobs=1,5", "set.jobs@soon=1", "path=%3Cb%3E"])
def test_a_bad_entry_is_a_mistake(workspace, search):
    with pytest.raises(MonitorError):
        supposed(workspace, search)


def test_a_moving_slider_does_not_wait_for_a_new_curve(economy_folder, monkeypatch):
    fresh, traced, response = Workspace([economy_folder]), threading.Event(), Day.response
    monkeypatch.setattr(Day, "response", lambda *given, **named: traced.wait(60) and response(*given, **named))
    search = f"{DAY}&set.jobs=-0.4&linear=off"
    early = drawn(lambda context: what_if.redraw(context, moving=True), fresh, search)
    traced.set()
    settled = drawn(what_if.redraw, fresh, search)
    assert early["texts"]["scenario-probability"] == settled["texts"]["scenario-probability"]
    assert set(settled["figures"]) - set(early["figures"]) == {"response-graph", "gdp-response-graph"}


def test_a_named_scenario_holds_nothing_but_figures():
    view = View("").changed({"scenario.A": "set.jobs=1&economy=other&scenario.B=x"})
    assert {name: one.query for name, one in named(view).items()} == {"A": (("set.jobs", "1"),)}


@pytest.mark.parametrize("tab", TABS)
@pytest.mark.parametrize("model", ["switching", "linear", "univariate", "leading"])
def test_every_tab_draws_a_mixed_scenario(workspace, tab, model):
    search = (
        f"{DAY}&tab={tab}&model={model}&path=repeat:2&set.shares=-3&set.output=1e5&scenario.Revised=set.jobs@2010-01=-1"
    )
    shown = " ".join(texts(drawn(what_if.layout, workspace, search)))
    assert "Compare (1)" in shown
    assert "nan" not in shown.lower().split()


@pytest.mark.parametrize("tab", TABS[:3])
def test_a_headline_with_no_base_spoils_only_its_own_series(economy, tmp_path, tab):
    folder = economy.with_series("output", headline="annual", leave_out=["2009-07"]).until("2010-08-20").write(tmp_path)
    shown = " ".join(texts(drawn(what_if.layout, Workspace([folder]), f"tab={tab}&focus=output&across=output")))
    assert "rests on a period" in shown or "cannot be varied" in shown
    assert {"next": "Jobs", "paths": "The chance of recession", "inverse": "would signal recession"}[tab] in shown


@pytest.mark.parametrize(
    ("chance", "word", "start"),
    [
        (0.9, "Ordinary", "Most"),
        (0.081, "Plausible", "1 in 12 "),
        (0.0042, "Rare", "1 in 200 "),
        (0, "Extreme", "Under"),
    ],
)
def test_a_chance_in_words(chance, word, start):
    assert (verdict(chance), odds(chance).startswith(start)) == (word, True)
