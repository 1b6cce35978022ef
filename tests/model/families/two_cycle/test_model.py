"""The two-cycle model as a user meets it: what it recovers, and how it answers without sampling."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listening
from greenshoots.model import Monitor
from greenshoots.model.families.two_cycle.estimator import ESTIMATOR
from greenshoots.model.families.two_cycle.specification import specify

from ....support.monitors import Economy

MONTHS = pd.period_range("1990-01", "2014-12", freq="M")
RECESSIONS = [(30, 42), (85, 96), (140, 153), (196, 208), (250, 262)]
UNRELATED = [(8, 19), (58, 70), (112, 125), (168, 179), (222, 233), (276, 288)]
BREAK = pd.Period("2001-06")
LAST_DAY = "2015-01-01"
QUICK = "two-cycle:draws=100,chains=1"


def two_cycles(leads=(2, 5), seed=0):
    """Finance turns these months early, into expansion and into recession; with None it goes its own way."""
    rng, t = np.random.default_rng(seed), np.arange(len(MONTHS))
    financial = UNRELATED if leads is None else [(first - leads[1], stop - leads[0]) for first, stop in RECESSIONS]
    regimes = [np.any([(t >= a) & (t < b) for a, b in spells], axis=0) for spells in (RECESSIONS, financial)]
    economy, finance = np.where(regimes, -2.0, 0.4) + rng.normal(size=(2, len(t)))

    def noise(persistence=0.0):
        return lfilter([1], [1, -persistence], np.where(MONTHS <= BREAK, 1.0, 0.45) * rng.standard_t(6, len(t)))

    columns = {
        "gdp": 0.5 + 0.3 * lfilter([1 / 3, 2 / 3, 1, 2 / 3, 1 / 3], 1, economy) + 0.3 * noise(),
        "output": 0.8 * economy + noise(-0.3),
        "jobs": 0.5 * economy + noise(0.4),
        "sales": 0.6 * economy + noise(),
        "shares": 0.8 * finance + noise(),
        "spread": -0.7 * finance + noise(),
        "credit": 0.5 * finance + noise(),
    }
    rows = [
        (name, str(month.asfreq("Q") if name == "gdp" else month), LAST_DAY, value)
        for name, values in columns.items()
        for month, value in zip(MONTHS, values, strict=True)
        if name != "gdp" or (month.month % 3 == 0 and month < MONTHS[-1])
    ]
    series = [{"id": "gdp", "frequency": "quarterly", "lags": 1}]
    series += [{"id": name, "lags": 1} for name in ("output", "jobs", "sales")]
    series += [{"id": name, "role": "financial", "lags": 0} for name in ("shares", "spread", "credit")]
    table = pd.DataFrame(rows, columns=["series", "period", "vintage", "value"])
    return Economy({"format": 1, "name": "Two", "target": "gdp"}, series, table, pd.Series(regimes[0], MONTHS))


def sample_of(folder, model=QUICK, robust=True, day=None):
    monitor = Monitor.open(folder, model=model, robust=robust)
    return monitor._refits.sample_on(day or monitor.days[-1])


def fit_to(*where, **how):
    """One estimation, where a day's own fit may need two."""
    sample = sample_of(*where, **how)
    return ESTIMATOR.fit(sample, ESTIMATOR.estimate(sample, None))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return two_cycles().write(tmp_path_factory.mktemp("two"))


@pytest.fixture(scope="module")
def day(folder):
    return Monitor.open(folder, model="two-cycle:draws=4000,chains=2").as_of(LAST_DAY)


def test_it_recovers_the_leads_the_break_and_the_signs(day):
    estimates = day.fit()
    assert estimates.extras["lead_months"] == pytest.approx({"expansion": 2, "recession": 5}, abs=1)
    assert abs((pd.Period(estimates.extras["variance_break"]) - BREAK).n) <= 6
    assert estimates.loadings["spread"] < 0 < min(estimates.loadings["shares"], estimates.loadings["gdp"])
    assert estimates.converged
    breaks, leads = (estimates.curves[f"Posterior of the {name}"] for name in ("variance break", "financial lead"))
    assert breaks.index.equals(MONTHS)
    assert [*breaks.sum(), *leads.sum()] == pytest.approx([1, 1, 1])


def test_the_filter_agrees_with_the_sampler_and_the_truth(day):
    sampled = day.fit().curves["Recession probabilities over all draws"]
    companions = day.companions
    assert (day.history["smoothed"] - sampled["Economy"]).abs().mean() < 0.015
    assert (companions["Financial recession probability"] - sampled["Finance"]).abs().mean() < 0.015
    assert ((day.history["smoothed"] - two_cycles().recessions) ** 2).mean() < 0.02
    assert np.diff(companions["Economic index"])[two_cycles().recessions[1:]].mean() < -1
    assert np.nanstd(day._inference.residuals().values) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("leads", "kind"), [((1, 6), "shifted"), ((4, 4), "single-shift"), ((0, 0), "synchronised"), (None, "independent")]
)
def test_the_marginal_likelihood_picks_the_true_link(tmp_path, leads, kind):
    estimates = fit_to(two_cycles(leads).write(tmp_path), "two-cycle:cycles=compare,draws=600,chains=2").estimates()
    assert estimates.extras["cycles"] == kind
    assert sorted(estimates.extras["log_bayes_factor"].values())[-2] < 0


