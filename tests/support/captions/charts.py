"""What each chart's title claims about the numbers under it: those of its CSV, or its marks."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.interpolate import RegularGridInterpolator

from greenshoots.dashboard.briefing.figures import first_chart
from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.charts.models import opinions
from greenshoots.model.charts.chart import NoChart

from .claims import Claim, has_moved, is_chance, is_figure, is_side, matched, period, value_of

UNREAD = {"curve", "worth", "cycles"}  # titled by the names of their lines
SLOW = {"models", "tendency", "horizons", "calibration", "impacts", "gdp-path", "response-map", "why-history"}
_LITTLE_GROWTH = 0.3  # in points, at an annual rate at most
DOWNTURNS = ("recession", "double dip")


def nouns(context):
    """What the model's figure must be called: in full, in short, and formally."""
    is_tendency = context.family.name == "leading"
    return (
        ("tendency to recession", "tendency", "tendency")
        if is_tendency
        else ("chance of recession", "chance", "probability")
    )


def _mark(chart, name):
    return next(mark for mark in chart.marks if mark.name == name)


def _spans(low, high, values, agrees=is_chance):
    return agrees(low, np.min(values)) and agrees(high or low, np.max(values))


def _probability(context, table, _):
    return {
        f"The {nouns(context)[0]} was {{chance}} in {{month}}, the last month with data": lambda chance, month: (
            is_chance(chance, table["smoothed"].iloc[-1]) and period(month) == table.index[-1]
        )
    }


def _outlook(context, table, _):
    ahead, last = table.loc[context.day.month :, "probability"], table.index[-1]
    return {
        "The outlook has the chance of recession below one half by {month}": lambda month: (
            ahead.iloc[0] >= 0.5 and period(month) == ahead.index[ahead < 0.5][0]
        ),
        "Recession stays more likely than not through {month}": lambda month: (
            period(month) == last and ahead.min() >= 0.5
        ),
        "The chance of (a recession at some time by|recession in) {month} is {chance}": lambda what, month, chance: (
            period(month) == last and is_chance(chance, table["within" if "by" in what else "probability"].iloc[-1])
        ),
    }


def _factor(_, table, __):
    last = table.iloc[-1]
    return {
        "Growth in {month} was (above|below|close to) its trend": lambda month, side: (
            period(month) == table.index[-1]
            and (last["low90"] < 0 < last["high90"] if side == "close to" else is_side(side, last["mean"], 0))
        ),
        "Over the last year, activity (rose faster|grew more slowly) than its trend": lambda pace: (
            (last["mean"] > table["mean"].iloc[-13]) == (pace == "rose faster")
        ),
    }


def _gdp(_, table, __):
    return {
        "{name} is put at {figure}{unit} in {quarter}": lambda _, figure, quarter: is_figure(
            figure, table["mean"].get(period(quarter), np.nan)
        )
    }


def _heatmap(_, table, __):
    return {"What the model would have said, over {figure} release days?": lambda days: value_of(days) == len(table)}


def _calls(chart):
    """The day, phase and note of each marker, oldest first."""
    marks = [mark for mark in chart.marks if mark.name.endswith(" call")]
    return sorted((pd.Timestamp(day), mark.name.removesuffix(" call").lower()) for mark in marks for day in mark.x)


def _horizon_heatmap(context, table, chart):
    high, calls, record = table[0] > 0.5, _calls(chart), context.real_time.table
    unseen = [(day, phase) for day, phase in calls if not (high == (phase in DOWNTURNS)).any()]

    def crossed(text):
        days = {"first passed": high[high].index.min(), "last above": high[high].index.max()}
        days["last below"] = high[~high].index.max()
        if stayed := matched("stayed {side} one half", text):
            return (high == (stayed[0] == "above")).all()
        parts = [matched(f"(?:was )?({'|'.join(days)}) (?:one half|it) on {{day}}", one) for one in text.split(" and ")]
        return all(one and days[one[0]] == pd.Timestamp(one[1]) for one in parts)

    def called(phase, day, chance, month, rest):
        if (pd.Timestamp(day), phase.lower()) not in unseen:
            return False
        row = record.loc[pd.Timestamp(day)]
        return is_chance(chance, row["latest_probability"]) and period(month) == row["latest_month"] and crossed(rest)

    own = f"{nouns(context)[1]} for each day’s own month (.+)"
    return _heatmap(context, table, chart) | {
        f"The {own}": lambda rest: crossed(rest) and not unseen,
        f"{{name}} would have been called on {{day}}, at {{chance}} for {{month}}, though the {own}": called,
    }


