"""Each result as a heading, a few facts and a table, in headline units."""

import math
from collections.abc import Mapping
from html import escape

import pandas as pd

from greenshoots.data.support.numerals import number, percent
from greenshoots.model.evaluation.track_record import TrackRecord
from greenshoots.model.interface.family import Estimates
from greenshoots.model.real_time.day import Day
from greenshoots.model.real_time.explanation import Explanation
from greenshoots.model.real_time.news import News
from greenshoots.model.real_time.nowcast_path import NowcastPath
from greenshoots.model.real_time.replay import Replay
from greenshoots.model.real_time.scenario import Scenario
from greenshoots.model.runtime.display import Origin, summarise
from greenshoots.model.scenarios.responses import Response, ResponseMap
from greenshoots.model.variants.comparison import Comparison

from . import labels

_MOST_ROWS = 10


def _html(title: str, facts: Mapping[str, str], table: pd.DataFrame, *notes: str) -> str:
    items = "".join(f"<li>{escape(name)}: <b>{escape(text)}</b></li>" for name, text in facts.items() if text)
    rows = table.to_html(index=False, border=0, na_rep="", float_format=lambda value: number(value, 3))
    small = "".join(f"<p><small>{escape(note)}</small></p>" for note in notes if note)
    return f"<div><h4>{escape(title)}</h4><ul>{items}</ul>{rows * bool(len(table))}{small}</div>"


def _chance(*probabilities: float) -> str:
    return "" if math.isnan(sum(probabilities)) else " → ".join(map(percent, probabilities))


def _growth(origin: Origin | None, *values: float) -> str:
    form = labels.target(origin)
    return "" if math.isnan(sum(values)) else " → ".join(form.text(form.rescaled(one)) for one in values) + form.span


def _quarters(origin: Origin | None, gdp: pd.DataFrame) -> pd.DataFrame:
    form = labels.target(origin)
    figures = form.rescaled(gdp[["mean", "low90", "high90"]]).map(form.number)
    bands = [f"{low} to {high}" * (low != high) for low, high in figures[["low90", "high90"]].to_numpy()]
    name = f"{form.series.name}, {form.unit}"
    return pd.DataFrame({"Quarter": gdp.index, "": gdp["kind"], name: figures["mean"], "90% band": bands})


@summarise.register
def _day(day: Day) -> str:
    facts = {
        "Phase": (day.phase or "") + " (provisional)" * day.provisional,
        f"{labels.chance(day.origin)} in {day.latest_month}": _chance(day.latest_probability),
        f"{labels.chance(day.origin)} in {day.month}": _chance(day.probability),
        "At some time in the next twelve months": _chance(day.outlook["within"].iloc[-1]),
    }
    origin = day.origin
    return _html(f"As of {day.as_of}", facts, _quarters(origin, day.gdp), labels.source(origin), *day.warnings)


@summarise.register
def _news(news: News) -> str:
    origin, has_chance = news.origin, not math.isnan(news.after)
    sizes = news.contributions["impact" if has_chance else "gdp_impact"].abs().fillna(0)
    rows = news.contributions.loc[sizes.nlargest(_MOST_ROWS).index]
    slope = labels.target(origin).slope(news.gdp_before, news.gdp_after)

    def stated(column: str) -> list[str]:
        return [
            labels.series(origin, series).over(int(months)).phrase(value) if kind == "release" else ""
            for kind, series, months, value in rows[["kind", "series", "months", column]].to_numpy()
        ]

    table = pd.DataFrame(
        {
            "Largest causes": labels.causes(origin, rows),
            "Actual": stated("headline_actual"),
            "Expected": stated("headline_expected"),
            "Chance, points": [number(100 * one, 1, signed=True) for one in rows["impact"]],
            "Nowcast, points": [number(slope * one, signed=True) for one in rows["gdp_impact"]],
        }
    )
    facts = {
        f"{labels.chance(origin)} in {news.month}": _chance(news.before, news.after),
        f"Nowcast for {news.quarter}": _growth(origin, news.gdp_before, news.gdp_after),
    }
    return _html(f"News from {news.since} to {news.until}", facts, table, labels.source(origin))


@summarise.register
def _explanation(why: Explanation) -> str:
    origin, blocks = why.origin, why.blocks
    slope = labels.target(origin).slope(why.gdp_baseline, why.gdp)
    facts = {
        f"{labels.chance(origin)} in {why.month}, from neutral": _chance(why.baseline, why.probability),
        "Nowcast, from neutral": _growth(origin, why.gdp_baseline, why.gdp),
    }
    table = pd.DataFrame(
        {
            "Block": blocks.index,
            "Chance, points": [number(100 * one, 1, signed=True) for one in blocks["impact"]],
            "Alone": list(map(_chance, blocks["alone"])),
            "Nowcast, points": [number(slope * one, signed=True) for one in blocks["gdp_impact"]],
        }
    )
    return _html(f"Why, on {why.as_of}", facts, table, labels.source(origin))


