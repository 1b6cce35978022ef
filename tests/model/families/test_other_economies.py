"""The robust second opinions, on economies whose figures are noisier than America's."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from greenshoots.model import Monitor


@pytest.mark.parametrize("economy_name", ["italy", "spain"])
@pytest.mark.parametrize("model", ["stacked:draws=1200,chains=2", "two-step"])
def test_2020_does_not_erase_a_double_dip(reference, economy_name, model):
    smoothed = Monitor.open(reference / "bench" / economy_name, model=model).as_of().history["smoothed"]
    assert smoothed["2011-10":"2013-03"].mean() > 0.8
    assert smoothed["2015":"2018"].mean() < 0.1


def test_nor_does_it_under_two_cycles(reference, tmp_path):
    """The bench has no financial series, so exports stand in for one."""
    folder = shutil.copytree(reference / "bench" / "italy", tmp_path / "italy", copy_function=shutil.copyfile)
    definition = folder / "monitor.toml"
    definition.write_text(definition.read_text().replace('id = "exports"', 'id = "exports"\nrole = "financial"'))
    smoothed = Monitor.open(folder, model="two-cycle:draws=600,chains=2").as_of().history["smoothed"]
    assert smoothed["2011-10":"2013-03"].mean() > 0.35


@pytest.mark.parametrize("model", ["two-cycle:draws=2000", "two-step"])
def test_turkeys_2008_is_seen_at_the_time(reference, model):
    """Untied from GDP, the factor of these years is the noise that exports and imports share."""
    monitor = Monitor.open(reference / "monitors" / "turkey", model=model)
    assert monitor.as_of("2008-02-29").latest_probability < 0.2
    assert monitor.as_of("2008-12-31").latest_probability > 0.5


@pytest.mark.parametrize("name", ["germany", "czechia"])
def test_two_steps_see_2008_where_the_trade_figures_zigzag(reference, name):
    smoothed = Monitor.open(reference / "bench" / name, model="two-step").as_of().history["smoothed"]
    assert smoothed["2008-10":"2009-02"].mean() > 0.5


@pytest.mark.parametrize(("name", "series"), [("korea", "exports"), ("chile", "ip"), ("south-africa", "unemployment")])
def test_one_noisy_series_does_not_swap_the_regimes(reference, name, series):
    day = Monitor.open(reference / "bench" / name, model=f"univariate:series={series}").as_of("2016-06-30")
    assert day.history["filtered"].mean() < 0.25


@pytest.mark.parametrize("seed", range(4))
def test_a_growth_rate_of_pure_noise_stays_upright_and_says_little(economy, tmp_path, seed):
    rows = economy.rows[(economy.rows["series"] != "output") | ~economy.rows.duplicated(["series", "period"])].copy()
    own = rows["series"] == "output"
    rows.loc[own, "value"] = 100 + np.random.default_rng(seed).normal(size=own.sum())
    day = Monitor.open(replace(economy, rows=rows).write(tmp_path), model="univariate:series=output").as_of()
    assert day.fit().converged
    assert day.fit().loadings["output"] > 0
    assert day.history["filtered"].mean() < 0.25


def test_the_single_series_is_the_one_closest_to_the_target(reference):
    """Korea's exports and imports move together, and weigh most in a principal component."""
    assert list(Monitor.open(reference / "bench" / "korea", model="univariate").as_of().fit().loadings) == ["ip"]


def test_the_single_series_is_still_published_and_the_history_is_whole(economy, tmp_path):
    rows = economy.rows
    ended = rows["series"].isin(["jobs", "output"]) & (rows["period"] > "2010")
    late = (rows["series"] == "sales") & (rows["period"] < "2003")
    day = Monitor.open(replace(economy, rows=rows[~ended & ~late]).write(tmp_path), model="univariate").as_of()
    assert list(day.fit().loadings) == ["sales"]
    assert str(day.history.index[0]) == "1998-01"
