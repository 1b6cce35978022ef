"""The likelihood, the inverse question, the map and the ranking, against brute force."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import trapezoid

from greenshoots.model import Monitor, MonitorError
from greenshoots.model.scenarios.likelihood import chance_of

from ...support.models import QUICK_MODELS

CALM, SLUMP = "2010-08-20", "2008-12-15"


@pytest.fixture(scope="module")
def monitor(economy_folder):
    return Monitor.open(economy_folder)


def undecided(monitor):
    """The day on which the model is least sure."""
    return monitor.as_of((monitor.replay("2008-01-01", "2009-12-31").table["probability"] - 0.5).abs().idxmin())


def latest_probability(day, scenario):
    return day.phases(scenario)["latest_probability"].iloc[-1]


def test_one_release_is_judged_by_its_forecast(monitor):
    day = monitor.as_of(CALM)
    jobs = day.upcoming.loc["jobs"]
    low, high = (day.likelihood(day.what_if(jobs=jobs[end])) for end in ("low90", "high90"))
    assert (low.chance, high.chance) == pytest.approx((0.1, 0.1))
    assert (low.surprises["jobs"], high.distance) == pytest.approx((-1.6449, 1.6449), abs=1e-4)
    grid = np.linspace(jobs["low90"], jobs["high90"], 21)
    densities = [np.exp(day.likelihood(day.what_if(jobs=value)).log_density) for value in grid]
    assert trapezoid(densities, grid) == pytest.approx(0.9, abs=0.003)


def test_bad_news_is_less_surprising_after_bad_news_and_revisions_are_not_judged(monitor):
    day = monitor.as_of(CALM)
    first, *later = day.likelihood(day.what_if(jobs=[-0.3] * 3)).surprises
    assert first < min(later) < 0
    assert np.isnan(day.likelihood(day.what_if({"jobs@2010-05": -1})).chance)


@pytest.mark.parametrize("size", [1, 2, 30])
def test_under_the_model_the_chance_means_what_it_says(size):
    rng = np.random.default_rng(0)
    leanings = rng.uniform(-1, 1, size)
    chances = np.array([chance_of(scores, leanings) for scores in rng.normal(size=(4000, size))])
    assert 0.06 < (chances < 0.1).mean() < 0.11


def test_a_steady_drift_and_a_lone_crash_are_both_unusual():
    leanings = np.tile([1.0, -1.0], 15)
    assert chance_of(-0.6 * leanings, leanings) < 0.01 < 0.9 < chance_of(np.full(30, 0.6), leanings)
    assert chance_of(np.eye(30)[0] * 4, leanings) < 0.01


@pytest.mark.parametrize(("as_of", "threshold"), [(CALM, 0.51), (SLUMP, 0.2)])
def test_the_inverse_scenario_matches_brute_force(economy, tmp_path, as_of, threshold):
    # In calm times two releases, one of them a survey, cannot reach the usual threshold.
    monitor = Monitor.open(economy.headed(signals={"high": 0.51}).write(tmp_path))
    day, pair, sign = monitor.as_of(as_of), ["jobs", "mood"], np.sign(threshold - 0.5)
    found = day.what_would_signal(series=pair)
    assert sorted(found.values) == pair
    assert 0 <= sign * (latest_probability(day, found) - threshold) < 1e-3
    assert day.phases(found)["phase"].iloc[-1] == ("double dip" if sign > 0 else "green shoots")

    def on_the_threshold(jobs):
        """The mood that just reaches it, by bisection."""
        reaches, misses = 50 - 40 * sign, 50 + 40 * sign
        for _ in range(16):
            middle = (reaches + misses) / 2
            over = sign * (day._latest_probability(dict(zip(cells, (jobs, middle), strict=True))) - threshold) >= 0
            reaches, misses = (middle, misses) if over else (reaches, middle)
        return day.what_if(jobs=jobs, mood=reaches)

    cells, grid = [day._next(name) for name in pair], np.linspace(*day.upcoming.loc["jobs", ["least", "most"]], 21)
    for _ in range(2):  # a coarse grid, then a fine one about its best point
        best = max(map(on_the_threshold, grid), key=lambda scenario: day.likelihood(scenario).log_density)
        grid = best.values["jobs"] + np.linspace(-1, 1, 21) * (grid[1] - grid[0])
    assert day.likelihood(found).log_density == pytest.approx(day.likelihood(best).log_density, abs=0.03)
    assert found.values["jobs"] == pytest.approx(best.values["jobs"], abs=0.02)


@pytest.mark.parametrize("model", [model for model in QUICK_MODELS if model != "linear"])
def test_every_model_s_inverse_scenario_reaches_its_threshold(economy_folder, model):
    day = Monitor.open(economy_folder, model=model).as_of("2008-02-12")
    found = day.what_would_signal("recession", months=2 if model == "univariate" else 1)
    assert 0.8 <= day._latest_probability(day._cells_of(day.what_if(found.values))) < 0.801  # `phases` would replay


@pytest.mark.parametrize(("as_of", "signal"), [("2008-02-12", "recession"), (SLUMP, "green shoots")])
def test_more_time_never_asks_for_more(monitor, as_of, signal):
    day, sign = monitor.as_of(as_of), 1 if signal == "recession" else -1
    answers = [day.what_would_signal(signal, months=months) for months in (1, 2, 3)]
    for sooner, later in combinations(answers, 2):
        assert day.likelihood(later).distance <= day.likelihood(sooner).distance
        for name in sooner.values.keys() & later.values.keys():
            # Every series of this economy rises with the cycle.
            assert sign * (later.values[name] - sooner.values[name]) >= 0
    for found in answers:
        month, chance = day.phases(found)[["latest_month", "latest_probability"]].iloc[-1]
        assert found.path["probability"][month] == pytest.approx(chance)
        assert sign * (chance - 0.5) >= 0.3


def test_what_is_out_of_reach_is_none_and_mistakes_are_named(monitor, economy_folder):
    day = monitor.as_of(CALM)
    assert day.what_would_signal("recession", series=["shares"]) is None
    for options, message in [({"signal": "boom"}, "no signal"), ({"months": 0}, "1 to 6"), ({"series": []}, "due by")]:
        with pytest.raises(MonitorError, match=message):
            day.what_would_signal(**options)
    with pytest.raises(MonitorError, match="no recession probability"):
        Monitor.open(economy_folder, model="linear").as_of(CALM).what_would_signal("recession")


@pytest.mark.parametrize("robust", [True, False])
def test_the_map_and_its_contour_agree_with_what_ifs(economy_folder, robust):
    day = undecided(Monitor.open(economy_folder, robust=robust))
    found = day.response_map("output", "jobs")
    for point in pd.concat(found.contour()).iloc[::9].to_dict("records"):
        assert day.what_if(published=point).probability == pytest.approx(0.5, abs=0.01)
    for jobs, output in product(found.probability.index[3::17], found.probability.columns[5::17]):
        exact = day.what_if(published={"output": output, "jobs": jobs}).probability
        assert found.probability.loc[jobs, output] == pytest.approx(exact, abs=0.01)


def test_the_ranking_orders_releases_by_their_what_ifs(monitor, economy_folder):
    day = monitor.as_of(CALM)
    ends = day.upcoming[["low90", "high90"]].drop("shares")
    reach = {name: np.ptp([day.what_if({name: end}).probability for end in both]) for name, both in ends.iterrows()}
    assert list(day.ranking.index) == [*sorted(reach, key=reach.get, reverse=True), "shares"]
    assert day.ranking["reach"].drop("shares").to_dict() == pytest.approx(reach)
    shares = day.ranking.loc["shares"]
    low = day.what_if(shares=day.upcoming["low90"]["shares"])
    assert (shares["moves"], shares["if_low"]) == ("outlook", low.outlook["within"].iloc[-1])
    assert shares["reach"] > 0
    assert set(Monitor.open(economy_folder, model="linear").as_of(CALM).ranking["moves"]) == {"gdp"}


def test_a_response_holds_the_rest_of_a_scenario_and_states_its_headline(monitor):
    day = undecided(monitor)
    rest = {
        f"output@{pd.Period(day.upcoming['period']['output']) + 3}": 0.0,
        "sales": day.upcoming["expected"]["sales"],
    }
    response = day.response("output", published=rest)
    assert response.published_tipping_point == pytest.approx(100 * np.expm1(response.tipping_point / 100))
    tipped = day.what_if(published=rest | {"output": response.published_tipping_point})
    assert tipped.probability == pytest.approx(0.5, abs=1e-5)