@summarise.register
def _scenario(scenario: Scenario) -> str:
    origin, figures = scenario.origin, scenario.figures
    facts = {f"{labels.chance(origin)}, now and in the scenario": _chance(scenario.baseline, scenario.probability)}
    for row in figures.head(_MOST_ROWS).to_dict("records"):
        form = labels.series(origin, row["series"]).over(row["months"])
        facts[f"{form.series.name}, {row['period']}, supposed"] = form.phrase(row["published"])
    more = f"It supposes {len(figures)} figures in all; see its figures." * (len(figures) > _MOST_ROWS)
    return _html("Scenario", facts, _quarters(origin, scenario.gdp), more, labels.source(origin), *scenario.warnings)


@summarise.register
def _response(response: Response) -> str:
    ends, tipping = response.curve.iloc[[0, -1]], response.published_tipping_point
    form = labels.series(response.origin, response.series)
    facts = {
        "Next release": " → ".join(map(form.text, ends["published"])) + form.span,
        labels.chance(response.origin): _chance(*ends["probability"]),
        "Nowcast": _growth(response.origin, *ends["gdp"]),
        "Tipping point": "" if tipping is None else form.phrase(tipping),
    }
    return _html(form.series.name, facts, pd.DataFrame(), labels.source(response.origin))


@summarise.register
def _map(chances: ResponseMap) -> str:
    table, facts = chances.probability, {}
    for figures in (table.columns, table.index):
        form = labels.series(chances.origin, str(figures.name))
        facts[form.series.name] = f"{form.text(float(figures[0]))} to {form.phrase(float(figures[-1]))}"
    facts[labels.chance(chances.origin)] = f"{percent(table.to_numpy().min())} to {percent(table.to_numpy().max())}"
    return _html("Two releases together", facts, pd.DataFrame(), labels.source(chances.origin))


@summarise.register
def _path(path: NowcastPath) -> str:
    ends = path.nowcast.iloc[[0, -1]] if len(path.nowcast) else path.nowcast
    facts = {f"On {day:%Y-%m-%d}": _growth(path.origin, value) for day, value in ends.items()}
    facts[f"The outcome, on {path.published_on}"] = _growth(path.origin, path.published)
    return _html(f"The nowcast for {path.quarter}", facts, pd.DataFrame(), labels.source(path.origin))


@summarise.register
def _replay(replay: Replay) -> str:
    days = replay.table.index
    calls = [(call.day, call.phase, percent(call.probability), call.status) for call in replay.calls]
    table = pd.DataFrame(calls, columns=["Day", "Call", "Chance", "Status"])
    facts = {"Release days": f"{len(days):,}", "Calls": str(len(calls))}
    return _html(f"Replay from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}", facts, table, labels.source(replay.origin))


@summarise.register
def _record(record: TrackRecord) -> str:
    facts = {"Recession dates": record.chronology, "False alarms": str(record.false_alarms)}
    title, table = f"Track record from {record.start} to {record.end}", record.probabilities
    table = table.reset_index(drop=table.index.name is None)
    return _html(title, facts, table, "A lower QPS is better.", record.coverage, labels.source(record.origin))


@summarise.register
def _comparison(found: Comparison) -> str:
    scores = {"Recession, QPS": found.probability, "Within a year, QPS": found.outlook, "Nowcast, RMSE": found.gdp}
    table = pd.DataFrame(list(scores.values()), pd.Index(list(scores), name="score")).reset_index()
    facts = {"a": found.names[0], "b": found.names[1], "Recessions": str(found.recessions)}
    title, sources = f"Month ends from {found.first} to {found.last}", [labels.source(day.origin) for day in found.days]
    return _html(title, facts, table, "Lower is better; low and high bound b less a.", *found.warnings, *sources)


@summarise.register
def _estimates(estimates: Estimates) -> str:
    facts = {"Converged": "yes" if estimates.converged else "no", "Log likelihood": number(estimates.log_likelihood)}
    errors = estimates.standard_errors.get("loadings") or {}
    rows = [(name, loading, errors.get(name)) for name, loading in estimates.loadings.items()]
    table = pd.DataFrame(rows, columns=["Series", "Loading", "Standard error"])
    return _html("Estimates", facts, table, *estimates.warnings, labels.source(estimates.origin))
