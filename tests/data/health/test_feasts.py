"""Moving holidays are named, and taken out with nothing but what was known on the day."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.calendar.moving_holidays import HOLIDAYS, shares
from greenshoots.data.health import check, edited, suggested_edits
from greenshoots.data.health.findings import stretches
from greenshoots.data.monitor.dataset import assemble, read_dataset
from greenshoots.data.monitor.definition import Series, read_definition
from greenshoots.data.monitor.mends import mended
from greenshoots.data.store.suggesting import pseudo_rows
from greenshoots.model import Monitor

from ...support.commands import run
from ...support.faults import as_index, examine, reading_of, with_holiday
from .test_check import MONTHS, sound
from .test_rates import CASES

LEVEL = sound()["production"]


@pytest.mark.parametrize(
    ("holiday", "months"),
    list(zip(HOLIDAYS, ([1, 2], [9, 10], [4, 3], [2, 2], [4, 4], [6, 6], [11, 10]), strict=True)),
)
def test_each_holiday_falls_in_its_month(holiday, months):
    years = (2023, 2024) if holiday != "mid_autumn" else (2024, 2025)
    by_year = [shares(holiday, 12 * (year - 1970) + np.arange(12), 1) for year in years]
    assert [int(one[0].argmax()) + 1 for one in by_year] == months


def test_the_case_is_mended_by_new_named_by_check_and_shows_only_its_two_recessions(tmp_path):
    folder = tmp_path / "lunar"
    assert "adjusted for the lunar new year" in run("new", folder, CASES / "moving-holiday/lunar_new_year.csv").err
    suggested = read_definition(folder / "monitor.toml")
    run("mend", folder, "--reset", "production", "--reset", "sales")
    assert [one["message"].partition(" with ")[0] for one in run("check", folder, "--json").json()] == [
        "production dips about 14%",
        "sales dips about 10%",
    ]
    run("mend", folder, "--suggested", "sales", "--holiday", "production=lunar_new_year", "--adjust", "production")
    assert read_definition(folder / "monitor.toml") == suggested
    assert "lunar_new_year" in run("mend", folder, "--holiday", "sales=lunar").err
    history = Monitor.open(folder).as_of().history
    spells = stretches(history.index[history["smoothed"] > 0.5].asi8.tolist(), 1, "monthly")
    assert spells == ["2008-04..2009-05", "2015-03..2015-12"]
    assert np.nanmax(np.abs(read_dataset(folder).vintages.as_of(date.max).column("production"))) < 4


def mended_after_the_check(figures):
    columns = {"x": figures.dropna(), "gdp": sound()["gdp"]}
    definition, findings = examine(columns)
    rows = pseudo_rows(reading_of(columns).rows, {one.id: one for one in definition.series})
    return edited(definition, suggested_edits(definition, rows, ["x"])), rows, findings


@pytest.mark.parametrize(
    ("figures", "holidays"),
    [
        (with_holiday(LEVEL, size=-0.25, window=(7, 14)) * np.tile(np.linspace(0.9, 1.1, 12), 24), "lunar_new_year"),
        (with_holiday(LEVEL, size=0.15, window=(14, 0))["2011":"2016"], "lunar_new_year"),
        (as_index(with_holiday(LEVEL), 12), "lunar_new_year"),
        (100 * with_holiday(LEVEL).pct_change(), "lunar_new_year"),
        (with_holiday(LEVEL, "easter", -0.2).groupby(MONTHS.asfreq("Q")).mean(), "easter"),
        (with_holiday(with_holiday(LEVEL, "eid_al_fitr"), "eid_al_adha"), "eid_al_adha eid_al_fitr"),
        (LEVEL * np.where(MONTHS.month == 2, 0.86, 1), ""),
        (LEVEL * np.where(MONTHS == "2017-01", 0.86, 1), ""),
    ],
)
def test_a_holiday_is_told_in_any_form_and_from_seasons_and_strikes(figures, holidays):
    definition, rows, _ = mended_after_the_check(figures)
    assert definition["x"].moving_holidays == tuple(holidays.split())
    assert [one for one in check(assemble(definition, rows)) if not one.mended and one.kind != "stopped"] == []


def test_deleting_later_rows_changes_nothing_and_a_release_revises_nothing():
    definition, rows, _ = mended_after_the_check(with_holiday(LEVEL))
    whole = assemble(definition, rows)
    last = whole.vintages.as_of(date.max).column("x")
    for day in (date(2004, 3, 20), date(2009, 3, 15), date(2014, 4, 15), date(2020, 3, 15)):
        cut = assemble(definition, [row for row in rows if row.vintage <= day])
        known = cut.vintages.as_of(date.max)
        pd.testing.assert_frame_equal(known.frame(), whole.vintages.as_of(day).frame())
        assert check(cut, day) == check(whole, day)
        if day.year > 2006:  # the first five years share their estimates
            np.testing.assert_allclose(known.column("x"), last[: len(known.values)], atol=1e-9)


def test_a_crash_on_the_holiday_stays_a_crash_and_leaves_no_echo():
    crash = np.where(MONTHS == "2015-02", 0.7, 1)
    series = Series(id="x", transform="growth", moving_holidays=["lunar_new_year"])
    read = mended((with_holiday(LEVEL) * crash).to_numpy(), MONTHS[0].ordinal, series)
    assert read[1:] == pytest.approx(100 * np.diff(np.log(LEVEL * crash)), abs=1.5)


def test_january_and_february_as_one_are_named_and_kept():
    both = with_holiday(LEVEL).rolling(2).sum().where(MONTHS.month == 2, LEVEL).mask(MONTHS.month == 1)
    definition, _, (finding,) = mended_after_the_check(both)
    assert "January and February together" in finding.fact
    assert (definition["x"].adjust_seasons, definition["x"].dropped) == (True, False)


def test_a_yearly_dip_by_no_known_calendar_is_named_all_the_same():
    month = np.repeat(np.random.default_rng(0).choice([6, 7], 24), 12)
    (finding,) = examine({"x": LEVEL * np.where(MONTHS.month == month, 0.85, 1)})[1]
    assert finding.fact == "x dips for one month nearly every year, in June or July"
