"""The factor rises with activity, whichever series says so."""

from dataclasses import replace

import numpy as np
import pytest

from greenshoots.model import Monitor

from ..families.two_cycle.test_model import two_cycles

pytestmark = pytest.mark.parametrize(
    "model", ["switching", "linear", "leading", "stacked:draws=2000", "two-cycle:draws=2000"]
)


def loadings_of(folder, model, day=None):
    return Monitor.open(folder, model=model, refit="every").as_of(day).fit().loadings


def as_levels(signs):
    """The simulated economy with these series turned into levels, some of which fall as it grows."""
    economy = two_cycles()
    rows = economy.rows.copy()
    for name, sign in signs.items():
        own = rows["series"] == name
        rows.loc[own, "value"] = 100 * np.exp(sign * rows.loc[own, "value"].cumsum() / 100)
        economy = economy.with_series(name, transform="growth")
    return replace(economy, rows=rows)


def test_when_the_target_barely_loads(reference, model):
    """Until 2008 Turkey's factor is mostly trade, which fits a little better upside down."""
    loadings = loadings_of(reference / "monitors" / "turkey", model, "2008-01-01")
    assert min(loadings["ip"], loadings["imports"]) > 0 > loadings["unemployment"]


def test_when_every_growth_rate_falls_as_the_target_rises(tmp_path, model):
    loadings = loadings_of(as_levels({"jobs": -1, "output": -1, "sales": -1}).write(tmp_path), model)
    assert max(loadings["jobs"], loadings["output"], loadings["sales"]) < 0 < loadings["gdp"]


def test_when_there_is_no_target_and_the_first_growth_rate_falls(tmp_path, model):
    economy = as_levels({"jobs": -1, "output": 1, "sales": 1}).only("jobs", "output", "sales", "shares")
    loadings = loadings_of(economy.headed(target=None).write(tmp_path), model)
    assert loadings["jobs"] < 0 < min(loadings["output"], loadings["sales"])
