"""The track record's part of the Models page."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import track_record as charts
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import choices, link, notice, section, table, toolbar
from greenshoots.dashboard.wording import record as words
from greenshoots.dashboard.wording.formats import capitalised, count, day_name, no_probability, number, period_label
from greenshoots.dashboard.wording.hindsight import qualified, said, score_name
from greenshoots.dashboard.wording.narrative import lead_over_committee, target_units
from greenshoots.dashboard.wording.outlook import gives_outlook, skill_sentences
from greenshoots.data.monitor.headline import target_headline
from greenshoots.data.support.errors import MonitorError
from greenshoots.model import TrackRecord

from . import signals

_SAMPLES = {
    "all": "All months",
    "month 1": "1st month of the quarter",
    "month 2": "2nd",
    "month 3": "3rd",
    "expansion": "Expansions",
    "recession": "Recessions",
}
_RELEASES = {"first": "Against the first release", "final": "Against the latest figure"}


def sections(context: PageContext) -> list[Component]:
    """The probability's scores, the dating of turning points and the GDP errors, as far as the model has them."""
    try:
        record = charts.record_of(context)
    except MonitorError as error:
        if not context.view.get("rival_file"):
            raise
        return [
            notice(
                error,
                " ",
                link(context.view, "Remove the file", dict.fromkeys(("rival_file", "rival", "threshold"))),
                kind="problem",
            )
        ]
    if not context.family.gives_probability:
        return [notice(no_probability()), _gdp(context, record)]
    pair = [
        chart_card(context, "horizons"),
        chart_card(context, "calibration"),
    ]
    shown, ahead = ([_month_ends(record)], [_outlook(record)]) if gives_outlook(context) else ([], [])
    return [
        *shown,
        signals.card(context, record, charts.rival_of(context)[2]),
        _delays(record),
        _scores(record),
        html.Div(pair, className="columns"),
        *ahead,
        _dating(record),
        _gdp(context, record),
    ]


def _month_ends(record: TrackRecord) -> Component:
    title, rows = qualified("The chances on Now, against a constant", record.basis), words.score_rows(record)
    if not rows:
        return section(title, notice("No month of the record has been dated yet."))
    content = table("Against a constant", words.SCORE_COLUMNS, rows, range(2, 8))
    return section(title, html.P(words.SCORES, className="subtitle"), content)


def _delays(record: TrackRecord) -> Component:
    title, rows = qualified("How late each turn was signalled", record.basis), words.delay_rows(record)
    if not rows:
        return section(title, notice("No recession is dated in this period."))
    hint = html.P(f"{words.DELAYS} {words.mean_delays(record)}", className="subtitle")
    return section(title, hint, table("Delays", words.DELAY_COLUMNS, rows[::-1]))


def _outlook(record: TrackRecord) -> Component:
    ahead = record.horizons[record.horizons["horizon"] >= 0]
    rows = [
        ("QPS", *(number(value, 3) for value in ahead["qps"])),
        ("The best constant’s", *(number(value, 3) for value in ahead["qps_constant"])),
        ("Error avoided, %", *(number(100 * value, 1) for value in record.reach.skill)),
    ]
    columns = ("Months ahead", *map(str, ahead["horizon"]))
    return section(
        qualified("The outlook’s record, month by month", record.basis),
        html.P(skill_sentences(record.reach, record.basis), className="subtitle"),
        table("The outlook’s record", columns, rows, range(1, len(columns))),
    )


