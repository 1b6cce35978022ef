"""The figures in docs/reference/track-record.md and docs/replications/green-shoots.md."""

import pandas as pd

from greenshoots.data.readers.outside import outside_series
from greenshoots.model import Monitor
from greenshoots.model.evaluation.delays import mean_delays
from greenshoots.model.evaluation.track_record import HEADLINE, MONTH_ENDS

from ..support.economies import case
from ..support.reference import CEPR, NBER, in_recession, qps, reference_folder
from .timing import EURO

MONITORS = reference_folder() / "monitors"


def lines(table):
    return table.round(3).to_string().splitlines()


def default_model():
    """QPS of the default, the first release's recipe and the plain model, in sample and in real time"""
    for label, options in (("default", {}), ("two-regime", {"model": "two-regime"}), ("plain", {"robust": False})):
        yield label
        us = Monitor.open("us", **options)
        history = us.as_of().history
        least = min(history["smoothed"][in_recession(history.index, [dates])].max() for dates in NBER)
        yield "  us: filtered {:.3f}, smoothed {:.3f}".format(
            *(qps(history[k], history.index, NBER) for k in ("filtered", "smoothed"))
        )
        yield (
            f"  us: weakest recession peaks at {least:.2f}; "
            f"2020Q2 backcast {us.as_of('2020-07-20').gdp['mean']['2020Q2']:.1f}"
        )
        if not MONITORS.is_dir():
            continue
        history = Monitor.open(MONITORS / "euro-area-2023", **options).as_of().history
        yield f"  euro-area-2023: filtered {qps(history['filtered'], history.index, CEPR):.3f}"
        theirs = outside_series(reference_folder() / "reference" / "chauvet_piger_first_release.csv")["first_release"]
        for name, start, outside in (
            ("euro-area-2007-2012", None, {}),
            ("us-vintages", "2000-01-01", {"CP": theirs / 100}),
            ("us-wide", "2000-01-01", {}),
        ):
            record = Monitor.open(MONITORS / name, **options).score(start, outside=outside, gdp=False)
            shown = record.probabilities["qps"].filter(regex=f"{HEADLINE}|{MONTH_ENDS}|CP")
            yield f"  {name}: {shown.round(3).to_dict()}"
            yield "    " + "; ".join(f"{call.phase} {call.day} {call.verdict}" for call in record.calls.itertuples())


def timeliness():
    """Months from each US turn to its signals on true vintages, and the chances on Now against a constant"""
    if not MONITORS.is_dir():
        yield "needs the reference data"
        return
    early, late = (
        Monitor.open(case(name).folder).score(start, end, gdp=False)
        for name, start, end in (("us-1966-1999", "1968-01-01", "1999-12-31"), ("us-wide", "2000-01-01", None))
    )
    turns = pd.concat([early.delays, late.delays], ignore_index=True)
    yield from lines(turns.astype({"months_to_warning": "Int64", "months_to_call": "Int64"}))
    yield "means: " + ", ".join(f"{name} {months:.1f}" for name, months in mean_delays(turns).items())
    yield f"false alarms: {early.false_alarms} until 1999, and {late.false_alarms} since"
    yield "us-wide, at month ends from 2000"
    yield from lines(late.month_ends.astype({"first": str, "last": str}))


def paper():
    """Tables 2 and 3 and Figures 3 to 5 and 7 of the green-shoots paper"""
    if not EURO.is_dir():
        yield "needs the reference data"
        return
    plain, default = Monitor.open(EURO, robust=False, refit="every"), Monitor.open(EURO)
    fit = plain.as_of("2011-11-24").fit()
    yield from lines(fit.table[fit.table["parameter"].str.match("loading|mean|stay")])
    gdp = plain.score(end="2011-11-24").gdp.query("sample == 'all' and model in ('switching', 'linear')")
    yield from lines(gdp[["horizon", "release", "model", "count", "mse", "dm_p_value"]])
    linear, values = Monitor.open(EURO, model="linear", robust=False, refit="every"), [-32, -25, -20, -15, -9, 2]
    curves = {day: plain.as_of(day).response("bnb", values).curve for day in ("2007-01-17", "2009-01-17")}
    curves |= {
        "linear": linear.as_of("2009-01-17").response("bnb", values).curve,
        "default": default.as_of("2009-01-17").response("bnb", values).curve,
    }
    yield from lines(pd.concat(curves, axis=1).T)
    days = (
        "2007-10-31 2008-06-30 2008-07-15 2008-07-24 2009-04-15 2009-04-24 2009-07-31 2009-09-30 2010-01-15 "
        "2011-08-15 2011-08-31 2011-09-22 2011-11-24"
    )
    table = {day: [monitor.as_of(day).probability for monitor in (plain, default)] for day in days.split()}
    yield from lines(pd.DataFrame(table, ["plain", "default"]).T)
    yield "; ".join(f"{call.phase} {call.day} {call.status}" for call in plain.replay().calls)


BENCHMARKS = {"accuracy": default_model, "timeliness": timeliness, "paper": paper}
