"""The default model's accuracy on the bench and on true US vintages: the figures in docs/reference/track-record.md."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from greenshoots.model import Monitor

from ..support.economies import bench, case, slider_reversals, states

BINS = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
PANDEMIC = slice("2019Q4", "2021Q4")


def lines(table):
    return table.round(3).to_string().splitlines()


def with_hindsight(one, monitor):
    """The smoothed QPS, and the share still seen of the recession months that were seen in December 2019."""
    last = one.window[1]
    history = monitor.as_of().history["smoothed"][:last]
    before = monitor.as_of("2019-12-31").history["smoothed"] if last > "2020" else history[:0]
    seen = before.index[(before > 0.5) & (one.happened(before.index) > 0)]
    return {"history": np.mean((history - one.happened(history.index)) ** 2), "kept": (history[seen] > 0.5).mean()}


def probabilities(one):
    """Its scores, and what it said at month ends beside what happened."""
    monitor = Monitor.open(one.folder)
    said, happened = one.real_time(monitor)
    scores = {"group": one.group, "real_time": np.mean((said - happened) ** 2), "constant": happened.var()}
    return scores | with_hindsight(one, monitor), pd.DataFrame({"said": said, "happened": happened})


def on_the_bench():
    """QPS by monitor and by group, and the calibration over all of them"""
    with ProcessPoolExecutor() as pool:
        scores, outcomes = zip(*pool.map(probabilities, bench()), strict=True)
    table, outcomes = pd.DataFrame(scores, [one.name for one in bench()]), pd.concat(outcomes)
    means = table.groupby("group").mean()
    means.loc["all"] = table.mean(numeric_only=True)
    bins = outcomes.groupby(pd.cut(outcomes["said"].to_numpy(), BINS, include_lowest=True), observed=True)
    yield from (*lines(table), *lines(means), *lines(bins.mean().assign(months=bins.size())))


def at_the_edge(one):
    monitor = Monitor.open(one.folder)
    days = [monitor.as_of(day) for day in one.month_ends]
    falls = np.array([fall for day in days[5::6] for fall in slider_reversals(day).values()])
    warned = monitor.replay(days[0].as_of.replace(day=1), days[-1].as_of, jobs=1).table["phase"] == "warning"
    changes = warned.index[1:][np.diff(warned)]
    lulls = np.diff(changes)[~warned[changes[:-1]]]
    errors = np.array([day.probability for day in days]) - one.happened([day.month for day in days])
    return {
        "sliders": len(falls),
        "turn back over 2 points": (falls > 0.02).sum(),
        "most points": 100 * falls.max(),
        "warnings back within 90 days, a decade": (lulls < pd.Timedelta(days=90)).sum() * 120 / len(days),
        "QPS of the day's own month": np.mean(errors**2),
    }


def ragged_edge():
    """every series' slider at the ends of June and December, the warnings that flicker, and the headline's QPS"""
    with ProcessPoolExecutor() as pool:
        table = pd.DataFrame(pool.map(at_the_edge, bench()))
    yield from lines(table.agg(["sum", "mean", "max"]).T)
    us, months = Monitor.open("us"), pd.period_range("2008-01", "2021-12", freq="M")
    days = [us.as_of(month.end_time.date()) for month in months if not 2009 < month.year < 2019]
    yield f"us, 2008-09 and 2019-21: {100 * max(max(slider_reversals(day).values()) for day in days):.1f} points"


def smooth_series():
    """US states on employment and unemployment alone"""
    with ProcessPoolExecutor() as pool:
        table = pd.DataFrame([scores for scores, _ in pool.map(probabilities, states())]).drop(columns="group")
    peaks = [Monitor.open(one.folder).as_of().history["smoothed"]["2008":"2009"].max() for one in states()]
    yield from lines(table.assign(peak_in_2008_09=peaks).agg(["min", "mean", "max"]))


def forecasts(one, model="switching"):
    """At month ends, each quarter that was not yet out: its `kind`, mean and bands, and its `first` figure."""
    monitor = Monitor.open(one.folder, model=model)
    table = pd.concat({day: monitor.as_of(day).gdp for day in one.month_ends}, names=["day"]).reset_index("day")
    first = monitor.as_of().revisions("gdp")["first"]
    table["first"] = first.reindex(table.index.astype(str)).to_numpy()
    return table[table["kind"] != "published"].dropna().sort_index()


def rmse(table):
    return np.sqrt(((table["mean"] - table["first"]) ** 2).groupby(table["kind"]).mean())


def beside_linear(one):
    ours, theirs = forecasts(one), forecasts(one, "linear")
    calm = [table.drop(table[PANDEMIC].index) for table in (ours, theirs)]
    covered = ours["first"].between(ours["low90"], ours["high90"]).groupby(ours["kind"]).mean()
    columns = {"RMSE over linear's": rmse(ours) / rmse(theirs), "without 2020-21": rmse(calm[0]) / rmse(calm[1])}
    return pd.DataFrame(columns | {"90% bands cover": covered})


def nowcasts():
    """GDP against its first release: on the bench beside `linear`, and on us-wide at annual rates"""
    with ProcessPoolExecutor() as pool:
        yield from lines(pd.concat(pool.map(beside_linear, bench())).groupby("kind").mean())
    table = forecasts(case("us-wide"))["2000Q1":"2025Q4"]
    table = table.drop(table["2019Q4":"2020Q4"].index)
    months = pd.PeriodIndex(table["day"], freq="M").asi8 - table.index.asfreq("M", "start").asi8 + 1
    errors = 100 * (np.exp(table["mean"] / 25) - np.exp(table["first"] / 25))
    for name, month in (("end of the second month", 2), ("a month after the quarter", 4)):
        chosen = errors[months == month]
        yield f"us-wide, {name}: {np.sqrt(np.mean(chosen**2)):.2f} in {len(chosen)} quarters"


def outlook():
    """QPS on us-wide at month ends from 2000, by months ahead"""
    record = Monitor.open(case("us-wide").folder).score("2000-01-01", gdp=False)
    yield from lines(record.horizons.set_index("horizon"))


BENCHMARKS = {
    "bench": on_the_bench,
    "edge": ragged_edge,
    "states": smooth_series,
    "nowcasts": nowcasts,
    "outlook": outlook,
}
