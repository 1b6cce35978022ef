"""What was released keeps working: add to this file, and never change what is in it."""

import math
import shutil
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from greenshoots.model import Call, Day, Estimates, Monitor, MonitorError, News, Replay, Response, Scenario, TrackRecord

from ..support.commands import run

FROZEN = Path(__file__).parent / "format-1"


def test_a_format_1_monitor_opens_whole():
    rows = pd.read_csv(FROZEN / "vintages.csv").sort_values("vintage", kind="stable")
    last = rows.drop_duplicates(["series", "period"], keep="last").dropna(subset="value")
    data = Monitor.open(FROZEN).as_of().data
    for name, own in last[last["series"] != "output"].groupby("series"):
        assert data[name].dropna().tolist() == own.sort_values("period")["value"].tolist()
    output = last[last["series"] == "output"].sort_values("period")["value"]
    assert data["output"].sum() == pytest.approx(100 * math.log(output.iloc[-1] / output.iloc[0]))


def test_the_python_interface():
    monitor = Monitor.open(str(FROZEN), model="switching", refit="year", robust=True)
    day = monitor.as_of("2008-12-15")
    assert (monitor.name, monitor.days[0]) == ("Frozen", date(2007, 1, 1))
    assert isinstance(day, Day)
    assert (day.as_of, str(day.month), str(day.latest_month)) == (date(2008, 12, 15), "2008-12", "2008-11")
    assert (day.phase, day.provisional, day.basis, day.refit_day) == ("recession", False, "simulated", date(2008, 1, 1))
    assert min(day.probability, day.latest_probability) > 0.5
    assert isinstance(day.warnings, tuple)

    news, scenario = day.news(since="2008-11-01"), day.what_if({"mood": 50}, jobs=0.3)
    response, estimates = day.response("jobs", [-1, 0, 1], given={"mood": 45}), day.fit()
    replay = monitor.replay("2008-01-01", "2008-12-31", jobs=1, scheduler=None, progress=lambda done, total: None)
    record = monitor.score("2007-01-01", "2009-06-30", as_of=None, outside={}, gdp=True, jobs=1, progress=None)
    fields = [
        (news, News, "since until month before after quarter gdp_before gdp_after contributions"),
        (scenario, Scenario, "values baseline probability gdp factor"),
        (response, Response, "series curve tipping_point"),
        (
            estimates,
            Estimates,
            "converged log_likelihood means stay loadings standard_errors table warnings extras tables",
        ),
        (replay, Replay, "table paths calls"),
        (replay.calls[0], Call, "phase day probability status reversed_on"),
        (record, TrackRecord, "probabilities calibration horizons calls dating gdp nested_tests false_alarms"),
    ]
    for result, kind, names in fields:
        assert isinstance(result, kind)
        assert [name for name in names.split() if not hasattr(result, name)] == []
    columns = [
        (day.history, "filtered smoothed factor"),
        (day.gdp, "kind mean low90 low68 low50 high50 high68 high90"),
        (day.factor("quarterly"), "mean low90 high90"),
        (day.upcoming, "period due stopped last expected low90 high90"),
        (day.outliers, "series period value deviations"),
        (day.revisions("jobs"), "published first latest"),
        (day.diagnostics, "normality_p autocorrelation_p constant_variance_p"),
        (news.contributions, "kind series day period actual expected surprise impact gdp_impact"),
        (response.curve, "probability gdp"),
        (replay.table, "month probability latest_month latest_probability phase provisional"),
    ]
    for table, names in columns:
        assert set(names.split()) <= set(table.columns)
    with pytest.raises(MonitorError):
        monitor.as_of("1900-01-01")


@pytest.mark.parametrize(
    ("command", "keys"),
    [
        ("status", "as_of month probability latest_month latest_probability phase gdp"),
        ("fit", "converged log_likelihood means stay loadings standard_errors"),
        ("news --from 2008-11-01 --to 2008-12-01", "month before after contributions"),
        ("what-if --set jobs=0", "baseline probability gdp"),
        ("score --from 2007-01-01 --to 2008-12-01", "qps auc false_alarms probabilities gdp"),
    ],
)
def test_json_commands(command, keys):
    options = ["--as-of", "2008-12-15", "--model", "switching", "--refit", "year", "--plain", "--json"]
    assert set(keys.split()) <= set(run(*command.split(), FROZEN, *options).json())


def test_the_other_commands(tmp_path):
    assert list(run("history", FROZEN).csv())[:4] == ["month", "filtered", "smoothed", "factor"]
    header = list(run("replay", FROZEN, "--from", "2009-01-01", "--to", "2009-03-01", "--jobs", 1).csv())
    assert header[:6] == ["vintage", "month", "probability", "latest_month", "latest_probability", "phase"]
    release = tmp_path / "release.csv"
    release.write_text("date,jobs\n2009-06,0.25\n")
    assert run("read", release).out == "series,period,vintage,value\njobs,2009-06,,0.25\n"
    copy = shutil.copytree(FROZEN, tmp_path / "copy")
    assert run("import", copy, release, "--vintage", "2009-07-10").code == 0
    assert Monitor.open(copy).as_of("2009-07-10").data["jobs"]["2009-06"] == 0.25
    assert run("new", tmp_path / "new", FROZEN / "vintages.csv").code == 0
    assert run("status", tmp_path / "new").code == 0
    assert run("simulate", tmp_path / "drawn", "--seed", 1).code == 0
    assert run("export", FROZEN, "--out", tmp_path / "briefing.xlsx").code == 0
