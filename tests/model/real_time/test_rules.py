"""The familiar rules, and the scoring of signals."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.model import Monitor, MonitorError
from greenshoots.model.evaluation.signals import rule_signals
from greenshoots.model.real_time.rules import rules_on

from ...support.commands import run


@pytest.fixture(scope="module")
def wide(reference):
    return read_dataset(reference / "monitors" / "us-wide")


def rules(dataset, day):
    return {one.name: one for one in rules_on(dataset.definition, dataset.vintages, date.fromisoformat(str(day)))}


def test_the_sahm_rule_is_the_published_one(wide, reference):
    published = pd.read_csv(reference / "reference" / "sahm_real_time.csv", index_col=0, parse_dates=True)
    published = published.iloc[:, 0].to_period("M")
    ours = [rules(wide, day.date())["sahm"] for day in pd.date_range("2000-01-31", "2025-09-30", freq="ME")]
    assert np.mean([abs(one.value - published[one.period]) <= 0.0101 for one in ours]) >= 0.99


def test_two_negative_quarters_of_2022_were_revised_away(wide):
    assert rules(wide, "2022-08-31")["two-quarters"][1:5] == ("2022Q2", pytest.approx(-0.2, abs=0.1), 0, True)
    revised = Monitor.open("us").as_of("2022-08-31").rules.loc["two-quarters"]
    assert (revised["period"], revised["signal"]) == ("2022Q2", False)


def test_the_scored_signals_are_those_of_each_day(wide):
    signals = rule_signals(wide, date(2019, 1, 1), date(2024, 12, 31))
    for day in pd.date_range("2019-01-05", "2024-12-31", freq="37D"):
        assert {name: on[:day].iloc[-1] for name, on in signals.items()} == {
            name: one.signal for name, one in rules(wide, day.date()).items()
        }


def test_a_monitor_names_the_series_of_a_rule(economy, tmp_path):
    named = economy.headed(rules={"yield_curve": "mood"}).write(tmp_path / "named")
    day = Monitor.open(named).as_of("2008-10-20")
    assert day.rules.loc["yield-curve", "value"] == day.headlines["mood"].dropna().iloc[-1]
    for series, fault in (("job", "Did you mean 'jobs'"), ("gdp", "monthly")):
        with pytest.raises(MonitorError, match=fault):
            Monitor.open(economy.headed(rules={"sahm": series}).write(tmp_path / series))


def test_signals_are_judged_alike():
    def on(*stretches):
        months = pd.period_range("1999-01", "2011-12", freq="M")
        return pd.Series(np.any([(months >= first) & (months <= last) for first, last in stretches], axis=0), months)

    theirs = {
        "flickering": on(("2004-01", "2004-02"), ("2004-05", "2004-05"), ("2008-02", "2009-12")),
        "lapsed": on(("2000-10", "2000-11"), ("2007-09", "2008-03")),
    }
    record = Monitor.open("us").score("2000-01-01", "2011-12-31", signals=theirs, gdp=False)
    found = record.signals[["months", "missed", "false_alarm_months"]]
    assert found.loc["outside: flickering"].tolist() == [{"2001-03": None, "2007-12": 3}, 1, ["2004-02"]]
    assert found.loc["outside: lapsed"].tolist() == [{"2001-03": None, "2007-12": -2}, 1, ["2000-11"]]
    assert record.signals["mean_months"][["warning", "call"]].tolist() == [*record.mean_delays.values()][:2]
    assert max(record.signals["months"]["yield-curve"].values()) < 0


def test_any_indicator_is_compared_once_it_has_a_threshold(economy, economy_folder, tmp_path):
    (1 - 2 * economy.recessions.astype(float)).rename("gauge").rename_axis("month").to_csv(file := tmp_path / "a.csv")
    score = ["score", economy_folder, "--from", "2007-06-01", "--to", "2008-12-31", "--compare", file]
    refused = run(*score)
    assert (refused.code, "--threshold" in refused.err) == (2, True)
    assert "is no threshold" in run(*score, "--threshold", "about 0").err
    found = {one["signal"]: one for one in run(*score, "--threshold", "below 0", "--json").json()["signals"]}
    assert (found["outside: gauge"]["mean_months"], found["outside: gauge"]["false_alarms"]) == (2, 0)
