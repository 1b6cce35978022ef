"""The Variants part of the Models page."""

import base64
import io

import pandas as pd
import pytest

from greenshoots.dashboard.charts.variants import variant_chart
from greenshoots.dashboard.context.uploads import keep_upload
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import indicators, models
from greenshoots.dashboard.server.app import create_app
from greenshoots.dashboard.wording.formats import percent, period_label
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.support.folders import saved_folder

from ...data.store.test_weeks import files
from ...support.cycles import Cycle
from ...support.pages import drawn, texts
from .test_data import Screen


@pytest.fixture
def cycle():
    return Cycle(3, years=9)


@pytest.fixture
def land(cycle, new_home, tmp_path):
    new_home()
    return cycle.economy({"output": cycle.indicator(0.4), "jobs": cycle.indicator(0.8)}).write(tmp_path / "land")


def shown(screen):
    return " ".join(texts(models.layout(screen.context)))


def test_a_draft_is_made_changed_drawn_and_discarded_without_touching_the_monitor(land):
    before, screen = files(land), Screen(Workspace([str(land)]), "variants=on", models.PAGE)
    screen.press("Make a draft", draft_name="No jobs")
    assert "No jobs is the same as the monitor so far" in shown(screen)
    screen.press("Leave it out", draft_series="jobs")
    assert "Jobs: dropped. Both rest on SIMULATED data." in shown(screen)
    chart = variant_chart(screen.context)
    month = chart.numbers.diff(axis=1).iloc[:, 1].abs().idxmax()
    own, theirs = map(percent, chart.numbers.loc[month])
    assert chart.title == f"They differ most in {period_label(month)}: {own} as it is, against {theirs}"
    client = create_app(screen.workspace).server.test_client()
    while (reply := client.get("/chart/variant.csv?draft=no-jobs&day=2023-06-30")).status_code == 503:
        pass
    earlier = pd.read_csv(io.BytesIO(reply.data), index_col=0)
    assert (earlier.index[-1], "SIMULATED" in earlier["source"].iloc[0]) == ("2023-06", True)
    assert earlier["The draft"].to_numpy() == pytest.approx(chart.numbers["The draft"][:"2023-06"], abs=1e-4)
    screen.press("Discard the draft")
    assert "No jobs" not in shown(screen)
    assert files(land) == before


def test_any_candidate_can_be_tried_and_one_that_the_monitor_has_is_named(land, cycle):
    economy = cycle.economy({"early_bird": cycle.factor})
    own = read_definition(land / "monitor.toml")
    rows = (land / "vintages.csv").read_text().replace("jobs,", "payrolls,")
    early = economy.rows.query("series == 'early_bird'").assign(value=lambda table: table["value"].shift(-5)).dropna()
    key = keep_upload(
        "," + base64.b64encode((rows + early.to_csv(index=False, header=False)).encode()).decode(), "x.csv"
    )
    workspace = Workspace([str(land)])
    assert "payrolls (jobs)" in " ".join(texts(drawn(indicators.layout, workspace, f"candidates_file={key}")))
    screen = Screen(workspace, f"candidates_file={key}", models.PAGE)
    assert "as a leading series, which moves only the outlook" in screen.press("Try")
    screen = Screen(workspace, f"candidates_file={key}&draft=with-early-bird", models.PAGE)
    assert "The same as the monitor’s jobs" in screen.press("Add it to the draft", candidate="payrolls")
    added = read_definition(saved_folder() / "with-early-bird" / "monitor.toml").series[len(own.series) :]
    assert [one.id for one in added] == ["early_bird", "payrolls"]
    assert read_definition(land / "monitor.toml") == own


def test_a_column_that_cannot_be_read_is_named_and_the_others_are_offered(land, cycle, tmp_path):
    lines = cycle.wide_file(tmp_path / "wide.csv", good=1, useless=1).read_text().splitlines()
    lines[40] += "oops"
    key = keep_upload("," + base64.b64encode("\n".join(lines).encode()).decode(), "wide.csv")
    said = shown(Screen(Workspace([str(land)]), f"candidates_file={key}", models.PAGE))
    assert all(words in said for words in ("1 candidate in wide.csv", "oops"))
