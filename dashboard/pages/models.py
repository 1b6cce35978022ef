"""Models: can the signal be trusted?"""

from dash import html
from dash.development.base_component import Component

from ...model import Estimates
from ..scene import Scene
from ..widgets import section, series_name, table
from ..words import capitalised, number
from . import track_record
from .page import Page


def layout(scene: Scene) -> list[Component]:
    estimates = scene.in_background("estimates", "Estimating on this day’s data", lambda _: scene.day.fit())
    return [html.H1("How far the model can be trusted"), *track_record.sections(scene), _estimates(scene, estimates)]


def _estimates(scene: Scene, estimates: Estimates) -> Component:
    facts = [
        "The search converged." if estimates.converged else "The search did not converge, so treat these with care."
    ]
    if estimates.stay is not None:
        expansion, recession = (1 / (1 - estimates.stay[regime]) for regime in ("expansion", "recession"))
        facts.append(f"An expansion is expected to last {expansion:,.0f} months and a recession {recession:,.0f}.")
    rows = [
        (
            series_name(scene, row["series"]) if row["series"] else "Common factor",
            capitalised(row["parameter"]),
            number(row["estimate"], 3),
            number(row["standard_error"], 3),
        )
        for row in estimates.table.to_dict("records")
    ]
    parameters = table("Estimates", ("Of", "Parameter", "Estimate", "Standard error"), rows, (2, 3))
    return section(
        "Estimates on this day’s data",
        html.P(" ".join([*facts, *estimates.warnings]), className="subtitle"),
        html.Details([html.Summary(f"All {len(rows)} parameters, in standardised units"), parameters]),
    )


PAGE = Page("models", "Models", layout)
