import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.mlemodel import MLEModel

from greenshoots.model import Monitor, MonitorError
from greenshoots.model.numerics.shapley import shapley_values

from ...support import textbook


@pytest.fixture(scope="module")
def monitor(economy_folder):
    return Monitor.open(economy_folder)


def test_a_day_with_only_a_withdrawal_has_no_release(monitor):
    rows = monitor.as_of("2008-10-20").news("2008-10-19").contributions
    assert rows[["kind", "series"]].to_numpy().tolist() == [["revision", "sales"]]


def test_a_rebasing_is_no_news(monitor):
    rows = monitor.as_of("2010-03-20").news("2010-03-19").contributions
    assert rows["kind"].tolist() == ["revision"]
    assert abs(rows["impact"].iloc[0]) < 1e-4


def test_re_estimation_is_its_own_step(monitor):
    rows = monitor.as_of("2009-01-02").news("2008-12-31").contributions
    assert rows["kind"].tolist() == ["re-estimation"]
    assert rows["impact"].iloc[0] != 0


def test_a_release_carries_its_figure_and_what_was_expected(economy, monitor):
    release = monitor.as_of("2008-05-26").news("2008-05-25").contributions.iloc[0]
    published = economy.rows.query("series == 'mood' and period == '2008-05'")["value"].iloc[0]
    assert (release["series"], release["period"], release["actual"]) == ("mood", "2008-05", published)
    assert release["expected"] == pytest.approx(monitor.as_of("2008-05-25").upcoming["expected"]["mood"])


def test_news_cannot_run_backwards(monitor):
    with pytest.raises(MonitorError, match="Swap the two days"):
        monitor.as_of("2008-01-01").news("2009-01-01")


class FixedModel(MLEModel):
    def __init__(self, data, dense):
        super().__init__(data, k_states=len(dense.shocks), initialization="stationary")
        self._init_keys = ["dense"]
        self.dense = dense
        self["design"], self["transition"], self["state_cov"] = dense.design, dense.transition, dense.shocks
        self["selection"] = np.eye(self.k_states)

    def clone(self, endog, exog=None, **_):
        return FixedModel(endog, self.dense)


@pytest.fixture(scope="module")
def linear(economy_folder):
    """Our linear model on two days, and statsmodels' with the same parameters and standardised data."""
    monitor = Monitor.open(economy_folder, model="linear", robust=False)
    days = monitor.as_of("2008-04-05"), monitor.as_of("2008-05-28")
    model = days[0]._fit.model
    dense = textbook.dense(model.specification, model.parameters)
    tables = [
        day.data[list(model.specification.ids)].reindex(pd.period_range("1998-01", "2008-09", freq="M")) for day in days
    ]
    results = [FixedModel((t - model.scaling.centres[0]) / model.scaling.scales, dense).smooth([]) for t in tables]
    return (
        days,
        results,
        pd.Series(model.scaling.centres[0], tables[0].columns),
        pd.Series(model.scaling.scales, tables[0].columns),
    )


def test_with_equal_means_the_gdp_news_is_statsmodels(linear):
    (old, new), results, _, scales = linear
    theirs = results[1].news(results[0], comparison_type="previous", impact_date=pd.Period("2008-06", "M"))
    ours = new.news(old.as_of)
    assert ours.contributions["gdp_impact"].sum() == pytest.approx(
        theirs.total_impacts["gdp"].iloc[0] * scales["gdp"], abs=1e-7
    )


def test_with_equal_means_every_expectation_is_statsmodels(linear):
    """Including the final GDP figure once its flash is out, and the flash before either is."""
    days, results, centres, scales = linear
    for day, result in zip(days, results, strict=True):
        prediction = result.get_prediction(information_set="smoothed")
        for name, release in day.upcoming.iterrows():
            month = pd.Period(release["period"]).asfreq("M", "end")
            low, high = prediction.conf_int(alpha=0.1).loc[month, [f"lower {name}", f"upper {name}"]]
            assert_allclose(
                release[["low90", "high90"]].astype(float),
                centres[name] + scales[name] * np.array([low, high]),
                atol=1e-6,
            )


def game(weights):
    return lambda group: np.array([np.tanh(sum(weights[k] for k in group))])


def test_shapley_values_are_the_average_over_all_orders():
    weights = [0.9, -0.4, 1.3, 0.1]
    outcome, expected = game(weights), np.zeros(4)
    for order in itertools.permutations(range(4)):
        for place, player in enumerate(order):
            expected[player] += (outcome(order[: place + 1]) - outcome(order[:place]))[0] / 24
    assert_allclose(shapley_values(4, outcome)[:, 0], expected)


def test_sampled_shapley_values_add_up_and_repeat():
    weights = np.random.default_rng(0).normal(0.1, 0.3, 20)
    shares = shapley_values(20, game(weights))
    assert shares.sum() == pytest.approx(np.tanh(weights.sum()), abs=1e-12)
    assert np.array_equal(shares, shapley_values(20, game(weights)))
    assert np.corrcoef(shares[:, 0], weights)[0, 1] > 0.98
