"""Whatever has been cached under other settings, the results are those of an empty cache."""

import shutil
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pytest

from greenshoots.data.monitor.definition import Definition, ModelOptions, Series, Signals
from greenshoots.model import Monitor
from greenshoots.model.world.entry import Entry, Recipe

from ..support.clock import set_today
from ..support.weekly import weekly_economy

DAY, SINCE = date(2008, 7, 15), date(2008, 6, 30)


@dataclass(frozen=True)
class Settings:
    recipe: Recipe = field(default_factory=Recipe)
    head: dict = field(default_factory=dict)
    series: dict = field(default_factory=dict)  # by id
    rows: tuple = ()
    weekly: bool = False


def of(name, **changes):
    return Settings(series={name: changes})


CHANGES = {
    "--model": Settings(Recipe("linear")),
    "--model's option": Settings(Recipe("univariate:series=jobs")),
    "--refit": Settings(Recipe(refit="quarter")),
    "--plain": Settings(Recipe(robust=False)),
    "a release": Settings(rows=(("jobs", "2008-07", "2008-07-12", -0.4),)),
    "a revision": Settings(rows=(("jobs", "2005-01", "2007-06-01", -0.4),)),
    "start": Settings(head={"start": "2000-01"}),
    "target": Settings(head={"target": "output"}),
    "holidays": Settings(head={"holidays": "US"}),
    "simulated": Settings(head={"simulated": False}),
    "robust": Settings(head={"model": {"robust": False}}),
    "refit": Settings(head={"model": {"refit": "quarter"}}),
    "factor_lags": Settings(Recipe("linear"), {"model": {"factor_lags": 1}}),
    "high": Settings(head={"signals": {"high": 0.99999}}),
    "low": Settings(head={"signals": {"low": 0.001}}),
    "hold_days": Settings(head={"signals": {"hold_days": 366}}),
    "double_dip_months": Settings(head={"signals": {"double_dip_months": 0}}),
    "label": of("sales", label="Shops"),
    "transform": of("mood", transform="difference"),
    "role": of("mood", role="leading"),
    "delay_days": of("sales", delay_days=0),
    "release": of("sales", release="third wednesday"),
    "release_days": of("sales", release_days={"2008-06": "2008-07-16"}),
    "lags": of("jobs", lags=0),
    "loading_lags": of("jobs", loading_lags=1),
    "window": of("mood", window=3),
    "estimate_of": of("flash", estimate_of=None),
    "given_as": of("output", given_as="log100"),
    "missing": Settings(series={"sales": {"missing": [-999]}}, rows=(("sales", "2007-01", "2007-06-01", -999),)),
    "leave_out": of("jobs", leave_out=["2001-06..2001-09"]),
    "splice": of("output", splice=["2001-06"]),
    "adjust_seasons": of("sales", adjust_seasons=True),
    "moving_holidays": of("sales", moving_holidays=["easter"]),
    "dropped": of("sales", dropped=True),
    "countercyclical": Settings(head={"target": None}, series={"output": {"countercyclical": True}}),
    "gather": replace(of("claims", gather="end"), weekly=True),
    "match_weeks": replace(of("claims", transform="annual_growth", match_weeks=True), weekly=True),
}
# What a change is set against, where that is not the default.
BEFORE = {
    "--model's option": Settings(Recipe("univariate:series=sales")),
    "factor_lags": Settings(Recipe("linear")),
    "missing": replace(CHANGES["missing"], series={}),
    "countercyclical": Settings(head={"target": None}),
    "gather": Settings(weekly=True),
    "match_weeks": replace(of("claims", transform="annual_growth"), weekly=True),
}
# Tables, and keys that only word or score a result, or that need other figures: each is in the files' digest.
UNTRIED = """format name credit weight trial chronology dated_from dated_through model signals series
    id frequency monthly_history year_starts optional unit headline published_unit source latest_source
    accepted aliases short_name rules activity block redistribute"""


def write(economy, settings, folder):
    economy = weekly_economy().only("gdp", "jobs", "claims") if settings.weekly else economy
    series = [one | settings.series.get(one["id"], {}) for one in economy.series]
    series = [{key: value for key, value in one.items() if value is not None} for one in series]
    changed = replace(economy.until("2008-07-31"), series=series).headed(**settings.head)
    return (changed.plus(*settings.rows) if settings.rows else changed).write(folder)


def results(folder, recipe):
    """Something from each kind of record: fits, replays, doubts and the board's."""
    monitor = Monitor.open(folder, model=recipe.model, refit=recipe.refit, robust=recipe.robust)
    day, entry = monitor.as_of(DAY), Entry("one", folder, recipe)
    tables = day.history, day.gdp, monitor.replay(end=DAY).table
    return {
        "tables": [table.to_csv() for table in tables],
        "warnings": day.warnings,
        "last release": entry.identity().last_release,
        "summary": tuple(entry.summary(DAY, SINCE, real_time=True)),
        "detail": tuple(entry.detail(DAY, SINCE)),
    }


@pytest.fixture(scope="module")
def warm_homes():
    return {}


@pytest.mark.parametrize("name", CHANGES)
def test_a_warm_cache_equals_a_cold_one(name, economy, tmp_path_factory, new_home, warm_homes):
    folder = tmp_path_factory.getbasetemp() / "warm-cache"  # always the same, since the board's key names it
    before, after = BEFORE.get(name, Settings()), CHANGES[name]
    if repr(before) not in warm_homes:
        warm_homes[repr(before)] = new_home()
        results(write(economy, before, folder), before.recipe)
    write(economy, after, folder)
    shutil.copytree(warm_homes[repr(before)], new_home(), dirs_exist_ok=True)
    warm = results(folder, after.recipe)
    new_home()
    np.testing.assert_equal(warm, results(folder, after.recipe))


def test_no_setting_is_overlooked():
    keys = {key for table in (Definition, ModelOptions, Signals, Series) for key in table.model_fields}
    assert keys - set(CHANGES) == set(UNTRIED.split())


def test_a_release_dated_in_the_future_reaches_the_board_on_its_day(economy, tmp_path, monkeypatch):
    folder, seen = write(economy, Settings(head={"simulated": False}), tmp_path), []
    for today in (DAY, date(2008, 7, 31)):
        set_today(monkeypatch, today)
        entry = Entry("one", folder, Recipe())
        seen.append((entry.identity().last_release, "in the future" in str(entry.detail(DAY, SINCE).warnings)))
    assert seen == [(date(2008, 7, 10), True), (date(2008, 7, 26), False)]