def _real_time(context, table, chart):
    calls, latest = _calls(chart), f"for the latest month with data, the {nouns(context)[2]}"
    return {
        "The last call would have been {name}, on {day}": lambda phase, day: calls[-1] == (pd.Timestamp(day), phase),
        f"No call stood in this period; {latest} peaked at {{chance}}": (
            lambda peak: not calls and is_chance(peak, table["latest_probability"].max())
        ),
    }


def _ends(table):
    """A waterfall's first level, and where its bars take it."""
    return table["level"].iloc[0], table["level"].iloc[0] + table["change"].sum()


def start_of(since, month):
    return "a forecast of " * (pd.Period(since, "M") != month)


def _news(context, table, _):
    since, (before, after) = table.index[0].partition(":")[0], _ends(table)
    start = start_of(since, context.day.month)
    # What is not called a forecast must be the headline of its day.
    is_shown = abs(after - context.day.probability) < 1e-6 and (
        start or abs(before - context.monitor.as_of(pd.Timestamp(since).date()).probability) < 1e-6
    )
    return {
        f"The {nouns(context)[0]} in {{month}} {{moved}}": lambda month, moved: (
            is_shown and set(table["month"]) == {str(period(month))} and has_moved(moved, before, after, start=start)
        )
    }


def _outlook_news(context, table, _):
    return {
        "The chance of a recession by {month} {moved}": lambda month, moved: (
            period(month) == context.day.outlook.index[-1] and has_moved(moved, *_ends(table))
        )
    }


def _gdp_news(_, table, __):
    return {
        "The nowcast for {quarter} {moved}": lambda quarter, moved: (
            set(table["quarter"]) == {str(period(quarter))} and has_moved(moved, *_ends(table), _LITTLE_GROWTH)
        )
    }


def _gdp_path(context, table, _):
    ends, outcomes = table["Nowcast"].dropna().iloc[[0, -1]], table.filter(regex="^Outcome|^First published").stack()
    return {
        "The nowcast for {quarter} {moved}(?:; the outcome was {figure}{unit})?": lambda quarter, moved, outcome: (
            str(period(quarter)) == context.view.get("quarter")
            and has_moved(moved, *ends, _LITTLE_GROWTH)
            and (outcome is None or is_figure(outcome, outcomes.dropna().iloc[0]))
        )
    }


def _is_named(name, label):
    return re.findall(r"\w+", name.lower()) == re.findall(r"\w+", label.lower())


def _impacts(context, table, _):
    moved = f"moved the {nouns(context)[2]}"
    return {
        f"No (?:indicator|block) has {moved} much over the last year": lambda: table.abs().max(axis=None) < 2,
        f"{{name}} {moved} most over the last year": lambda name: _is_named(name, table.abs().sum().idxmax()),
    }


def _why(context, table, _):
    start, end = _ends(table)
    parts = table["change"].dropna().rename(str.lower)

    def are_named(sign, names):
        """The largest on that side first, and all of them on it."""
        named = names.replace("other series", "other").split(" and ")
        sizes = sign * parts.rename({"other series": "other"})
        return named[0].lower() == sizes.idxmax() and (sizes[[name.lower() for name in named]] > 0).all()

    def agrees(now, neutral, forces):
        sides = [matched("(pushed up|held down) by (.+)", one) for one in forces.split(", ")]
        is_calm = forces == "no block moves it much" and parts.abs().max() < 0.02
        return (
            abs(end - context.day.probability) < 1e-9
            and is_chance(now, end)
            and is_chance(neutral, start)
            and (is_calm or all(one and are_named(1 if one[0] == "pushed up" else -1, one[1]) for one in sides))
        )

    def is_level(now, neutral, way, name):
        is_largest = name.lower() == parts.abs().idxmax() and (parts[name.lower()] > 0) == (way == "raised")
        return is_figure(now, end) and is_figure(neutral, start) and is_largest

    return {
        f"The {nouns(context)[1]} is {{chance}}, against a neutral {{chance}}: (.+)": agrees,
        r"The \w+ is {figure}{unit}, against a neutral {figure}%?: (raised|lowered) most by (.+)": is_level,
    }


