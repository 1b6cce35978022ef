"""Mends give back the sound series, use nothing from later days, and reach every result."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.mends import mended
from greenshoots.data.store import apply_import
from greenshoots.data.support.errors import MonitorError
from greenshoots.model import Monitor

JANUARY_2000 = 360
GROWTH = np.random.default_rng(0).normal(0.2, 0.5, 240)
LEVEL = 100 * np.exp(np.cumsum(GROWTH) / 100)
SEASONS = np.tile([0.8, 0.85, 1, 1, 1.05, 1.1, 1.1, 0.9, 1, 1, 1.05, 1.3], 20)


def read(values, transform="growth", **mends):
    return mended(np.array(values, float), JANUARY_2000, Series(id="x", transform=transform, **mends))


@pytest.mark.parametrize(
    ("form", "values"),
    [
        ("log", np.log(LEVEL)),
        ("log100", 100 * np.log(LEVEL)),
        ("log10", np.log10(LEVEL)),
        ("year_to_date", LEVEL.reshape(-1, 12).cumsum(1).ravel()),
        ("annualised_rate", 100 * ((1 + GROWTH / 100) ** 12 - 1)),
        ("period_index", 100 + GROWTH),
        ("fraction", GROWTH / 100),
    ],
)
def test_each_form_gives_the_growth_of_the_level(form, values):
    assert read(values, given_as=form)[1:] == pytest.approx(GROWTH[1:])


def test_totals_of_a_fiscal_year_and_totals_without_january():
    fiscal = pd.Series(LEVEL).groupby((np.arange(240) - 3) // 12).cumsum()
    assert read(fiscal, "none", given_as="year_to_date", year_starts=4)[1:] == pytest.approx(LEVEL[1:])
    totals, expected = LEVEL.reshape(-1, 12).cumsum(1), LEVEL.reshape(-1, 12).copy()
    expected[:, 1] = expected[:, :2].mean(1)
    totals[:, 0] = expected[:, 0] = np.nan
    assert read(totals.ravel(), "none", given_as="year_to_date") == pytest.approx(expected.ravel(), nan_ok=True)


def test_a_splice_loses_only_the_change_across_the_break():
    broken = np.where(np.arange(240) >= 100, 0.7, 1) * LEVEL
    growth = read(broken, splice=["2008-05"])
    assert np.flatnonzero(np.isnan(growth)).tolist() == [0, 100]
    assert np.delete(growth, [0, 100]) == pytest.approx(np.delete(GROWTH, [0, 100]))
    annual = read(broken * SEASONS, "annual_growth", splice=["2008-05"])[12:]
    assert annual == pytest.approx(100 * np.log(LEVEL[12:] / LEVEL[:-12]), abs=abs(GROWTH[100] - GROWTH[88]) + 1e-9)
    thousands = np.where(np.arange(240) >= 100, 1000, 1) * LEVEL
    assert read(thousands, "difference", splice=["2008-05"])[101:] == pytest.approx(np.diff(LEVEL)[100:])
    assert read([1, 2, 3, 33, 35], "none", splice=["2000-04"]) == pytest.approx([1, 2, 3, 3.3, 3.5])
    assert read([-1, 2, 3, 23, 25], "none", splice=["2000-04"]) == pytest.approx([-1, 2, 3, 3, 5])


def test_seasons_go_and_a_crash_leaves_no_echo():
    crash = np.where(np.arange(240) == 150, 0.6, 1)
    error = read(LEVEL * SEASONS * crash, adjust_seasons=True) - read(LEVEL * crash)
    assert np.nanstd(read(LEVEL * SEASONS)) > 10
    assert np.nanstd(error) < 0.3
    assert np.nanmax(np.abs(error)) < 1
    assert np.isnan(read((LEVEL * SEASONS)[:24], adjust_seasons=True)).all()


def test_two_months_given_as_one_leave_no_drift_in_the_others():
    years = LEVEL.reshape(-1, 12).copy()
    years[:, 1] += years[:, 0]
    years[:, 0] = np.nan
    assert np.nanmax(np.abs(read(years.ravel(), adjust_seasons=True) - GROWTH)) < 1


@pytest.mark.parametrize("transform", ["growth", "annual_growth", "difference", "none"])
def test_a_new_figure_never_revises_the_mended_past(transform):
    totals = (LEVEL * SEASONS).reshape(-1, 12).cumsum(1).ravel()
    mends = {"given_as": "year_to_date", "splice": ["2010-01"], "adjust_seasons": True, "moving_holidays": ["easter"]}
    whole = read(totals, transform, **mends)
    for length in range(72, 240, 7):
        np.testing.assert_allclose(read(totals[:length], transform, **mends), whole[:length], atol=1e-9)


def test_later_rows_never_reach_a_days_mended_figures(economy, tmp_path):
    mends = {"splice": ["2007-09", "2009-01"], "adjust_seasons": True, "leave_out": ["2008-02..2008-12"]}
    whole = economy.with_series("output", **mends)
    vintages = read_dataset(whole.write(tmp_path / "whole")).vintages
    for day in ("2007-10-01", "2008-06-30", "2009-04-15"):
        cut = read_dataset(whole.until(day).write(tmp_path / day)).vintages
        pd.testing.assert_frame_equal(cut.as_of(date.max).frame(), vintages.as_of(date.fromisoformat(day)).frame())


def test_what_is_left_out_is_as_if_never_published(economy, tmp_path):
    rows = economy.rows
    gone = (rows["series"] == "output") & rows["period"].between("2008-09", "2008-11")
    coded = economy.plus(("jobs", "2012-06", "2012-06-29", -999), ("sales", "2008-03", "2008-12-01", -999))
    with_mends = (
        coded.with_series("output", leave_out=["2008-09..2008-11"])
        .with_series("jobs", missing=[-999])
        .with_series("sales", missing=[-999])
        .with_series("mood", dropped=True)
    )
    without = replace(economy, rows=rows[~gone]).plus(("sales", "2008-03", "2008-12-01", np.nan))
    without = without.only("gdp", "flash", "output", "jobs", "sales", "shares")
    first, second = (read_dataset(one.write(tmp_path / str(k))) for k, one in enumerate((with_mends, without)))
    assert (first.vintages.days, first.notices) == (second.vintages.days, ())
    for day in first.vintages.days[::9] + first.vintages.days[-1:]:
        pd.testing.assert_frame_equal(first.vintages.as_of(day).frame(), second.vintages.as_of(day).frame())


def test_a_true_figure_replaces_a_missing_value_code(economy, tmp_path):
    coded = economy.plus(("output", "2012-05", "2012-06-29", 0)).with_series("output", missing=[0])
    folder = coded.write(tmp_path / "coded")
    last = read_dataset(folder).vintages.published(date.max).value("output", 507)
    release = pd.DataFrame({"series": "output", "period": ["2012-05", "2012-06"], "vintage": "", "value": [last, 0]})
    assert apply_import(folder, release, vintage=date(2012, 7, 10)).notices == ()
    assert read_dataset(folder).vintages.as_of(date.max).frame()["output"].dropna().tail(1).to_dict() == {
        pd.Period("2012-05"): 0
    }


def test_a_splice_reaches_the_replay_the_news_and_what_if(economy, tmp_path):
    rows = economy.only("gdp", "output", "jobs").until("2007-12-31").rows.copy()
    rows.loc[(rows["series"] == "output") & (rows["period"] >= "2007-09"), "value"] *= 0.7
    broken = replace(economy.only("gdp", "output", "jobs"), rows=rows)
    spliced = broken.with_series("output", splice=["2007-09"])
    before, after = (Monitor.open(one.write(tmp_path / "same")) for one in (broken, spliced))
    day = after.as_of("2007-11-12")
    replayed = [one.replay("2007-11-10", "2007-11-10").table["probability"].iloc[0] for one in (before, after)]
    assert replayed[0] != replayed[1] == pytest.approx(day.probability)
    assert "output" not in set(day.news("2007-11-01").contributions["series"])

    assert day.upcoming["period"]["output"] == "2007-10"
    level = rows.query("series == 'output' and period == '2007-09'")["value"].item() * np.exp(-0.02)
    released = spliced.until("2007-11-12").plus(("output", "2007-10", "2007-11-12", level))
    expected = Monitor.open(released.write(tmp_path / "released")).as_of("2007-11-12").probability
    assert day.what_if(output=-2).probability == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "mend", "cause"),
    [
        ("output", {"leave_out": ["2008-05..2008-01"]}, "not a stretch"),
        ("output", {"splice": ["2008Q1"]}, "2008Q1 is quarterly"),
        ("output", {"splice": ["2008-01..2008-02"]}, "not a period"),
        ("output", {"leave_out": "2008-01"}, "leave_out"),
        ("output", {"given_as": "annual_rate"}, 'goes with transform = "annual_growth"'),
        ("gdp", {"dropped": True}, "Drop both"),
        ("gdp", {"year_starts": 2}, "first month of a quarter"),
    ],
)
def test_a_mistaken_mend_is_explained(economy, tmp_path, name, mend, cause):
    with pytest.raises(MonitorError, match=cause):
        read_dataset(economy.with_series(name, **mend).write(tmp_path))
