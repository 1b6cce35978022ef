"""Who gets which share of the news, against monitors that were really given only part of it."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from numpy.testing import assert_allclose

from greenshoots.model import Monitor
from greenshoots.model.numerics.shapley import shapley_values

EVE, DAY = "2008-05-14", "2008-05-15"  # nothing else is published on either
RELEASES = [("sales", "2008-04", DAY, -2.0), ("mood", "2008-05", DAY, 49.0)]
REVISIONS = [("jobs", "2008-04", DAY, -0.5), ("sales", "2008-03", DAY, 1.5)]


@pytest.fixture
def opened(tmp_path_factory):
    return lambda economy: Monitor.open(economy.write(tmp_path_factory.mktemp("news")), model="switching")


def outcome(day):
    return np.array([day.probability, day.gdp["mean"][day.month.asfreq("Q")]])


def test_revisions_come_first_and_each_of_a_pair_gets_its_average_effect_over_both_orders(economy, opened):
    def given(*rows):
        return opened(economy.until(EVE).plus(*rows)).as_of(DAY)

    news = given(*REVISIONS, *RELEASES).news(EVE).contributions.set_index(["kind", "series"])
    assert len(news) == 4
    for kind, pair, known in (("revision", REVISIONS, []), ("release", RELEASES, REVISIONS)):
        neither, both = outcome(given(*known)), outcome(given(*known, *pair))
        alone = [outcome(given(*known, row)) for row in pair]
        for row, own, other in zip(pair, alone, alone[::-1], strict=True):
            found = [news.loc[(kind, row[0]), column] for column in ("impact", "gdp_impact")]
            assert_allclose(found, ((own - neither) + (both - other)) / 2, atol=1e-9)


def test_a_surprise_is_the_figure_less_what_was_expected_after_the_days_revisions(economy, opened):
    revised = economy.until(EVE).plus(*REVISIONS)
    expected = opened(revised).as_of(DAY).upcoming["expected"]
    surprises = opened(revised.plus(*RELEASES)).as_of(DAY).news(EVE).contributions.set_index("series")["surprise"]
    assert surprises.dropna().to_dict() == pytest.approx({name: value - expected[name] for name, *_, value in RELEASES})


def test_a_withdrawn_figure_that_returns_is_a_revision(economy, opened):
    returned = economy.until("2008-10-20").plus(("sales", "2008-01", "2008-10-21", 0.3))
    assert opened(returned).as_of("2008-10-21").news("2008-10-20").contributions["kind"].tolist() == ["revision"]


@pytest.mark.parametrize(("period", "kind"), [("2006-05", "revision"), ("2006-06", "release")])
def test_a_figure_two_years_late_is_a_revision(economy, opened, period, kind):
    holed = replace(economy, rows=economy.rows.query("series != 'jobs' or period != @period"))
    monitor = opened(holed.until(EVE).plus(("jobs", period, DAY, 0.1)))
    assert monitor.as_of(DAY).news(EVE).contributions["kind"].tolist() == [kind]


def test_a_series_revisions_are_one_row_with_the_day_of_the_last(economy, opened):
    monitor = opened(economy.until(EVE).plus(("jobs", "2008-04", DAY, -0.5), ("jobs", "2008-03", "2008-05-17", -0.4)))
    rows = monitor.as_of("2008-05-20").news(EVE).contributions
    assert rows[["kind", "series", "day"]].to_numpy().tolist() == [["revision", "jobs", date(2008, 5, 17)]]


def test_a_release_after_a_refit_is_judged_by_the_new_parameters(economy, opened):
    monitor = opened(economy)
    across, after = (monitor.as_of("2009-01-10").news(since).contributions for since in ("2008-12-31", "2009-01-02"))
    figures = ["expected", "impact", "gdp_impact"]
    assert across["kind"].tolist() == [*after["kind"], "re-estimation"]
    assert_allclose(across[figures][:-1], after[figures], atol=1e-12)


def test_seven_players_get_exact_shares():
    """What three players achieve only together is theirs in equal parts."""
    shares = shapley_values(7, lambda group: np.array([3.0 * (group >= {0, 2, 5})]))
    assert_allclose(shares[:, 0], [1, 0, 1, 0, 0, 1, 0])


def test_many_players_still_split_what_pairs_achieve_exactly():
    """With the square of a sum, each player's share is its own weight times the total."""
    weights = np.random.default_rng(0).normal(size=12)
    shares = shapley_values(12, lambda group: np.array([weights[list(group)].sum() ** 2]))
    assert_allclose(shares[:, 0], weights * weights.sum())


def test_a_series_that_joins_at_a_refit_brings_the_figures_published_meanwhile(economy, opened):
    young = replace(economy, rows=economy.rows.query("series != 'jobs' or period >= '2006-07'"))
    day = opened(young).as_of("2009-01-05")
    news = day.news("2008-06-30")
    assert "jobs" in day.upcoming.index
    assert "jobs" not in set(news.contributions["series"])
    assert_allclose([news.after, news.gdp_after], outcome(day), atol=1e-9)
