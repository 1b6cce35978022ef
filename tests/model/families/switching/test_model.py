"""What the default model promises, on made-up economies."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.model import Monitor
from greenshoots.model.families.switching.priors import CYCLE, IN_RECESSION

from ....support.monitors import Economy

MONTHS = pd.period_range("1985-01", "2019-12", freq="M")
RECESSION = np.arange(len(MONTHS)) % 84 > 71


def growth(in_recession=-0.25, usual=0.22):
    return np.where(RECESSION, in_recession, usual) + 0.15 * noise(0)


def noise(seed):
    return np.random.default_rng(seed).normal(size=len(MONTHS))


def quarterly(monthly):
    return np.convolve(monthly, QUARTER_WEIGHTS)[: len(monthly)]


def made_up(monthly, gdp=None, **more):
    """Monthly growth seen through GDP and two indicators, published 20 days after each period."""
    columns = {"gdp": quarterly(monthly) + 0.1 * noise(1) if gdp is None else gdp}
    columns |= {"output": 3 * monthly + 0.5 * noise(2), "jobs": 0.5 * monthly + 0.1 * noise(3)} | more
    rows = [
        (name, str(month.asfreq("Q") if name == "gdp" else month), f"{month + 1}-20", value)
        for name, values in columns.items()
        for month, value in zip(MONTHS, values, strict=True)
        if name != "gdp" or month.month % 3 == 0
    ]
    series = [{"id": name} | ({"frequency": "quarterly"} if name == "gdp" else {}) for name in columns]
    head = {"format": 1, "name": "Made up", "target": "gdp", "simulated": True}
    return Economy(head, series, pd.DataFrame(rows, columns=["series", "period", "vintage", "value"]))


@pytest.fixture
def view(tmp_path_factory):
    return lambda economy, day=None: Monitor.open(economy.write(tmp_path_factory.mktemp("economy"))).as_of(day)


def error(day):
    return np.mean((day.history["smoothed"] - RECESSION) ** 2)


def test_recession_means_falling_and_not_slower(view):
    assert error(view(made_up(growth()))) < 0.015
    slowdown = view(made_up(growth(in_recession=0.3, usual=0.77)))
    assert slowdown.history["smoothed"][RECESSION].mean() < 0.2


def test_it_says_how_deep(view):
    mild, severe = (view(made_up(growth(fall)), "1998-11-25") for fall in (-0.12, -0.6))
    assert (mild.depth["probability"].idxmax(), severe.depth["probability"].idxmax()) == ("mild", "severe")
    assert mild.depth["probability"].sum() == pytest.approx(mild.probability)
    assert severe.depth["growth"]["severe"] < mild.depth["growth"]["mild"] < 0


def test_a_crash_is_a_recession_and_erases_none(view):
    monthly = growth(-0.12)
    before = view(made_up(monthly)).history["smoothed"]
    monthly[362:369] += [-8, -14, 7, 6, 4, 2, 1]
    after = view(made_up(monthly)).history["smoothed"]
    assert after.iloc[362:364].min() > 0.9
    assert after.iloc[364:369].max() < 0.1
    assert before[RECESSION].mean() > 0.75
    assert (after - before)[RECESSION].abs().mean() < 0.05


def test_a_crash_counts_in_full_in_the_factor_and_the_nowcast(view):
    monthly = growth(-0.12)
    monthly[362:364] += [-8, -14]
    day = view(made_up(monthly), f"{MONTHS[364]}-25")
    assert day.depth["probability"].idxmax() == "crash"
    assert day.history["factor"][MONTHS[363]] < 1.5 * day.history["factor"][MONTHS[362]] < -20
    assert day.gdp["mean"][MONTHS[363].asfreq("Q")] < 0.5 * quarterly(monthly)[365]


def test_smooth_series_show_their_cycle(view):
    """Trend estimates, as for regions: each month's figure is nearly its neighbours'."""
    bell = np.hanning(11) / np.hanning(11).sum()
    own = {"output": 3 * growth() + 0.5 * noise(2), "jobs": 0.5 * growth() + 0.1 * noise(3)}
    economy = made_up(growth(), **{name: np.convolve(values, bell, "same") for name, values in own.items()})
    day = view(economy.only("output", "jobs").headed(target=None))
    assert day.history["smoothed"][RECESSION].mean() > 0.7
    assert error(day) < 0.04


def test_series_that_err_together_cannot_take_over(view):
    monthly, shared = growth(), 3 * noise(4)
    trade = {
        name: monthly + shared + 0.2 * noise(seed) for seed, name in enumerate(("imports", "exports", "freight"), 5)
    }
    day = view(made_up(monthly, **trade))
    assert error(day) < 0.02
    assert abs(np.corrcoef(day.history["factor"], shared)[0, 1]) < 0.25


def mood():
    return 50 + 3 * np.convolve(growth(), 0.7 ** np.arange(12))[: len(MONTHS)] + 0.3 * noise(8)


def annual():
    return np.exp(np.cumsum(growth()) / 100 + 0.001 * noise(9))


VARIETIES = {
    "no target": lambda e: e.only("output", "jobs").headed(target=None),
    "a monthly target": lambda e: e.only("output", "jobs").headed(target="output"),
    "the target alone": lambda e: e.only("gdp"),
    "unemployment first": lambda e: e.only("a_jobless", "output", "jobs").headed(target=None),
    "a survey alone": lambda e: e.only("mood").headed(target=None),
    "a survey's window": lambda e: e.only("gdp", "mood").with_series("mood", window=6),
    "annual rates alone": lambda e: e.only("annual").headed(target="annual"),
    "lags of all kinds": lambda e: e.with_series("output", lags=0).with_series("jobs", lags=5, loading_lags=3),
}


@pytest.mark.parametrize("variety", VARIETIES)
def test_every_kind_of_monitor_finds_its_recessions(view, variety):
    whole = made_up(growth(), mood=mood(), a_jobless=-growth() + 0.2 * noise(7), annual=annual())
    whole = whole.with_series("mood", role="soft").with_series("annual", transform="annual_growth")
    day = view(VARIETIES[variety](whole))
    smoothed = day.history["smoothed"].reindex(MONTHS, fill_value=0)
    assert np.mean((smoothed - RECESSION) ** 2) < RECESSION.var() / 2
    assert day.warnings == ()
    assert np.isfinite(day.upcoming[["expected", "low90", "high90"]]).all(axis=None)
    assert np.isfinite(day.fit().table["estimate"]).all()


def test_neither_units_nor_recession_dates_matter(view):
    economy = made_up(growth())
    rescaled = replace(economy, rows=economy.rows.assign(value=400 * economy.rows["value"]))
    dated = rescaled.headed(chronology=[["1990-01", "1999-01"]])
    assert view(dated).history.to_numpy() == pytest.approx(view(economy).history.to_numpy(), abs=1e-9)


def test_the_range_holds_the_probability_and_narrows_with_history(view):
    economy = made_up(growth(-0.03))
    day = view(economy, "2012-07-25")
    short = view(economy.headed(start="2007-01"), "2012-07-25")
    for one in (day, short):
        assert 0 < one.probability_range[0] < one.probability < one.probability_range[1] < 1

    def width(one):
        return np.ptp(np.log(one.probability_range) - np.log1p(-np.array(one.probability_range)))

    assert width(day) < width(short)


def test_the_nowcast_learns_from_what_the_factor_does_not_carry(tmp_path):
    monthly, stocks = growth(), 0.3 * noise(4)
    gdp = quarterly(monthly + stocks) + 0.05 * noise(1)
    others = {f"other{k}": monthly + 0.1 * noise(10 + k) for k in range(4)}
    economy = made_up(monthly, gdp, stocks=stocks, **others)
    late = economy.rows["vintage"].where(economy.rows["series"] != "gdp", economy.rows["vintage"].str[:8] + "28")
    folder = replace(economy, rows=economy.rows.assign(vintage=late)).write(tmp_path)
    ends = [k for k in range(300, len(MONTHS)) if k % 3 == 2]
    monitor = Monitor.open(folder)
    tables = pd.DataFrame([monitor.as_of(f"{MONTHS[k] + 1}-25").gdp.loc[MONTHS[k].asfreq("Q")] for k in ends])
    assert (tables["mean"] - gdp[ends]).std() < quarterly(stocks).std() / 2
    assert ((tables["low90"] < gdp[ends]) & (gdp[ends] < tables["high90"])).mean() > 0.85


def test_forecasts_of_a_series_have_honest_bands(view, tmp_path):
    monitor, outcomes = Monitor.open(made_up(growth()).write(tmp_path)), 3 * growth() + 0.5 * noise(2)
    rows = pd.DataFrame([monitor.as_of(f"{month}-25").upcoming.loc["output"] for month in MONTHS[280:]])
    assert 0.82 < ((rows["low90"] < outcomes[280:]) & (outcomes[280:] < rows["high90"])).mean() < 0.97
    assert np.corrcoef(rows["expected"], outcomes[280:])[0, 1] > 0.4


def test_a_leading_series_moves_the_outlook_and_nothing_else(view):
    spread = 1.5 - 2.5 * (np.roll(RECESSION, -12) | np.roll(RECESSION, -18)) + 0.2 * noise(4)
    economy = made_up(growth(), spread=spread).with_series("spread", role="financial")
    calm, inverted = view(economy, "2016-06-25"), view(economy, "2018-09-25")
    assert inverted.outlook["within"].iloc[-1] > 3 * calm.outlook["within"].iloc[-1]
    without = view(made_up(growth()), "2018-09-25")
    assert (inverted.probability, inverted.latest_month) == (without.probability, without.latest_month)
    curve = inverted.response("spread", [-3.0, 0.0, 3.0]).curve
    assert (np.diff(curve["outlook"]) < 0).all()
    assert curve["probability"].nunique() == 1
    news = inverted.news("2018-03-25").contributions.groupby("series")[["impact", "outlook_impact"]].sum()
    assert news["impact"]["spread"] == 0 < news["outlook_impact"]["spread"]
    assert inverted.upcoming["expected"]["spread"] == pytest.approx(-1.0, abs=0.6)


def test_the_outlook_adds_up_the_chains_paths(view):
    day = view(made_up(growth()), "1998-03-25")
    now, transition = day._inference._regimes[0][-1] @ CYCLE.transition(), CYCLE.transition()
    inside = within = 0.0
    for path in product(range(len(IN_RECESSION)), repeat=4):
        chance = (now @ transition)[path[0]] * transition[path[:-1], path[1:]].prod()
        inside, within = inside + chance * IN_RECESSION[path[-1]], within + chance * IN_RECESSION[list(path)].max()
    assert day.outlook.iloc[3].tolist() == pytest.approx([inside, within])
