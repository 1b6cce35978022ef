import numpy as np
import pytest

from greenshoots.data.health.order import median, quantiles


@pytest.mark.parametrize("size", [1, 2, 3, 10, 401])
def test_quantiles_are_numpy_s(size):
    rng = np.random.default_rng(size)
    figures, levels = rng.normal(size=size).round(1), [0, 0.5, 1, *rng.random(20)]
    assert quantiles(figures, levels) == pytest.approx(np.quantile(figures, levels), abs=1e-12)
    assert median(figures) == pytest.approx(np.median(figures), abs=1e-12)


@pytest.mark.parametrize("figures", [[], [1, np.nan, 2]])
def test_there_is_no_median_of_nothing_or_across_a_gap(figures):
    assert np.isnan(median(np.array(figures, float)))
