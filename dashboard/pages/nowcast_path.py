"""The nowcast's path on the News page, and the controls that keep outside forecasts for it."""

import pandas as pd
from dash.development.base_component import Component

from greenshoots.dashboard.charts import nowcast_path as charts
from greenshoots.dashboard.charts.common import UNFOLDED
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.uploads import uploaded
from greenshoots.dashboard.controls.actions import Action, Form, Outcome, button
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import choices, link, notice, picker, toolbar, upload_button
from greenshoots.dashboard.wording.formats import count, figure, listed, period_label
from greenshoots.data.monitor.headline import target_headline
from greenshoots.data.store import forecasts
from greenshoots.data.support.errors import MonitorError

_FILE = "forecasts_file"
_QUARTERLY = "% on the quarter"


def sections(context: PageContext) -> list[Component]:
    """The chart, with a choice of quarter; after an upload, the question of the file's units."""
    if not context.family.gives_gdp or context.definition.target is None:
        return []
    options = {quarter: period_label(quarter) for quarter in charts.quarters(context)}
    try:
        forecasters = forecasts.kept_forecasts(context.folder)["series"].unique()
    except MonitorError:  # the chart says why
        forecasters = []
    card = chart_card(
        context,
        "gdp-path",
        picker("Quarter", "quarter", options, charts.chosen_quarter(context)),
        choices(context.view, "Causes of the nowcast’s path", "by", UNFOLDED),
        upload_button("forecasts", "Add outside forecasts…"),
        *(button(f"Remove {name}", f"remove-forecasts:{name}") for name in forecasters),
    )
    return [card, *(_question(context) if context.view.get(_FILE) else [])]


def _uploaded_rows(context: PageContext) -> pd.DataFrame:
    return forecasts.read_forecasts(*uploaded(context.view.get(_FILE)))


def _question(context: PageContext) -> list[Component]:
    """A file does not state its units, and American forecasts are four times the size of European ones."""
    cancel = link(context.view, "Cancel", {_FILE: None})
    try:
        rows = _uploaded_rows(context)
    except MonitorError as error:
        return [notice(error, " ", cancel, kind="problem")]
    form, latest = target_headline(context.definition), rows.sort_values("vintage").iloc[-1]
    found = (
        f"The file holds {count(len(rows), 'forecast')} by {listed(list(rows['series'].unique()))}. The latest, of "
        f"{latest['vintage']}, is {figure(latest['value'])} for {period_label(latest['period'])}. In which units?"
    )
    both = form.form in ("percent", "annualised") and form.series.transform != "none"
    if both or form.unit == _QUARTERLY:
        answers = [button(f"Keep as {_QUARTERLY}", "keep-forecasts")]
        answers.append(button("Keep as % at an annual rate", "keep-forecasts:annual"))
    else:
        answers = [button(f"Keep as {form.unit.removeprefix('as ')}", "keep-forecasts")]
    return [notice(found), toolbar(*answers, cancel)]


def _keep(context: PageContext, form: Form) -> Outcome:
    target = target_headline(context.definition)
    rows = forecasts.modelled_rates(_uploaded_rows(context), target, annual=form["item"] == "annual")
    forecasts.keep_forecasts(context.folder, rows)
    first, last = (period_label(quarter) for quarter in (rows["period"].min(), rows["period"].max()))
    span = first if first == last else f"{first} to {last}"
    return Outcome(f"Kept {count(len(rows), 'forecast')} for {span} with the monitor.", {_FILE: None})


def _remove(context: PageContext, form: Form) -> Outcome:
    forecasts.remove_forecasts(context.folder, form["item"])
    return Outcome(f"Removed the forecasts by {form['item']}.")


ACTIONS: dict[str, Action] = {"keep-forecasts": _keep, "remove-forecasts": _remove}
