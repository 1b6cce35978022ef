"""What a monitor shows before it has any data."""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Form, Outcome, button
from greenshoots.dashboard.controls.widgets import section
from greenshoots.dashboard.wording.formats import count
from greenshoots.data.support.folders import saved_folder
from greenshoots.model.simulation.euro_area import write_simulation

SIMULATION = "simulated-euro-area"
_SEED = 1


def layout(context: PageContext) -> list[Component]:
    """The offers to download the data, to add files, or to try a simulation."""
    definition = context.written_definition
    sourced = [series.name for series in definition.series if series.source]
    own_files = html.A("Add your own files", href=context.view.on_page("data").link())
    download = [
        html.P(f"From the publishers: {', '.join(sourced)}. It can take a few minutes."),
        button("Download the data", "refresh", primary=True),
    ]
    return [
        html.H1(f"{definition.name} has no data yet"),
        html.P(
            f"It defines {count(len(definition.series), 'indicator')}, but no figures have been added.",
            className="subtitle",
        ),
        html.Div(
            [
                section("Use real data", *(download if sourced else []), html.P(own_files)),
                section(
                    "Try a simulation",
                    html.P(
                        "Thirteen euro area indicators drawn from the estimates of Camacho, Pérez-Quirós and "
                        "Poncela, with the Belgian survey and three GDP releases. "
                        "Every chart and file says that it is simulated."
                    ),
                    button("Try a simulation", "simulate"),
                ),
            ],
            className="columns",
        ),
    ]


def simulate(context: PageContext, _: Form) -> Outcome:
    """Go to the simulated euro area, drawing it first if there is none yet."""
    if SIMULATION not in context.workspace.folders:
        write_simulation(saved_folder() / SIMULATION, _SEED)
    return Outcome(economy=SIMULATION)
