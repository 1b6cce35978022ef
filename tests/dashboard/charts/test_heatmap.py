from datetime import date

import numpy as np
import pandas as pd
import pytest

from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.charts.episodes import find_episodes
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.wording.release_days import release_notes
from greenshoots.data.monitor.definition import Signals
from greenshoots.model import Monitor
from greenshoots.model.real_time.phases import PhaseTracker

from ...support.pages import drawn


@pytest.fixture(scope="module")
def workspace(economy_folder):
    return Workspace([economy_folder])


def episodes_of(*stretches):
    """Each stretch is a probability and its number of months, from January 2000."""
    probabilities = [probability for probability, months in stretches for _ in range(months)]
    days, tracker = pd.date_range("2000-01-01", periods=len(probabilities), freq="MS"), PhaseTracker(Signals())
    phases = [tracker.observe(day.date(), probability) for day, probability in zip(days, probabilities, strict=True)]
    table = pd.DataFrame({"latest_probability": probabilities, "phase": phases}, days)
    found = find_episodes(table, tracker.calls, days[-1].date(), 0.2)
    return [(one.name, f"{one.start:%Y-%m}", f"{one.end:%Y-%m}") for one in found]


@pytest.mark.parametrize(
    ("stretches", "expected"),
    [
        ([(0.0, 24), (0.9, 12), (0.0, 48)], [("Recession, Jan 2002", "2001-04", "2003-10")]),
        ([(0.0, 24), (0.6, 12), (0.9, 3)], [("Recession, Jan 2003", "2001-09", "2003-03")]),
        ([(0.0, 3), (0.9, 12)], [("Recession, Apr 2000", "2000-01", "2001-03")]),
        (
            [(0.0, 12), (0.9, 6), (0.0, 18), (0.9, 3)],
            [("Recession, Jan 2001", "2000-04", "2002-04"), ("Double dip, Jan 2003", "2002-04", "2003-03")],
        ),
        ([(0.3, 2), (0.0, 22), (0.3, 2), (0.6, 1)], [("Warning, Mar 2002", "2001-06", "2002-03")]),
        ([(0.0, 24), (0.3, 2)], [("Raised chance, Jan 2002", "2001-04", "2002-02")]),
        ([(0.0, 24), (0.4, 1), (0.0, 24)], [("Highest reading, Jan 2002", "2001-04", "2002-10")]),
    ],
)
def test_episodes(stretches, expected):
    assert episodes_of(*stretches) == expected


def test_a_column_is_that_day_s_view_from_twelve_months_back_to_twelve_ahead(workspace, economy_folder):
    chart, monitor = drawn(CHARTS["horizon-heatmap"], workspace, "day=2010-06-30"), Monitor.open(economy_folder)
    cells, call = chart.marks[0], monitor.replay(end="2010-06-30").calls[0]
    assert chart.x.limits[0] == np.datetime64((pd.Timestamp(call.day) - pd.DateOffset(months=9)).date())
    for column in (0, 17, len(cells.x) - 2):
        day = monitor.as_of(cells.x[column].item())
        behind = day.history["smoothed"][day.month - 12 : day.month - 2]
        assert cells.values[:11, column] == pytest.approx(behind.to_numpy(), abs=1e-6)
        assert cells.values[12:, column] == pytest.approx([day.probability, *day.outlook["probability"]], abs=1e-6)
    assert cells.y[[0, 12, -1]].tolist() == [-12.5, -0.5, 12.5]


def test_the_peak_is_drawn_above_its_own_month(workspace):
    marks = drawn(CHARTS["horizon-heatmap"], workspace, "day=2010-06-30").marks
    peak = next(mark for mark in marks if mark.name.startswith("Peak"))
    assert peak.y[peak.x == np.datetime64("2008-04-01")].tolist() == [0.5]
    assert peak.y[peak.x == np.datetime64("2008-10-01")].tolist() == [-5.5]


def test_the_view_by_month_runs_twelve_months_ahead(workspace, economy_folder):
    last = drawn(CHARTS["heatmap"], workspace, "day=2009-01-10&zoom=2").numbers.iloc[-1]
    outlook = Monitor.open(economy_folder).as_of("2009-01-10").outlook["probability"]
    assert last.iloc[-12:].to_dict() == pytest.approx(outlook.to_dict(), abs=1e-5)


def test_a_day_s_releases_are_those_that_the_model_reads(workspace):
    days = [date(2008, 10, 20), date(2009, 1, 10), date(2009, 1, 26)]
    assert drawn(lambda context: release_notes(context, days), workspace) == [
        "Revised: sales.",
        "New for December 2008: jobs and shares. Revised: jobs.",
        "New for January 2009: mood.",
    ]
    assert "shares" not in drawn(lambda context: release_notes(context, days), workspace, "model=two-regime")[1]
