"""The guarantees of a real-time model, for weeks and days."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.support.errors import MonitorError
from greenshoots.model import Monitor

from ...support.weekly import by_days, long_economy, weekly_economy, with_weekly_claims

DAY = "2008-06-13"  # a Friday: claims are out through the 7th, and tolls through the 11th
MODELS = ["switching", "two-regime"]


@pytest.fixture(scope="module")
def weekly():
    return weekly_economy()


@pytest.fixture(scope="module")
def monitor(weekly_folder):
    return Monitor.open(weekly_folder)


def figures(day):
    return [day.probability, *day.outlook["within"], *day.gdp["mean"]]


def outcome(scenario):
    return [scenario.probability, *scenario.outlook["within"], *scenario.gdp["mean"]]


@pytest.mark.parametrize("model", MODELS)
def test_whole_months_of_weeks_and_days_equal_the_same_months_given_monthly(weekly, tmp_path, model):
    rows = weekly.rows[weekly.rows["period"] <= "2008-05-31"].assign(vintage="2008-06-20")  # a Saturday
    fine = replace(weekly, rows=rows.drop_duplicates(["series", "period"], keep="last"))
    coarse = fine
    for name, frequency in (("claims", "weekly"), ("tolls", "daily"), ("spread", "daily")):
        own = fine.rows[fine.rows["series"] == name]
        means = by_days(own["value"].set_axis(pd.DatetimeIndex(own["period"])), frequency)["1998-01":]
        coarse = coarse.without(name, *own["period"]).plus(*((name, str(k), "2008-06-20", v) for k, v in means.items()))
    plain = [{k: v for k, v in one.items() if k != "release" and v not in ("weekly", "daily")} for one in fine.series]
    economies = fine, replace(coarse, series=plain)
    a, b = (Monitor.open(one.write(tmp_path / str(k)), model=model).as_of() for k, one in enumerate(economies))
    assert figures(a) == pytest.approx(figures(b), abs=1e-5)
    pd.testing.assert_frame_equal(a.history, b.history, atol=1e-5)


@pytest.mark.parametrize("day", ["2008-06-03", DAY, "2008-07-01"])
def test_no_day_looks_ahead(weekly, monitor, tmp_path, new_home, day):
    seen = monitor.as_of(day)
    expected = figures(seen), seen.upcoming, seen.so_far
    new_home()
    then = Monitor.open(weekly.until(day).write(tmp_path / "then")).as_of(day)
    assert figures(then) == expected[0]
    pd.testing.assert_frame_equal(then.upcoming, expected[1])
    pd.testing.assert_frame_equal(then.so_far, expected[2])


@pytest.mark.parametrize("model", MODELS)
def test_news_adds_up_and_names_the_week(weekly_folder, weekly, model):
    monitor = Monitor.open(weekly_folder, model=model)
    day = monitor.as_of("2008-06-06")
    news = day.news("2008-05-27")
    table = news.contributions
    assert news.after == pytest.approx(day.probability, abs=1e-12)
    assert table["impact"].sum() == pytest.approx(news.after - news.before, abs=1e-12)
    assert table["gdp_impact"].sum() == pytest.approx(news.gdp_after - news.gdp_before, abs=1e-12)
    weeks = table.query("series == 'claims' and kind == 'release'")
    assert weeks["period"].tolist() == (["2008-05-24", "2008-05-31"] if model == "switching" else ["2008-05-31"])
    first = weekly.rows.query("series == 'claims'").groupby("period")["value"].first()
    assert weeks["headline_actual"].tolist() == first[weeks["period"]].tolist()


def test_a_revised_week_and_a_new_one_each_get_their_own_effect(weekly, tmp_path):
    economy = weekly.only("gdp", "output", "claims")
    news = Monitor.open(economy.write(tmp_path / "both")).as_of("2008-06-26").news("2008-06-25")
    revised = Monitor.open(economy.without("claims", "2008-06-21").write(tmp_path / "revised")).as_of("2008-06-26")
    impacts = news.contributions.set_index("kind")["impact"]
    assert abs(impacts["revision"]) > 1e-6
    assert impacts["revision"] == pytest.approx(revised.probability - news.before, abs=1e-12)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "published",
    [
        {"claims@2008-06-14": 420_000},
        {"claims@2008-06-14": 420_000, "claims@2008-06-21": 430_000, "claims@2008-07-05": 440_000},
        {"claims@2008-05-31": 450_000, "tolls@2008-06-12": 90, "spread@2008-06-13": -1},
    ],
)
def test_a_what_if_equals_a_rerun(weekly, weekly_folder, tmp_path, model, published):
    day = Monitor.open(weekly_folder, model=model).as_of(DAY)
    published = {key: value for key, value in published.items() if key.partition("@")[0] in day.upcoming.index}
    scenario = day.what_if(published=published)
    rows = [(*key.split("@"), DAY, value) for key, value in published.items()]
    rerun = Monitor.open(weekly.until(DAY).plus(*rows).write(tmp_path / "rerun"), model=model).as_of(DAY)
    assert outcome(scenario) == pytest.approx(figures(rerun), abs=1e-9)
    assert outcome(day.what_if(scenario.values)) == pytest.approx(outcome(scenario), abs=1e-9)
    assert scenario.figures["published"].tolist() == list(published.values())
    assert model != "switching" or abs(scenario.probability - day.probability) > 1e-3


def test_the_next_week_is_set_as_its_change_or_as_published_and_a_list_runs_on(monitor):
    day = monitor.as_of(DAY)
    last = day.readings("claims").iloc[-1]
    assert day.upcoming.loc["claims", "period"] == "2008-06-14"
    as_set, as_published = day.what_if(claims=10), day.what_if(published={"claims": last * np.exp(0.1)})
    assert outcome(as_set) == pytest.approx(outcome(as_published))
    days = day.what_if(published={"tolls": [90, 91, 92]}).figures["period"].tolist()
    assert days == ["2008-06-12", "2008-06-13", "2008-06-16"]


def test_the_tipping_point_is_in_claims(monitor):
    day = monitor.as_of("2009-07-03")
    response = day.response("claims")
    assert (np.diff(response.curve["probability"]) >= 0).all()
    assert day.what_if(published={"claims": response.published_tipping_point}).probability == pytest.approx(0.5, 1e-4)


@pytest.mark.parametrize(
    ("published", "message"),
    [
        ({"claims@2008-06-13": 1}, "end on a Saturday"),
        ({"claims": -5}, "not a possible figure"),
        ({"claims": 400_000, "claims@2008-06": 400_000}, "whole months only after its weeks"),
        ({"output@2008-06-14": 1}, "'output' is monthly"),
    ],
)
def test_a_figure_that_would_be_misread_is_refused(monitor, published, message):
    with pytest.raises(MonitorError, match=message):
        monitor.as_of(DAY).what_if(published=published)


def test_paths_give_whole_months_and_the_inverse_question_takes_weeks(monitor):
    day = monitor.as_of("2007-09-14")
    path = day.what_if(path="repeat:3")
    assert path.figures.query("series == 'claims'")["period"].tolist() == ["2007-09", "2007-10", "2007-11"]
    assert outcome(day.what_if(path.values)) == pytest.approx(outcome(path))
    found = day.what_would_signal("recession", series=["claims", "jobs", "mood"])
    assert "claims" in found.values
    assert day.phases(found)["latest_probability"].iloc[-1] == pytest.approx(0.8, abs=0.01)


def test_a_first_week_counts_for_less_than_a_whole_month_and_does_not_move_the_phase_s_month(weekly, tmp_path):
    monitor = Monitor.open(weekly.only("gdp", "output", "claims").write(tmp_path / "claims"))
    day = monitor.as_of("2007-09-06")  # claims are out through 1 September
    worse = 1.1 * day.readings("claims").iloc[-1]
    chances = [day.what_if(published={"claims": [worse] * weeks}).probability for weeks in range(1, 5)]
    assert day.probability < chances[0] < chances[1] < chances[2] < chances[3]
    latest = [str(monitor.as_of(f"2007-09-{one}").latest_month) for one in (13, 20, 27)]
    assert latest == ["2007-08", "2007-08", "2007-09"]
    table = monitor.replay("2007-09-01", "2007-09-30").table
    assert table["latest_month"].astype(str)[["2007-09-13", "2007-09-20", "2007-09-27"]].tolist() == latest


@pytest.mark.parametrize("model", MODELS)
def test_claims_alone_are_the_right_way_up_or_the_doubt_is_said(weekly, tmp_path, model):
    named = weekly.only("claims").headed(target=None)
    nameless = replace(named.with_series("claims", id="x", label="X"), rows=named.rows.assign(series="x"))
    economies = named, nameless.with_series("x", countercyclical=True), nameless
    days = [Monitor.open(one.write(tmp_path / str(k)), model=model).as_of() for k, one in enumerate(economies)]
    for day in days[:2]:
        chances, happened = day.history["smoothed"], weekly.recessions.reindex(day.history.index, fill_value=False)
        assert chances[happened].mean() > 0.5 > chances[~happened].mean()
    said = [any("only presumed that a rise is good news" in one for one in day.warnings) for day in days]
    assert said == [False, False, model == "switching"]


def test_second_opinions_read_whole_months_and_say_so(weekly_folder):
    monitor = Monitor.open(weekly_folder, model="two-regime")
    day = monitor.as_of(DAY)
    said = "This model reads only whole months, so it still waits for Jobless claims for 2008-06"
    assert any(one.startswith(said) for one in day.warnings)
    scenario = day.what_if(claims=30)
    assert scenario.probability == day.probability
    assert scenario.warnings == (said + ".",)
    assert not any("whole months" in one for one in Monitor.open(weekly_folder).as_of(DAY).warnings)


@pytest.mark.parametrize("frequency", ["weekly", "daily"])
def test_a_month_so_far_errs_by_as_much_as_it_says(tmp_path, frequency):
    vintages = read_dataset(long_economy(40, 1, frequency).write(tmp_path / "long")).vintages
    final, scores = vintages.as_of(vintages.days[-1]), []
    for day in vintages.days[len(vintages.days) // 4 : -40 : 3 if frequency == "weekly" else 11]:
        for cell, span in vintages.as_of(day).unfinished().items():
            scores.append((span.share, (span.change - final.value(*cell)) / span.blur**0.5))
    table = pd.DataFrame(scores, columns=["share", "score"])
    spreads = table.groupby((3 * table["share"]).astype(int))["score"].std()
    assert spreads.tolist() == pytest.approx([1, 1, 1], abs=0.2)


def test_three_million_claims_are_a_recession_and_one_poor_week_is_not(reference, tmp_path):
    monitor = Monitor.open(with_weekly_claims("us-wide", tmp_path / "us"))
    assert monitor.as_of("2020-03-25").probability < 0.5 < monitor.as_of("2020-03-26").probability
    assert abs(monitor.as_of("2022-08-11").news("2022-08-10").contributions["impact"].sum()) < 0.08