def _why_history(_, table, __):
    largest = table.drop(columns="Neutral").abs().sum().idxmax()
    return {r"{name} did most to keep the \w+ from neutral over the last year": lambda name: name == largest}


def _breadth(_, table, __):
    counts = table
    if "counted" not in table:  # the heatmap's own figures, of which the last stands for three months
        now, before = table.ffill(limit=3).iloc[-1], table.ffill(limit=3).iloc[-4]
        counts = pd.DataFrame([[now.count(), (now < 0).sum(), ((now > 0) & (before < 0)).sum()]])
    return {
        r"{month}: (\d+) of (\d+) indicators? falling, (\d+) turned up": lambda month, falling, counted, turned: (
            period(month) == table.index[-1] and list(map(int, (counted, falling, turned))) == counts.iloc[-1].tolist()
        )
    }


def _past_cycles(_, table, __):
    own = table.loc[0:].iloc[:, -1].dropna()
    gaps = {name: np.sum((table[name][own.index].to_numpy() - own.to_numpy()) ** 2) for name in table.columns[:-1]}
    gaps = pd.Series(gaps).dropna()
    return {
        "It is too soon to say which cycle is like the one from {month}": lambda month: (
            month == own.name and (len(own) < 4 or gaps.empty)
        ),
        r"Over (\d+) months from the .+ of {month}, the closest cycle is that from {month}": lambda n, month, closest: (
            (int(n), month, closest) == (own.index[-1], own.name, gaps.idxmin())
        ),
    }


def _scale(axis):
    """Sentences count in ones what an axis shows in thousands."""
    return 1000 if "thousand" in axis.title.lower() else 1


def _response(context, table, chart):
    x, noun = table["published"].to_numpy(), nouns(context)[1]
    if "outlook" in table:
        return _could_put("the year’s outlook", "{chance}", table["outlook"], is_chance)
    y, (likely,) = table["probability"].to_numpy(), _mark(chart, "Likely range (90%)").spans
    within = np.interp(np.linspace(*likely, 50), x, y)

    def tips(side, figure):
        # Between two points of the curve, the line is straight and the model is not.
        near = [k for k in np.flatnonzero(np.diff(y > 0.5)) if is_side(side, y[k + 1])]
        scale = _scale(chart.x)
        return any(is_figure(figure, scale * (x[k] + x[k + 1]) / 2, scale * (x[k + 1] - x[k]) / 2) for k in near)

    others = [
        name for name, _ in context.view.query if name.startswith("set.") and name[4:] != context.view.get("focus")
    ]
    start = "With the rest of the scenario, (?i:" if others else "(?i:"
    over_half = "recession is more likely than not" if noun == "chance" else "the tendency is above one half"
    return {
        f"{start}{over_half}) with .+ {{side}} {{figure}}.*": tips,
        f"{start}no) tipping point: no plausible figure for .+ takes the {noun} {{side}} 50%": lambda side: (
            not is_side(side, y).any()
        ),
        f"{start}only) an extreme figure for .+ would take the {noun} {{side}} 50%": lambda side: (
            is_side(side, y).any() and not is_side(side, within).any()
        ),
    }


def _could_put(what, kind, values, agrees):
    return {
        f"This release leaves {what} at {kind}": lambda only: _spans(only, None, values, agrees),
        f"This release could put {what} between {kind} and {kind}": lambda *ends: _spans(*ends, values, agrees),
    }


def _gdp_response(_, table, __):
    return _could_put("the nowcast", "{figure}{unit}", table["gdp"], is_figure)


