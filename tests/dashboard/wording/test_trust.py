import threading
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pptx import Presentation
from pypdf import PdfReader
from scipy.stats import spearmanr

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.wording.trust import trust
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.support.progress import listener
from greenshoots.model import Monitor
from greenshoots.model.evaluation.trust import factor_correlation

from ...support.commands import run
from ...support.pages import drawn

WRONG_DATES = [["2007-02", "2007-10"], ["2009-09", "2010-02"], ["2010-06", "2010-12"]]


def trust_in(economy, folder, search=""):
    return drawn(trust, Workspace([economy.write(folder)]), search)


def with_unrelated_gdp(economy):

    rows = economy.only("gdp", "output", "jobs", "sales").rows.copy()
    gdp = rows["series"] == "gdp"
    rows.loc[gdp, "value"] = np.random.default_rng(1).normal(size=gdp.sum()).round(3)
    return replace(economy.only("gdp", "output", "jobs", "sales"), rows=rows)


def test_the_record_is_the_headline_s_at_month_ends_by_the_dates_known_on_the_day(economy, economy_folder, tmp_path):
    monitor = Monitor.open(economy_folder)
    days = [monitor.as_of(day) for day in pd.date_range("2007-01-31", "2012-03-01", freq="ME")]
    # On 1 March 2012 the peak of March 2011 is not yet known, and the months until then are settled.
    days = [day for day in days if day.month <= pd.Period("2011-03")]
    happened = np.array([economy.recessions[day.month] for day in days], float)
    qps = np.mean((np.array([day.probability for day in days]) - happened) ** 2)
    found = trust_in(economy, tmp_path / "whole", "day=2012-03-01")
    assert found.record == (
        "At month ends from January 2007 to March 2011, the chance for the current month would have had "
        f"{1 - qps / happened.var():.0%} less error than always saying {happened.mean():.0%} "
        f"(QPS {qps:.3f} against {happened.var():.3f}), "
        "over 1 recession (the monitor's dates, as known on 1 March 2012)."
    )
    assert ["too few dated recessions" in warning for warning in found.warnings] == [True]
    assert trust_in(economy.until("2012-03-01"), tmp_path / "cut", "day=2012-03-01") == found


def test_three_recessions_that_it_missed_are_no_skill(economy, tmp_path):
    found = trust_in(economy.headed(chronology=WRONG_DATES), tmp_path)
    assert "more error than always saying" in found.record
    assert "over 3 recessions" in found.record
    assert ["has shown no skill" in warning for warning in found.warnings] == [True]


@pytest.mark.parametrize(
    ("changes", "search", "record", "warning"),
    [
        ({}, "day=2007-06-01", "", "has been dated yet"),
        ({}, "day=2008-10-01", "over no recession", "too few dated recessions"),
        ({"chronology": None, "target": None}, "", "", "no recession dates"),
    ],
)
def test_a_record_that_cannot_be_judged_says_so(economy, tmp_path, changes, search, record, warning):
    found = trust_in(economy.headed(**changes), tmp_path, search)
    assert (record in found.record, bool(found.record)) == (True, bool(record))
    assert [warning in one for one in found.warnings] == [True]


def test_the_factor_is_ranked_against_the_target_by_quarter(economy_folder):
    day, definition = Monitor.open(economy_folder).as_of(), read_definition(economy_folder / "monitor.toml")
    both = pd.concat([day.factor("quarterly")["mean"].iloc[4:], day.data["gdp"]], axis=1).dropna()
    assert factor_correlation(day, definition["gdp"]) == pytest.approx(spearmanr(both).statistic, abs=0.01)
    assert all(factor_correlation(day, definition[name]) > 0.6 for name in ("gdp", "output", "mood"))


def test_a_factor_that_ignores_the_target_is_a_warning_for_a_model_without_regimes_too(economy, tmp_path):
    found = trust_in(with_unrelated_gdp(economy), tmp_path, "model=linear")
    assert found.record == ""
    assert ["little to do with GDP" in warning for warning in found.warnings] == [True]


def test_it_does_not_wait_for_the_replay(economy_folder, monkeypatch):
    finish = threading.Event()

    def replay(_):
        while not finish.wait(0.01):
            listener()(1, 2)

    monkeypatch.setattr(Monitor, "replay", replay)
    try:
        (context := PageContext(Workspace([economy_folder]), View(""))).prepare()
        assert "still being worked out" in trust(context).record
    finally:
        finish.set()


_TEXT_OF = {
    "pdf": lambda path: [page.extract_text() for page in PdfReader(path).pages],
    "pptx": lambda path: [
        one.text for slide in Presentation(path).slides for one in slide.shapes if one.has_text_frame
    ],
    "xlsx": lambda path: [row[0] or "" for row in openpyxl.load_workbook(path)["Summary"].values],
    "html": lambda path: [path.read_text()],
}


@pytest.mark.parametrize("kind", _TEXT_OF)
def test_every_briefing_says_it(economy, tmp_path, kind):
    folder, out = economy.headed(chronology=WRONG_DATES).write(tmp_path / "monitor"), tmp_path / f"a.{kind}"
    assert run("export", folder, "--chart", "gdp-path", "--out", out).code == 0
    text = " ".join(" ".join(_TEXT_OF[kind](out)).split())
    for part in ("How far to trust it", "Warning: The model has shown no skill", "more error than", "The nowcast for"):
        assert part in text
