"""The part of the Indicators page that gives each series' information gain, and screens it for a lead."""

from collections import Counter

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.models import estimates_of
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import notice, section, table
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.families import MAIN_MODEL

from . import candidates
from .estimates import frame_table

_TITLE = "What each indicator is worth"


def sections(context: PageContext) -> list[Component]:
    """The table and curves of information gain in the main model, then the screening."""
    estimates = estimates_of(context, MAIN_MODEL)
    assert estimates.information_gain is not None
    hint = (
        "In the switching model. The signal-to-noise ratio sets a release’s common part against its own noise. "
        "The information gain is how much "
        "better it tells the regimes apart, given all the others; the better those are, the less any one adds."
    )
    ranked = estimates.information_gain.sort_values("information_gain", ascending=False)
    curves = [chart_card(context, "worth", item=title) for title in estimates.curves]
    return [
        section(_TITLE, html.P(hint, className="subtitle"), frame_table(context, _TITLE, ranked)),
        html.Div(curves, className="columns"),
        _screening(context),
    ]


def _screening(context: PageContext) -> Component:
    address = context.view.on_page("models").link({"variants": "on"})
    more = html.P(html.A("Screen a file of candidates, or see the record without each series", href=address))
    try:
        found = candidates.screened(context, None)
    except MonitorError as error:
        return section("Screening", notice(error, kind="problem"), more)
    rows = [(context.definition[name].name, *cells) for name, cells in found.items()]
    kinds = ", ".join(f"{amount} {kind.lower()}" for kind, amount in Counter(row[1] for row in rows).most_common())
    return section(
        f"Screening of {len(found)} series: {kinds}",
        html.P(candidates.SCREENING, className="subtitle"),
        table("Screening", ("Series", *candidates.SCREENING_COLUMNS), rows, range(2, 6)),
        more,
    )
