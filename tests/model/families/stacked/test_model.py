"""The stacked model as a user meets it."""

import json

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from greenshoots.data.calendar.periods import parse_day
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listening
from greenshoots.model import Monitor

from ....support.narrow_us import narrow_us
from ....support.reference import NBER, in_recession, qps

SHORT = "stacked:draws=1000,chains=2"
DAY = "2012-01-01"  # a refit day, so that the day and its estimates share one run


def day_of(folder, options="", **settings):
    return Monitor.open(folder, model=SHORT + options, **settings).as_of(DAY)


@pytest.mark.parametrize("options", ["", ",switching=intercept", ",gdp=no", ",quarter=sum", ",lagged=jobs"])
def test_every_variant_finds_the_simulated_recessions(economy, economy_folder, options):
    day = day_of(economy_folder, options)
    smoothed = day.history["smoothed"]
    assert np.mean((smoothed - economy.recessions[smoothed.index]) ** 2) < 0.05
    assert day.gdp.empty == ("gdp=no" in options)
    assert {"output", "jobs", "sales", "mood"} <= set(day.upcoming.index)
    assert ("loading, lag 3" in set(day.fit().table["parameter"])) == ("lagged" in options)


def test_the_papers_priors_recover_the_simulated_parameters(economy, tmp_path):
    fit = day_of(economy.only("gdp", "output", "jobs", "sales").write(tmp_path), robust=False).fit()
    table = fit.tables["Credible intervals, in each series’ own units"].set_index(["series", "parameter"])
    truth = {("output", "loading"): 0.6, ("jobs", "loading"): 0.1, ("sales", "noise variance"): 0.49, ("", "μ1"): 2.6}
    for name, value in truth.items():
        assert table.loc[name, "estimate"] == pytest.approx(value, abs=3 * table.loc[name, "standard_error"])
        assert table.loc[name, "standard_error"] < value / 4
    assert json.loads(json.dumps(fit.extras))["draws"] == 1000


def test_the_default_survives_2020_and_its_stored_draws_agree_with_the_sampler():
    monitor = Monitor.open(narrow_us(), model=SHORT, refit="every")
    day = monitor.as_of("2020-07-20")
    smoothed = day.history["smoothed"]
    assert qps(smoothed, smoothed.index, NBER) < 0.04
    assert sum(smoothed[in_recession(smoothed.index, [dates])].max() > 0.8 for dates in NBER) >= 7
    assert smoothed["2020-04"] > 0.95
    assert -14 < day.gdp["mean"]["2020Q2"] < -6
    assert ("payrolls", "2020-04") in set(zip(day.outliers["series"], day.outliers["period"], strict=True))
    curves = day.fit().curves["Smoothed recession probability"]
    assert (curves["every draw"] - curves["stored draws"]).abs().mean() < 0.015
    low, high = day.companions.to_numpy().T
    assert (low <= high).all()
    assert (high - low).max() > 0.05


def test_a_seed_fixes_the_draws(economy_folder, new_home):
    first = day_of(economy_folder).fit().table
    new_home()
    assert_frame_equal(day_of(economy_folder).fit().table, first, check_exact=True)
    assert not day_of(economy_folder, ",seed=1").fit().table.equals(first)


def test_too_few_draws_bring_a_warning(economy_folder):
    fit = Monitor.open(economy_folder, model="stacked:draws=100").as_of(DAY).fit()
    assert not fit.converged
    assert any("Raise the model's draws" in warning for warning in fit.warnings)


def test_the_shortcut_matters_only_under_a_switching_mean_and_says_so(economy, tmp_path):
    folder = economy.only("output", "jobs", "sales").headed(target=None).write(tmp_path)
    exact, shortcut = (day_of(folder, f",switching=intercept,regimes={kind}").fit() for kind in ("exact", "shortcut"))
    assert ((exact.table["estimate"] - shortcut.table["estimate"]).abs() < 0.5 * exact.table["standard_error"]).all()
    assert not any("shortcut" in warning for warning in shortcut.warnings)
    assert any("shortcut" in warning for warning in day_of(folder, ",regimes=shortcut").warnings)
    assert any("shortcut" in warning for warning in day_of(folder, ",switching=intercept,factor=shortcut").warnings)


def test_a_run_can_be_cancelled(economy_folder):
    def cancel(done, total):
        if done > total / 2:
            raise InterruptedError

    with listening(cancel), pytest.raises(InterruptedError):
        day_of(economy_folder, ",seed=7").fit()


def test_resuming_the_filter_changes_no_digit(economy_folder):
    refits, fresh = (Monitor.open(economy_folder, model=SHORT)._refits for _ in range(2))
    fit, vintages = refits.fit_for(parse_day(DAY)), refits.dataset.vintages
    for day in ("2012-03-15", "2011-02-01", "2012-06-30", "2012-04-20", "2012-05-15"):
        panel = vintages.as_of(parse_day(day))
        resumed = fit.infer(panel).probabilities(panel.stop + 40)
    assert np.array_equal(resumed, fresh.fit_for(parse_day(DAY)).infer(panel).probabilities(panel.stop + 40))


def test_an_early_estimate_stands_in_for_the_final_figure(economy_folder):
    day = Monitor.open(economy_folder, model=SHORT).as_of("2012-02-20")
    backcast = day.gdp.loc["2011Q4"]
    assert backcast["mean"] == pytest.approx(day.data["flash"]["2011-12"])
    assert 0.05 < (backcast["high68"] - backcast["low68"]) / 2 < 0.2  # revisions were drawn with a deviation of 0.1


@pytest.mark.parametrize("robust", [True, False])
@pytest.mark.parametrize(("only", "target"), [("output", "output"), ("gdp", "gdp"), ("mood", None)])
def test_one_series_is_enough(economy, tmp_path, only, target, robust):
    day = day_of(economy.only(only).headed(target=target).write(tmp_path), robust=robust)
    assert day.history.notna().all(axis=None)
    assert list(day.upcoming.index) == [only]
    assert day.gdp.empty == (target is None)


def test_an_absurd_what_if_is_still_a_probability(economy_folder):
    for robust in (True, False):
        scenario = day_of(economy_folder, robust=robust).what_if(jobs=-1e5, sales=1e5)
        assert 0 <= scenario.probability <= 1
        assert len(scenario.gdp) >= 3


def test_what_cannot_be_modelled_is_refused(economy, economy_folder, tmp_path):
    with pytest.raises(MonitorError, match="no others"):
        day_of(economy.only("gdp").write(tmp_path / "gdp"), ",gdp=no").fit()
    with pytest.raises(MonitorError, match="does not read 'shares'"):
        day_of(economy_folder, ",lagged=shares").fit()
    with pytest.raises(MonitorError, match="no series 'job'"):
        day_of(economy_folder, ",lagged=job").fit()
    folder = economy.write(tmp_path / "lags")
    with (folder / "monitor.toml").open("a") as file:
        file.write("[model]\nfactor_lags = 5\n")
    with pytest.raises(MonitorError, match="switching=intercept"):
        day_of(folder).fit()
    assert 0 <= day_of(folder, ",switching=intercept").probability <= 1
