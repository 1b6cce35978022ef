"""A chart of a scenario keeps that scenario among its options, so that trying another does not change it.

One that was never added with a scenario, such as the usual briefing's, follows whatever is being tried.
"""

from urllib.parse import urlencode

from greenshoots.dashboard.charts.catalogue import OF_A_SCENARIO
from greenshoots.dashboard.context.assumptions import Assumptions, entries, named
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import NAMED_PREFIX, View, is_scenario_entry

OWN_SCENARIO = "scenario"  # the option that marks such a chart, even if it was kept with nothing supposed


def view_of(view: View, options: dict[str, str]) -> View:
    """What a chart of the briefing is drawn from."""
    shared = {name: value for name, value in view.query if not (OWN_SCENARIO in options and is_scenario_entry(name))}
    return View("", tuple((shared | options).items()))


def with_scenarios(context: PageContext, charts: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
    """The charts, with the view's scenarios written into those that follow them."""

    def pinned(assumptions: Assumptions) -> dict[str, str]:
        """Each figure names its period, so that it means the same on another day."""
        found = entries(assumptions.keyed(as_published=False), assumptions.keyed(as_published=True), assumptions.path)
        return {name: value for name, value in found.items() if value}

    tried = pinned(context.scenario)
    if tried and (focus := context.view.get("focus")):
        tried["focus"] = focus
    rivals = {
        NAMED_PREFIX + name: urlencode(pinned(Assumptions.read(one, context.definition, context.day.upcoming)))
        for name, one in named(context.view).items()
    }

    def kept(key: str, options: dict[str, str]) -> dict[str, str]:
        scenarios = tried | rivals if key == "scenarios" else tried
        follows = key in OF_A_SCENARIO and OWN_SCENARIO not in options and scenarios
        return scenarios | options | {OWN_SCENARIO: "kept"} if follows else options

    return {key: kept(key, options) for key, options in charts.items()}