def _scenario_factor(_, table, __):
    now, then = table.iloc[-1]
    return {
        "The scenario (lifts|lowers) this month’s factor by {figure}": lambda way, size: is_figure(
            size, then - now if way == "lifts" else now - then
        ),
        "Growth is (above|below|close to) its trend this month": lambda side: (
            abs(then) < 0.5 if side == "close to" else is_side(side, then, 0)
        ),
    }


def _scenario_figures(_, table, chart):
    supposed = _scale(chart.y) * table["scenario"].dropna()
    return {
        "{name}: no path yet": lambda _: supposed.empty,
        "{name} at {figure}{unit} in {period}": lambda _, figure, last: (
            str(period(last)) == supposed.index[-1] and is_figure(figure, supposed.iloc[-1])
        ),
    }


def _scenario_path(context, table, _):
    def agrees(month, after, before=None):
        row = table.reindex([period(month)]).iloc[0]
        return is_chance(after, row["probability"]) and is_chance(before or after, row["baseline"])

    subject = f"The {nouns(context)[0]} in {{month}}"
    return {f"{subject} is {{chance}}": agrees, f"{subject} would be {{chance}}, against {{chance}}": agrees}


def _scenarios(context, table, _):
    def agrees(month, low, lowest, high, highest):
        row = table.reindex([period(month)]).iloc[0]
        row = row if len(row) == 2 else row.iloc[1:]
        ends = row[lowest or "as it stands"], row[highest or "as it stands"]
        return ends == (row.min(), row.max()) and _spans(low, high, row)

    end = "{chance} (?:under “{name}”|as it stands)"
    return {
        "No scenario has been named yet": lambda: table.shape[1] == 1,
        f"In {{month}} the {nouns(context)[0]} runs from {end} to {end}": agrees,
    }


def _ranking(context, table, _):
    top = table.loc[(table["if_high"] - table["if_low"]).abs().idxmax()]
    return {
        f"{{name}} matters most: it could put the {nouns(context)[2]} at {{chance}}(?: to {{chance}})?": (
            lambda name, *ends: name == context.definition[top.name].name and _spans(*ends, top[["if_low", "if_high"]])
        )
    }


def _response_map(context, _, chart):
    labels = {series.name: series.id for series in context.definition.series}
    pair = [labels[max((one for one in labels if axis.title.startswith(one)), key=len)] for axis in (chart.x, chart.y)]
    grid, box = context.day.response_map(*pair).probability, _mark(chart, "Likely ranges (90%)")
    # A tenth inside the box's edge, and a tenth outside: the title is read off a grid.
    inner, outer = (
        RegularGridInterpolator((grid.index, grid.columns), grid.to_numpy(), bounds_error=False)(
            tuple(np.meshgrid(*(np.mean(ends) + size * np.ptp(ends) * np.linspace(-0.5, 0.5, 21) for ends in sides)))
        )
        for sides in [((box.low[0], box.high[0]), box.x)]
        for size in (0.9, 1.1)
    )
    take = f"take the {nouns(context)[1]} {{side}} 50%"
    return {
        "Ordinary figures for these two could tip the balance either way": lambda: (
            np.nanmin(outer) < 0.5 < np.nanmax(outer)
        ),
        f"Only a surprise in these two would {take}": lambda side: (
            is_side(side, grid).any(axis=None) and not is_side(side, inner[~np.isnan(inner)]).any()
        ),
        f"These two alone cannot plausibly {take}": lambda side: not is_side(side, grid).any(axis=None),
    }


def _indicator(context, table, chart):
    """Its finding is in its subtitle."""
    basis = context.dataset.basis(context.day.as_of, [context.view.get("item")])
    stands = {"pseudo real time": "as revised", "mixed": "partly as revised"}.get(basis, "as published")
    return {
        f"{{figure}}.*? in {{period}}, {stands}[.;].*": lambda figure, last: (
            period(last).asfreq("M", "end") == table.index[-1]
            and is_figure(figure, _scale(chart.y) * table.iloc[-1, 0])
        )
    }


