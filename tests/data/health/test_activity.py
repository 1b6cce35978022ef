"""A monitor whose target is not activity names no phase, anywhere."""

import pytest

from greenshoots.dashboard.briefing import contents
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import now
from greenshoots.dashboard.watching.events import Rules, Seen, follow
from greenshoots.dashboard.wording import narrative
from greenshoots.data.health import measured_instead
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.model import Monitor

from ...support.commands import run
from ...support.pages import drawn, texts

PRICES = "CPI; HICP; Core PCE; Verbraucherpreisindex; IPCA; GDP deflator; Real house prices; Import prices; 消費者物価"
FINANCE = "Policy rate; Real effective exchange rate; M2; S&P 500; EURUSD"
ACTIVITY = (
    "GDP at market prices; PIB a precios constantes; Retail sales deflated by CPI; Sales at 2015 prices; x7; "
    "Inflation-adjusted income; Unemployment rate; Employment-population ratio; S&P Global PMI"
)


@pytest.mark.parametrize(("names", "what"), [(PRICES, "prices"), (FINANCE, "financial conditions"), (ACTIVITY, "")])
def test_a_targets_name_says_what_it_measures(names, what):
    for name in names.split("; "):
        alone = Definition(format=1, name="Test", series=[Series(id="x", label=name)])
        beside = alone.model_copy(update={"series": [*alone.series, Series(id="output")]})
        assert measured_instead(alone) == measured_instead(beside.model_copy(update={"target": "x"})) == what, name
        assert measured_instead(beside) == ""


def test_no_phase_is_announced_until_the_target_is_said_to_be_activity(economy, tmp_path):
    short = economy.only("output", "jobs").until("2008-03-31").headed(target="output")
    folder = short.with_series("output", label="Consumer prices").write(tmp_path / "prices")
    (finding,) = (one for one in run("check", folder, "--json").json() if one["kind"] == "target")
    assert finding["serious"]
    run("mend", folder, "--accept", "output")
    assert run("status", folder, "--json").json()["phase"] is None
    assert "No phase is named, since consumer prices measures prices" in run("status", folder).out
    headline, state, page = drawn(
        lambda context: (narrative.headline(context), contents.state(context), now.layout(context)),
        Workspace([str(folder)]),
    )
    assert "chance of recession" not in " ".join(texts(page)).lower()
    assert "consumer prices is put at" in headline
    assert state.paragraphs[0].startswith("No phase is named")
    table = Monitor.open(folder).replay("2008-01-01").table
    assert follow(Seen(table.index[0].date(), 0.0, "recession"), table, Rules(), 30)[1] == []
    run("mend", folder, "--activity", "output")
    assert run("status", folder, "--json").json()["phase"] is not None
