"""Monitors with weekly and daily series: real ones from the reference data, and made-up ones."""

import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import tomlkit

from .economies import case
from .monitors import Economy, small_economy
from .reference import reference_folder

CLAIMS = {"initial": 5, "continued": 12}  # days from the end of a week to its release


def with_weekly_claims(name, folder):
    """A copy of a reference monitor with the two weekly series of claims, as revised, in place of any monthly one."""
    source = case(name).folder
    definition = tomllib.loads((source / "monitor.toml").read_text())
    definition["series"] = [one for one in definition["series"] if one["id"] != "claims"] + [
        {"id": one, "label": f"{one.title()} claims", "frequency": "weekly", "transform": "growth", "delay_days": delay}
        for one, delay in CLAIMS.items()
    ]
    rows = pd.read_csv(next(source.glob("vintages.csv*")), dtype=str, keep_default_na=False).query("series != 'claims'")
    weeks = pd.read_csv(reference_folder() / "weekly" / "us_claims.csv").rename(columns={"week_ending": "period"})
    weeks = weeks.melt("period", var_name="series").dropna().assign(vintage="")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "monitor.toml").write_text(tomlkit.dumps(definition))
    pd.concat([rows, weeks]).to_csv(folder / "vintages.csv", index=False)
    return folder


def by_days(figures, frequency):
    """Each month's mean, every week counting for the days that it has in the month. `figures` are by last day."""
    if frequency == "weekly":
        figures = figures.reindex(pd.date_range(figures.index[0] - pd.Timedelta(days=6), figures.index[-1])).bfill()
    return figures.groupby(figures.index.to_period("M")).mean()


def rows_of(name, figures, delay):
    """Each figure comes out so many days after its period."""
    days = figures.index + pd.Timedelta(days=delay)
    columns = {"period": figures.index.strftime("%F"), "vintage": days.strftime("%F"), "value": figures.to_numpy()}
    return pd.DataFrame({"series": name} | columns)


def around(monthly, rule, noise, rng):
    """Weeks or days whose level moves smoothly through the middles of these months, with noise of their own."""
    days = pd.date_range(monthly.index[0].start_time, monthly.index[-1].end_time, freq=rule)
    middles = monthly.index.start_time + pd.Timedelta(days=15)
    centres = days - pd.Timedelta(days=3 * rule.startswith("W"))
    level = np.interp(centres.to_julian_date(), middles.to_julian_date(), monthly)
    return pd.Series(level + noise * rng.normal(size=len(days)), days)


def weekly_economy():
    """The small economy with weekly claims, each revised once, and daily tolls and a daily spread."""
    economy, rng = small_economy(), np.random.default_rng(5)
    jobs = economy.rows.query("series == 'jobs'").groupby("period")["value"].last()
    activity = pd.Series(jobs.to_numpy() - jobs.mean(), pd.PeriodIndex(jobs.index, freq="M")).cumsum()
    claims = (300_000 * np.exp(around(-0.2 * activity, "W-SAT", 0.02, rng))).round(-2)
    first = (claims * rng.normal(1, 0.005, len(claims))).round(-2)
    tolls = (100 * np.exp(around(0.04 * activity, "B", 0.01, rng))).round(3)
    spread = around(activity.diff().rolling(4).mean().shift(-4).fillna(0), "B", 0.03, rng).round(3)
    parts = rows_of("claims", first, 5), rows_of("claims", claims, 12), rows_of("tolls", tolls, 2)
    rows = pd.concat([*parts, rows_of("spread", spread, 1)])
    rows["vintage"] = rows["vintage"].clip(lower="2007-01-01")
    weekly = {"frequency": "weekly", "transform": "growth", "delay_days": 5, "release": "thursday"}
    series = [
        {"id": "claims", "label": "Jobless claims"} | weekly,
        {"id": "tolls", "label": "Truck tolls", "frequency": "daily", "transform": "growth", "delay_days": 2},
        {"id": "spread", "label": "Spread", "frequency": "daily", "role": "financial", "delay_days": 1},
    ]
    return replace(economy, series=economy.series + series, rows=pd.concat([economy.rows, rows]))


def long_economy(years, count, frequency, seed=0):
    """Monthly output, and `count` weekly or daily series w0, w1, ..., under regimes like those of a real economy."""
    rng, months = np.random.default_rng(seed), pd.period_range(end="2150-12", periods=12 * years, freq="M")
    regimes = [False]
    for draw in rng.random(len(months) - 1):
        regimes.append(draw > 0.11 if regimes[-1] else draw < 0.022)
    factor = pd.Series(np.where(regimes, -2.0, 0.3) + rng.normal(size=len(months)), months)
    output = 0.3 + 0.4 * factor + 0.6 * rng.normal(size=len(months))
    figures = {"period": months.astype(str), "vintage": (months + 1).strftime("%Y-%m-15"), "value": output.to_numpy()}
    parts, rule = [pd.DataFrame({"series": "output"} | figures)], {"weekly": "W-SAT", "daily": "B"}[frequency]
    for k in range(count):
        level = (factor + rng.normal(size=len(months))).cumsum()
        parts.append(rows_of(f"w{k}", around(level, rule, 1.0, rng).round(4), 5 if frequency == "weekly" else 1))
    series = [{"id": f"w{k}", "frequency": frequency, "transform": "difference"} for k in range(count)]
    head = {"format": 1, "name": "Long", "simulated": True}
    return Economy(head, [{"id": "output"}, *series], pd.concat(parts), pd.Series(regimes, months))