def _revisions(_, table, chart):
    size = _scale(chart.y) * (table["latest"] - table["first"]).abs().mean()
    return {"Revisions to .+ have averaged {figure}{unit}, up or down": lambda figure: is_figure(figure, size)}


def _table_of_models(context):
    """This month's column of the table under the chart, by model."""
    days = {name: day for name, day in opinions(context).items() if not isinstance(day, str)}
    return pd.Series({name: day.probability for name, day in days.items()}).dropna()


def _models(context, *_):
    chances = _table_of_models(context).drop("leading", errors="ignore")
    verdicts = {(False,): "all lean to expansion", (True,): "all lean to recession", (False, True): "disagree"}
    return {
        "The models {name} in {month}: from {chance} to {chance}": lambda verdict, month, *ends: (
            verdict == verdicts[tuple(np.unique(chances > 0.5))]
            and period(month) == context.day.month
            and _spans(*ends, chances)
        )
    }


def _tendency(context, *_):
    return {
        "The tendency to recession is {chance} in {month}": lambda chance, month: (
            period(month) == context.day.month and is_chance(chance, _table_of_models(context)["leading"])
        )
    }


def _horizons(_, table, __):
    skill = (1 - table["qps"] / table["qps_constant"]).loc[0:]
    lasts = int((skill >= 0.1).cummin().sum()) - 1
    return {
        "The record is too short to say how far ahead the model has skill": lambda: not np.isfinite(skill.iloc[0]),
        "The model has shown little or no skill, even for the current month": lambda: lasts < 0,
        "For a single month, skill has lasted all 12 months ahead": lambda: lasts == 12,
        r"For a single month, skill ends (?:(\d+) months? ahead|at the current month)": lambda n: lasts == int(n or 0),
    }


def _calibration(context, table, _):
    used = table[table["count"] >= 5]
    gap = 100 * ((used["said"] - used["happened"]).abs() * used["count"]).sum() / max(used["count"].sum(), 1)
    return {
        "Too few days to judge calibration": lambda: used.empty,
        f"The stated {nouns(context)[1]} was off by (?:{{figure}} points?|under a point) on average": lambda figure: (
            is_figure(figure, gap) if figure else gap < 1
        ),
    }


def _first_page(context, table, _):
    past = table["smoothed"].dropna().loc[context.day.month - 12 :]

    def agrees(first, moved, peak, month):
        is_told = is_chance(peak, past.max()) and period(month) == past.idxmax() if peak else False
        return (
            period(first) == past.index[0]
            and has_moved(moved, past.iloc[0], context.day.probability, start="a smoothed ")
            and (is_told if peak else past.max() < past.iloc[[0, -1]].max() + 0.25)
        )

    return {"Since {month} the chance {moved}(?:; it peaked at {chance} in {month})?": agrees}


_FORMS = {
    "probability": _probability,
    "outlook": _outlook,
    "factor": _factor,
    "gdp": _gdp,
    "heatmap": _heatmap,
    "horizon-heatmap": _horizon_heatmap,
    "real-time": _real_time,
    "news": _news,
    "outlook-news": _outlook_news,
    "gdp-news": _gdp_news,
    "gdp-path": _gdp_path,
    "impacts": _impacts,
    "response": _response,
    "gdp-response": _gdp_response,
    "scenario-factor": _scenario_factor,
    "scenario-figures": _scenario_figures,
    "scenario-path": _scenario_path,
    "scenarios": _scenarios,
    "ranking": _ranking,
    "response-map": _response_map,
    "indicator": _indicator,
    "revisions": _revisions,
    "models": _models,
    "tendency": _tendency,
    "horizons": _horizons,
    "calibration": _calibration,
    "why": _why,
    "why-history": _why_history,
    "momentum": _breadth,
    "breadth": _breadth,
    "past-cycles": _past_cycles,
    "first-page": _first_page,
}


def chart_claims(context, names):
    """The titles of these charts, as far as they can be drawn."""
    for name in names:
        with suppress(NoChart):
            chart = (first_chart if name == "first-page" else CHARTS[name])(context)
            forms = _FORMS[name](context, chart.numbers, chart)
            yield Claim(name, chart.subtitle if name == "indicator" else chart.title, forms)