def test_bad_financial_news_warns_of_a_recession_months_ahead(day):
    def outlook(size):
        news = {"shares": -size, "spread": size, "credit": -size}
        cells = {(name, day._months.stop + k): value for name, value in news.items() for k in range(2)}
        inference = day._fit.infer(day._panel.with_values(cells))
        return inference.probabilities(day._months.stop + 8)[1][-8:], inference.forecast("gdp", [day._months.stop + 8])

    (calm, growth), (alarmed, slump) = outlook(0.0), outlook(2.0)
    assert alarmed[6] > calm[6] + 0.4
    assert alarmed[0] < 0.2
    assert slump.mean < growth.mean - 0.5


def test_filtered_is_what_was_known_then_and_resuming_changes_no_digit(day):
    fit, stop = day._fit, day._months.stop
    for month in (day._months.start + 86, stop - 41, stop - 3):
        then = fit.infer(day._panel.between(day._months.start, month + 1)).probabilities(month + 1)[1][-1]
        assert then == pytest.approx(day.history["filtered"].iloc[month - stop], abs=1e-12)
    data = fit._specification.tempered(day._panel.with_values({("jobs", stop - 9): -3.0}).values)
    for resumed, whole in zip(fit._filter.run(data), fit._filter._extend(fit._filter._initial(), data), strict=True):
        assert np.array_equal(resumed, whole)


def test_with_equal_intercepts_and_normal_noise_forecasts_are_those_of_one_normal(folder):
    sample = sample_of(folder, robust=False)
    record = dict(ESTIMATOR.estimate(sample, None))
    series, cycles, shared = record["series"], record["cycles"], record["shared"]
    series[:], cycles[:], shared[:] = series[0], [0, 0, 0.5, 0.9, 0.9], [0, 0, 20, 1e9]
    panel = sample.panel.between(sample.panel.start, sample.panel.start + 36)
    specification, months, known = specify(sample), 46, 40  # both count four months before the sample
    lag = [np.eye(months, k=-k) for k in range(5)]
    spread = np.linalg.inv(lag[0] - 0.5 * lag[1])
    economic = [i for i, one in enumerate(specification.series) if one.coincident]
    rows, values = {}, specification.tempered(panel.values)
    for slot, i in enumerate(economic):  # each series in terms of independent unit shocks
        step, (loading, before, after, persistence) = specification.layout.steps[i], series[0, i]
        timing = (np.arange(months) >= 4) & ((np.arange(months) - 3) % step == 0)
        rows[i] = np.zeros((months, 5, months))
        rows[i][:, 0] = loading * np.tensordot(specification.layout.weights[i], lag, 1) @ spread
        scales = np.sqrt(np.where(np.arange(months) > 20, after, before)) * timing
        rows[i][:, 1 + slot] = np.linalg.inv(lag[0] - persistence * lag[step]) * scales
    seen = np.concatenate([rows[i][:known][~np.isnan(values[i])] for i in economic]).reshape(-1, 5 * months)
    solver, figures = np.linalg.pinv(seen), values[economic][~np.isnan(values[economic])]
    inference = ESTIMATOR.fit(sample, record).infer(panel)
    for name, month, weights in (("gdp", 45, [1]), ("jobs", 42, [1]), ("jobs", 42, [1 / 3, 2 / 3, 1, 2 / 3, 1 / 3])):
        i = panel.ids.index(name)
        row = sum(weight * rows[i][month - k].ravel() for k, weight in enumerate(weights))
        centre, scale = specification.scaling.centres[0, i] * sum(weights), specification.scaling.scales[i]
        found = inference.forecast(name, [specification.origin + month], quarterly=len(weights) > 1)
        assert found.mean[0] == pytest.approx(centre + scale * row @ solver @ figures, abs=1e-6)
        assert found.deviation[0] == pytest.approx(scale * np.linalg.norm(row - row @ solver @ seen), abs=1e-6)


def test_an_extreme_month_is_a_recession_and_gdp_sees_its_size(day):
    crash = day.what_if(output=-40.0, jobs=-25.0, sales=-30.0)
    assert crash.probability > 0.5 > crash.baseline
    assert crash.gdp["mean"]["2015Q1"] < -5


