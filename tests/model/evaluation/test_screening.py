import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.panel import Panel
from greenshoots.model.evaluation.screening import annual_growth, screen

MONTHS = 480


def panel_of(start=0, **columns):
    return Panel(tuple(columns), start, np.column_stack(list(columns.values())))


def quarterly(values):
    return np.where(np.arange(len(values)) % 3 == 2, values, np.nan)


@pytest.fixture(scope="module")
def growth():
    return lfilter([1], [1, -0.5], np.random.default_rng(0).normal(size=MONTHS))


def gdp_of(growth):
    return quarterly(np.convolve(growth, [1 / 3, 2 / 3, 1, 2 / 3, 1 / 3])[:MONTHS])


def reference_of(growth):
    return annual_growth(panel_of(gdp=gdp_of(growth)), Series(id="gdp", frequency="quarterly", transform="growth"))


@pytest.mark.parametrize(("frequency", "step"), [("monthly", 1), ("quarterly", 3)])
def test_annual_growth_is_the_change_of_the_level_on_the_year(frequency, step):
    level = pd.Series(np.random.default_rng(1).normal(size=60).cumsum())
    level = level if step == 1 else pd.Series(quarterly(level))
    found = annual_growth(panel_of(a=level.diff(step)), Series(id="a", frequency=frequency, transform="growth"))
    np.testing.assert_allclose(found, level.diff(12))
    np.testing.assert_array_equal(annual_growth(panel_of(a=level), Series(id="a", transform="annual_growth")), level)


@pytest.mark.parametrize("transforms", [None, {"early": "growth", "same": "growth", "annual": "annual_growth"}])
def test_planted_leads_are_found(growth, transforms):
    noise = 0.3 * np.random.default_rng(2).normal(size=MONTHS)
    candidates = panel_of(
        early=np.roll(growth, -5) + noise,
        same=growth + noise,
        late=np.roll(growth, 4) + noise,
        inverse=-np.roll(growth, -8),
        annual=np.roll(np.convolve(growth, np.ones(12))[:MONTHS], -3),
        quarters=gdp_of(np.roll(growth, -6)),
    )
    table = screen(candidates.between(7, MONTHS - 9), reference_of(growth)[24:], 24, transforms)
    assert table["lead_months"].tolist() == [5, 0, -4, 8, 3, 6]
    assert table["kind"].tolist() == ["leading", "coincident", "lagging", "leading", "leading", "leading"]
    assert table["correlation"]["inverse"] == pytest.approx(-1, abs=1e-3)


def test_the_correlation_is_pearsons_where_nothing_is_extreme():
    rng = np.random.default_rng(3)
    reference = rng.uniform(size=200)
    candidate = np.roll(reference, -4) + 0.2 * rng.uniform(size=200)
    row = screen(panel_of(a=candidate), reference, 0).loc["a"]
    assert row.tolist() == ["leading", 4, pytest.approx(np.corrcoef(candidate[:-4], reference[4:])[0, 1]), 196]


def test_one_shared_crash_neither_makes_nor_moves_a_relation(growth):
    crash = np.zeros(MONTHS)
    crash[400:402] = -60, 60
    noise = np.random.default_rng(4).normal(size=(100, MONTHS))
    candidates = panel_of(early=np.roll(growth, -6) + crash, **{f"n{k}": row + crash for k, row in enumerate(noise)})
    table = screen(candidates, reference_of(growth + crash), 0)
    assert table["lead_months"]["early"] == 6
    assert (table["kind"][1:] == "unrelated").mean() > 0.9


def test_candidates_without_enough_to_go_on_are_unrelated(growth):
    short = np.where(np.arange(MONTHS) > 460, growth, np.nan)
    table = screen(panel_of(short=short, empty=short * np.nan, flat=np.full(MONTHS, 0.1)), reference_of(growth), 0)
    assert (table["kind"] == "unrelated").all()
    assert table["correlation"].isna().all()