def _scores(record: TrackRecord) -> Component:
    names = ("qps", "qps_constant", "qps_turning_points", "auc")
    rows = [
        (capitalised(score_name(str(name), record.basis)), f"{row['count']:,.0f}", *(number(row[n], 3) for n in names))
        for name, row in record.probabilities.iterrows()
    ]
    columns = ("Probability", "Days or months", "QPS", "A fixed guess", "QPS at turning points", "Area under ROC")
    hint = (
        f"From {day_name(record.start)} to {day_name(record.end)}, "
        f"against {record.chronology or 'no chronology'}. QPS is the mean squared gap "
        "between the probability and what happened: 0 is perfect. "
        "The area under the ROC curve is 1 if every recession month ranked above every other month."
    )
    return section(
        f"Track record of what the model {said(record.basis)}: {count(record.false_alarms, 'false alarm')}",
        html.P(hint, className="subtitle"),
        table("Scores", columns, rows, range(1, 6)),
        html.P(record.coverage, className="subtitle"),
    )


def _dating(record: TrackRecord) -> Component:
    rows = [
        (
            turn["kind"].capitalize(),
            period_label(turn["month"], short=True),
            turn["verdict"] if pd.isna(turn["official_month"]) else period_label(turn["official_month"], short=True),
            day_name(turn["called"], short=True),
            lead_over_committee(turn),
        )
        for turn in reversed(record.dating.to_dict("records"))
    ]
    hint = (
        "A stricter rule than the phases, from Chauvet and Piger: three months running above 80% (or below 20%), "
        "dated back to where the probability crossed 50%."
    )
    columns = (
        "Turn",
        "Model’s date",
        f"Date by {record.chronology or 'chronology'}",
        "Day of the call",
        "Against the announcement",
    )
    content = (
        table("Turning points", columns, rows) if rows else notice("The rule dated no turning point in this period.")
    )
    return section(qualified("Dating the turning points", record.basis), html.P(hint, className="subtitle"), content)


def _p_value(value: float) -> str:
    return "under 0.01" if value < 0.01 else number(value)


def _share(value: float) -> str:
    return "–" if pd.isna(value) else f"{value:.0%}"


def _gdp(context: PageContext, record: TrackRecord) -> Component:
    if record.gdp.empty:
        return section(
            "GDP errors",
            notice(
                "There are no GDP forecasts to judge: the model gives none, or none has been followed by a release."
            ),
        )
    view = context.view
    sample, release = view.choice("sample", tuple(_SAMPLES)), view.choice("release", tuple(_RELEASES))
    chosen = record.gdp[(record.gdp["sample"] == sample) & (record.gdp["release"] == release)]
    scale = target_headline(context.definition).slope(0, 0)
    rows = [
        (
            *(row["horizon"].capitalize(), capitalised(row["model"]), row["count"]),
            *(number(scale * row[name]) for name in ("rmse", "mae", "bias")),
            number(row["theil"]),
            " / ".join(_share(row[f"theil_{part}"]) for part in ("bias", "variance", "covariance")),
            *(_share(row["coverage68"]), _share(row["coverage90"]), _p_value(row["dm_p_value"])),
        )
        for row in chosen.to_dict("records")
    ]
    columns = (
        "Horizon",
        "Model",
        "Months",
        "RMSE",
        "Mean miss",
        "Bias",
        "Theil",
        "Bias / variance / rest",
        "In 68% band",
        "In 90% band",
        "p, equal accuracy",
    )
    hint = (
        f"Made at each month’s end, in {target_units(context.definition)}. "
        "A small p (Diebold-Mariano) means that the gap to the first model is unlikely to be luck."
    )
    nested = record.nested_tests[
        (record.nested_tests["release"] == release) & (record.nested_tests["test"] == "MSE-F")
    ].dropna()
    verdicts = ", ".join(f"{_p_value(row['p_value'])} in {row['sample']}" for row in nested.to_dict("records"))
    return section(
        qualified("GDP errors", record.basis),
        html.P(hint, className="subtitle"),
        toolbar(choices(view, "Compared with", "release", _RELEASES), choices(view, "Months", "sample", _SAMPLES)),
        table("GDP errors", columns, rows, range(2, 11)),
        *(
            [
                html.P(
                    f"Does the factor improve on an AR(2)? Clark and McCracken’s test gives p {verdicts}.",
                    className="subtitle",
                )
            ]
            if verdicts
            else []
        ),
    )
