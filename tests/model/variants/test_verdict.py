"""The interval round a difference of losses."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from greenshoots.model.variants.verdict import episodes, interval

from ...support.cycles import noise

MONTHS = np.arange(360, 660)
HAPPENED = np.isin(MONTHS, [*range(375, 383), *range(456, 474), *range(602, 606)])


def gaps_of(seed, persistence=0.6):
    """Errors come in runs, and are ten times as large in recessions."""
    return noise(np.random.default_rng(seed), len(MONTHS), persistence) * np.where(HAPPENED, 0.2, 0.02)


@pytest.mark.parametrize("seed", range(6))
def test_it_is_students_on_the_larger_of_statsmodels_two_errors(seed):
    gaps = gaps_of(seed, 0.9)
    on_the_regime = sm.OLS(gaps, sm.add_constant(HAPPENED - HAPPENED.mean()))
    model = sm.OLS(on_the_regime.fit().resid, np.ones(len(gaps)))
    options = {"HAC": {"maxlags": 11}, "cluster": {"groups": episodes(MONTHS, HAPPENED) + 99}}
    error = max(model.fit(cov_type=k, cov_kwds=own | {"use_correction": False}).bse[0] for k, own in options.items())
    assert interval(gaps, MONTHS, HAPPENED) == pytest.approx(stats.t.interval(0.95, 5, gaps.mean(), error))


def test_equals_are_seldom_told_apart_though_counting_months_would():
    draws = [gaps_of(seed) for seed in range(400)]
    assert np.mean([interval(gaps, MONTHS, HAPPENED).verdict != "no evidence" for gaps in draws]) < 0.1
    assert np.mean([stats.ttest_1samp(gaps, 0).pvalue < 0.05 for gaps in draws]) > 0.2


def test_the_luckiest_of_twenty_passes_only_if_the_others_are_forgotten():
    def passes(tried):
        families = [[gaps_of(20 * k + j) for j in range(20)] for k in range(25)]
        return np.mean([any(interval(one, MONTHS, HAPPENED, tried).high < 0 for one in own) for own in families])

    assert passes(20) <= 0.08 < 0.3 < passes(1)


def test_one_recession_that_makes_all_the_difference_is_no_evidence_but_three_are():
    assert interval(gaps_of(0) / 9 - 0.3 * ((MONTHS > 455) & (MONTHS < 474)), MONTHS, HAPPENED).verdict == "no evidence"
    assert interval(gaps_of(0) / 9 - 0.3 * HAPPENED, MONTHS, HAPPENED).verdict == "better"
    assert interval(gaps_of(0) / 9 + 0.3 * HAPPENED, MONTHS, HAPPENED).verdict == "worse"


def test_a_single_episode_bounds_nothing():
    assert interval(gaps_of(0)[90:120], MONTHS[90:120], HAPPENED[90:120]) == (-np.inf, np.inf)
