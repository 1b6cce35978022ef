"""A collapse that is undone at once is found from the figures, and teaches the robust second opinions nothing."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from greenshoots.model import Monitor
from greenshoots.model.preparation.scaling import scale
from greenshoots.model.preparation.shutdowns import estimation_data

MONTHLY = {"jobs": 3.0, "sales": 15.0}


def with_collapse(economy, *, undone):
    """Activity plunges in 2003Q2, and perhaps leaps back in 2003Q3."""
    moves = {("gdp", "2003Q2"): -12.0} | {(name, "2003-04"): -size for name, size in MONTHLY.items()}
    if undone:
        moves |= {("gdp", "2003Q3"): 11.0} | {(name, "2003-07"): size for name, size in MONTHLY.items()}
    economy = economy.only("gdp", "jobs", "sales", "shares")
    added = [moves.get(cell, 0.0) for cell in zip(economy.rows["series"], economy.rows["period"], strict=True)]
    return replace(economy, rows=economy.rows.assign(value=economy.rows["value"] + added))


def months_left_out(economy, folder, robust=True):
    sample = Monitor.open(economy.write(folder), model="linear", robust=robust).as_of()._fit.sample
    empty = np.isnan(estimation_data(sample, scale(sample))).all(1)
    return list(sample.panel.frame().index[empty])


@pytest.mark.parametrize("target", ["gdp", None])
def test_a_shutdown_is_found_whenever_it_falls(economy, tmp_path, target):
    shut = with_collapse(economy, undone=True).headed(target=target)
    assert months_left_out(shut, tmp_path) == list(pd.period_range("2003-03", "2003-12", freq="M"))


def test_a_collapse_that_lasts_is_a_recession_to_learn_from(economy, tmp_path):
    assert months_left_out(with_collapse(economy, undone=False), tmp_path) == []


def test_the_plain_models_leave_nothing_out(economy, tmp_path):
    assert months_left_out(with_collapse(economy, undone=True), tmp_path, robust=False) == []


@pytest.mark.parametrize(
    "model", ["two-step", "univariate:series=jobs", "stacked:draws=400,chains=2", "two-cycle:draws=100,chains=1"]
)
def test_a_fit_names_the_months_left_out_and_still_reads_them(economy, tmp_path, model):
    calm, shut = (
        Monitor.open(one.write(tmp_path / name), model=model, refit="every").as_of()
        for name, one in (
            ("calm", economy.only("gdp", "jobs", "sales", "shares")),
            ("shut", with_collapse(economy, undone=True)),
        )
    )
    assert [any("2003-03 to 2003-12" in note for note in day.fit().notes) for day in (calm, shut)] == [False, True]
    assert shut.history["filtered"]["2003-04"] > 2 * calm.history["filtered"]["2003-04"]
