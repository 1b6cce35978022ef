"""The score tables on made-up forecasts, against their definitions. No model is fitted."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from greenshoots.data.chronology.turning_points import Chronology, Recession, Turn
from greenshoots.model import Call
from greenshoots.model.evaluation.calls import judge_calls
from greenshoots.model.evaluation.dating import chauvet_piger
from greenshoots.model.evaluation.gdp_errors import error_table, nested_tests
from greenshoots.model.evaluation.gdp_forecasts import AR, AUGMENTED
from greenshoots.model.evaluation.probabilities import errors_by_horizon
from greenshoots.model.real_time.replay import Replay


def month(name):
    return pd.Period(name, "M").ordinal


# Each turn is next to the middle of a quarter, so that no other month gives the same regimes.
PEAK, TROUGH = Turn(month("2004-02"), date(2004, 12, 1)), Turn(month("2010-02"), date(2011, 1, 1))
CHRONOLOGY = Chronology("test", (Recession(PEAK, TROUGH),), (range(month("1999-01"), month("2021-01")),))
RECESSION_QUARTERS = [quarter.asfreq("M").ordinal for quarter in pd.period_range("2004Q2", "2010Q1", freq="Q")]
NOISE = {"ours": 0.3, AR: 1.0, AUGMENTED: 0.6}


@pytest.fixture(scope="module")
def forecasts():
    """Twenty years of month ends. A quarter is published in the third month of the next; only "ours" has bands."""
    rng, rows = np.random.default_rng(0), []
    figures = {end: rng.normal() + rng.normal(0, 0.3, 2) for end in range(month("1999-12"), month("2020-04"), 3)}
    misses = {(model, end): rng.normal(0, size) for model, size in NOISE.items() for end in figures}
    for now in range(month("2000-01"), month("2020-01")):
        for ahead in (0, 1) if now % 3 == 2 else (-1, 0, 1):
            quarter = now - now % 3 + 2 + 3 * ahead
            first, final = figures[quarter]
            for model in NOISE:
                mean = first + misses[model, quarter] + rng.normal(0, 0.1)
                row = {"month": now, "ahead": ahead, "quarter": quarter, "model": model, "mean": mean}
                bands = {"low90": mean - 0.5, "low68": mean - 0.3, "high68": mean + 0.3, "high90": mean + 0.5}
                own = bands if model == "ours" else {"known": 60, "signals": 2}
                rows.append(row | own | {"first": first, "final": final})
    return pd.DataFrame(rows)


@pytest.fixture(scope="module")
def errors(forecasts):
    return error_table(forecasts, CHRONOLOGY).set_index(["horizon", "release", "sample", "model"])


def occasions(forecasts, horizon, sample, model):
    rows = forecasts[forecasts["model"] == model]
    rows = rows[rows["ahead"] == {"backcast": -1, "nowcast": 0, "forecast": 1}[horizon]]
    if sample.startswith("month"):
        return rows[rows["month"] % 3 + 1 == int(sample[-1])]
    recession = rows["quarter"].isin(RECESSION_QUARTERS)
    return {"all": rows, "recession": rows[recession], "expansion": rows[~recession]}[sample]


def test_every_cut_has_the_errors_and_coverage_of_its_own_occasions(forecasts, errors):
    assert len(errors) == (5 + 6 + 6) * 2 * 3  # there is no backcast in month 3
    for (horizon, release, sample, model), found in errors.iterrows():
        rows = occasions(forecasts, horizon, sample, model)
        misses = (rows["mean"] - rows[release]).to_numpy()
        expected = {
            "count": len(misses),
            "bias": misses.mean(),
            "mae": abs(misses).mean(),
            "mse": (misses**2).mean(),
            "rmse": (misses**2).mean() ** 0.5,
            "theil": np.linalg.norm(misses) / (np.linalg.norm(rows["mean"]) + np.linalg.norm(rows[release])),
            "coverage68": (abs(misses) <= 0.3).mean() if model == "ours" else np.nan,
            "coverage90": (abs(misses) <= 0.5).mean() if model == "ours" else np.nan,
        }
        assert {name: found[name] for name in expected} == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("release", ["first", "final"])
@pytest.mark.parametrize(
    ("horizon", "sample", "overlap"),
    [
        ("backcast", "month 1", 1),
        ("nowcast", "month 2", 1),
        ("forecast", "month 3", 2),
        ("backcast", "all", 3),
        ("nowcast", "all", 3),
        ("nowcast", "recession", 3),
        ("forecast", "all", 6),
        ("forecast", "expansion", 6),
    ],
)
def test_diebold_mariano_allows_for_overlap_and_is_negative_for_a_better_first_model(
    forecasts, errors, horizon, sample, overlap, release
):
    ours, theirs = (occasions(forecasts, horizon, sample, model) for model in ("ours", AR))
    gaps = (ours["mean"] - ours[release]).to_numpy() ** 2 - (theirs["mean"] - theirs[release]).to_numpy() ** 2
    n, options = len(gaps), {"maxlags": overlap - 1, "kernel": "uniform", "use_correction": False}
    plain = sm.OLS(gaps, np.ones(n)).fit(cov_type="HAC", cov_kwds=options).tvalues[0]
    corrected = plain * np.sqrt((n + 1 - 2 * overlap + overlap * (overlap - 1) / n) / n)
    found = errors.loc[horizon, release, sample, AR]
    assert found["dm"] == pytest.approx(corrected)
    assert found["dm"] < 0
    assert found["dm_p_value"] == pytest.approx(2 * stats.t.sf(abs(corrected), n - 1))


def test_an_occasion_that_one_model_missed_counts_for_none(forecasts):
    late = forecasts[(forecasts["model"] != AR) | (forecasts["month"] >= month("2015-01"))]
    assert error_table(late, CHRONOLOGY).query("horizon == 'nowcast' and sample == 'all'")["count"].tolist() == [60] * 6


def test_nested_tests_ask_whether_the_augmented_model_is_better_on_the_first_unpublished_quarter(forecasts):
    table = nested_tests(forecasts)
    assert len(table) == 3 * 2 * 2
    for _, found in table.iterrows():
        horizon = "nowcast" if found["sample"] == "month 3" else "backcast"
        rows = (occasions(forecasts, horizon, found["sample"], model) for model in (AR, AUGMENTED))
        small, large = ((own[found["release"]] - own["mean"]).to_numpy() for own in rows)
        gain = {"MSE-F": small @ small - large @ large, "ENC-NEW": small @ small - small @ large}[found["test"]]
        assert (found["count"], found["statistic"]) == pytest.approx((80, gain / np.mean(large**2)))
        assert found["p_value"] < 0.01


def test_each_horizon_scores_the_month_that_far_from_the_vintage():
    start, vintages = month("2003-01"), np.arange(month("2003-06"), month("2005-06"))
    paths = np.random.default_rng(1).random((len(vintages), 48))
    table = errors_by_horizon(paths, start, vintages, CHRONOLOGY).set_index("horizon")
    for horizon in range(-3, 9):
        said = np.array([path[now + horizon - start] for path, now in zip(paths, vintages, strict=True)])
        happened = vintages + horizon > PEAK.month
        assert table.loc[horizon].to_dict() == pytest.approx(
            {"count": 24, "qps": np.mean((said - happened) ** 2), "qps_constant": happened.var()}
        )


@pytest.mark.parametrize(
    ("phase", "day", "verdict", "months_after_turn"),
    [
        ("recession", "2003-07-31", "false alarm", np.nan),
        ("recession", "2003-08-01", "confirmed", -6),
        ("recession", "2010-08-31", "confirmed", 78),
        ("recession", "2010-09-01", "false alarm", np.nan),
        ("green shoots", "2009-10-31", "too early", np.nan),
        ("green shoots", "2009-11-01", "confirmed", -3),
        ("green shoots", "2011-02-28", "confirmed", 12),
        ("green shoots", "2011-03-01", "ends a false alarm", np.nan),
    ],
)
def test_the_first_and_last_day_on_which_a_call_is_confirmed(phase, day, verdict, months_after_turn):
    found = judge_calls([Call(phase, date.fromisoformat(day), 0.5, "held")], CHRONOLOGY).iloc[0]
    assert found["verdict"] == verdict
    assert found["months_after_turn"] == pytest.approx(months_after_turn, nan_ok=True)


@pytest.mark.parametrize(
    ("phase", "day", "verdict"),
    [
        ("recession", "1999-06-30", "not dated"),  # it might be a late call of a recession that ended in 1998
        ("recession", "1999-07-01", "false alarm"),
        ("recession", "2020-06-30", "false alarm"),
        ("recession", "2020-07-01", "not yet dated"),  # or an early call of one that begins in 2021
        ("green shoots", "1999-12-31", "not dated"),
        ("green shoots", "2000-01-01", "ends a false alarm"),
        ("green shoots", "2030-01-01", "not yet dated"),
    ],
)
def test_a_call_is_false_only_if_every_month_that_could_confirm_it_is_dated(phase, day, verdict):
    assert judge_calls([Call(phase, date.fromisoformat(day), 0.5, "held")], CHRONOLOGY)["verdict"][0] == verdict


def test_a_recession_without_a_trough_does_not_confirm_calls_for_ever():
    unfinished = Chronology("test", (Recession(PEAK, None),), (range(month("2005-01")),))
    calls = [Call("recession", date(year, 6, 1), 0.9, "held") for year in (2004, 2009)]
    assert judge_calls(calls, unfinished)["verdict"].tolist() == ["confirmed", "not yet dated"]


def test_undated_quarters_count_in_neither_regime(forecasts):
    short = replace(CHRONOLOGY, spans=(range(month("2003-01"), month("2005-01")),))
    counts = error_table(forecasts, short).query("horizon == 'nowcast'").groupby("sample")["count"].first()
    assert counts[["all", "expansion", "recession"]].tolist() == [240, 15, 9]


@pytest.fixture
def replay():
    """The probability rises two months late and falls one month early. Data for a month come on the next 15th."""
    months = pd.period_range("2003-01", "2011-12", freq="M")
    path = np.where((months > "2004-04") & (months <= "2010-01"), 0.9, 0.1)
    vintages = (months + 1).to_timestamp() + pd.Timedelta(days=14)
    paths = pd.DataFrame([path] * len(months), vintages, months)
    return Replay(pd.DataFrame({"latest_month": months}, vintages), paths, ())


def test_a_turn_beyond_the_chronology_is_not_a_miss(replay):
    calm = Chronology("test", (), (range(month("2008-01")),))
    assert chauvet_piger(replay, calm)["verdict"].tolist() == ["none near", "not yet dated"]


def test_turns_are_dated_once_three_months_of_data_show_them(replay):
    assert chauvet_piger(replay, CHRONOLOGY).to_numpy().tolist() == [
        ["peak", "2004-04", date(2004, 8, 15), "2004-02", 2, PEAK.announced, 108, "confirmed"],
        ["trough", "2010-01", date(2010, 5, 15), "2010-02", -1, TROUGH.announced, 231, "confirmed"],
    ]