def test_chains_share_their_time_between_two_equally_good_breaks(tmp_path):
    """The data read the same backwards, and are calm in the middle, so each end of the calm is as likely a break."""
    rng, t = np.random.default_rng(0), np.arange(len(MONTHS) // 2)
    factors = np.where((t >= 20) & (t < 31), -2.0, 0.3) + rng.normal(size=(2, len(t)))
    halves = 0.8 * factors.repeat(3, 0) + np.where(t < 90, 0.9, 0.45) * rng.normal(size=(6, len(t)))
    series = [{"id": f"s{i}", "lags": 0, "role": "hard" if i < 3 else "financial"} for i in range(6)]
    rows = [
        (one["id"], str(month), LAST_DAY, value)
        for one, half in zip(series, halves, strict=True)
        for month, value in zip(MONTHS, [*half, *half[::-1]], strict=True)
    ]
    table = pd.DataFrame(rows, columns=["series", "period", "vintage", "value"])
    folder = Economy({"format": 1, "name": "Mirror"}, series, table, pd.Series()).write(tmp_path)
    estimates = fit_to(folder, "two-cycle:draws=6000").estimates()
    breaks = estimates.curves["Posterior of the variance break"]["Probability"]
    assert [breaks["1996":"1998"].sum(), breaks["2006":"2008"].sum()] == pytest.approx([0.5, 0.5], abs=0.12)
    assert estimates.extras["largest_r_hat"] < 1.05


def test_the_search_changes_no_digit_with_the_number_of_cores(folder, monkeypatch):
    loadings = []
    for cores in (1, 3):
        monkeypatch.setattr("os.cpu_count", lambda cores=cores: cores)
        loadings.append(fit_to(folder, "two-cycle:draws=2000,chains=2").estimates().loadings)
    assert loadings[0] == loadings[1]


def test_stocks_sum_three_months_and_flows_five(folder):
    def weights(model):
        specification = specify(sample_of(folder, model))
        return specification.layout.weights[specification.sample.panel.ids.index("gdp")].tolist()

    assert weights("two-cycle:stocks=gdp") == [1, 1, 1]
    assert weights("two-cycle") == pytest.approx([1 / 3, 2 / 3, 1, 2 / 3, 1 / 3])
    with pytest.raises(MonitorError, match="'jobs', which is not a quarterly"):
        weights("two-cycle:stocks=jobs")


def test_the_seed_fixes_the_draws_and_short_chains_are_flagged(folder):
    first, again, other = (fit_to(folder, f"{QUICK},seed={seed}").estimates() for seed in (1, 1, 2))
    assert first.loadings == again.loadings != other.loadings
    assert not first.converged
    assert "draws option" in first.warnings[0]


def test_it_can_be_cancelled(folder):
    def cancel(done, total):
        if done:
            raise InterruptedError

    with listening(cancel), pytest.raises(InterruptedError):
        fit_to(folder)


def test_it_needs_a_financial_series_but_can_wait_for_one(tmp_path):
    economy = two_cycles().only("output", "shares").headed(target=None)
    with pytest.raises(MonitorError, match='role = "financial"'):
        fit_to(economy.only("output").write(tmp_path))
    rows = economy.rows.query("series == 'output' or period > '2014'")
    day = Monitor.open(replace(economy, rows=rows).write(tmp_path), model=QUICK).as_of()
    assert any("No financial series" in warning for warning in day.warnings)
    assert 0 < day.probability < 1


def test_an_early_estimate_stands_in_for_its_final_figure(economy_folder):
    day = Monitor.open(economy_folder, model=QUICK).as_of("2008-05-20")
    assert day.upcoming["expected"]["gdp"] == pytest.approx(day.data["flash"].dropna().iloc[-1])
    assert 0.1 < day.upcoming["high90"]["gdp"] - day.upcoming["expected"]["gdp"] < 0.25  # revisions deviate by 0.1


def test_it_finds_turkeys_recessions(reference):
    fit = fit_to(reference / "monitors" / "turkey", "two-cycle:draws=1200,chains=2", day=date(2018, 11, 7))
    panel = fit.sample.panel
    smoothed = pd.Series(fit.infer(panel).probabilities(panel.stop)[1], panel.frame().index)
    assert min(smoothed["2001-01":"2001-04"].mean(), smoothed["2008-07":"2008-12"].mean()) > 0.8
    assert max(smoothed["2003":"2007"].mean(), smoothed["2010":"2017"].mean()) < 0.1


def test_it_finds_the_mode_in_which_finance_follows_one_series(reference):
    """Chains that start from all of Turkey's financial series agree on a mode with a ten-thousandth of the mass."""
    estimates = fit_to(reference / "monitors" / "turkey", "two-cycle:draws=2000").estimates()
    assert estimates.loadings["confidence"] > 2 * estimates.loadings["stocks"] > 0
    assert estimates.curves["Posterior of the variance break"]["Probability"]["2005":"2006"].sum() > 0.8


def test_the_search_copes_with_no_financial_series_yet(tmp_path):
    economy = two_cycles().only("output", "shares").headed(target=None)
    rows = economy.rows.query("series == 'output' and period > '2010' or period > '2014'")
    estimates = fit_to(replace(economy, rows=rows).write(tmp_path), "two-cycle:draws=2000").estimates()
    assert estimates.loadings["output"] > 0
    assert estimates.extras["lead_months"] == pytest.approx({"expansion": 0, "recession": 0}, abs=1.5)
