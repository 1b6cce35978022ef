"""What the user wants in a monitor's briefing: the standing plan kept beside it, under any changes in the URL."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from urllib.parse import quote, unquote, urlencode

import tomlkit
from pydantic import BaseModel, ConfigDict

from greenshoots.dashboard.context.view import BRIEFING_PREFIX, CHART_PREFIX, View
from greenshoots.data.store import editable
from greenshoots.data.store.disk import locked, replace_file

from .edits import WRITTEN, Edit, Stamp, check_part
from .settings_file import read_settings

STANDING_FILE = "briefing.toml"
USUAL_CHARTS = ("why", "news?by=block", "gdp-news?by=block")
ANNEX_CHARTS = ("probability", "outlook", "gdp", "response", "real-time")
USUAL_SPAN = "3"

# The URL's entries. The last three are followed by the name of a part.
ORDER, SPAN, ANNEX, STANDING, TEXT, STAMP, LASTING = (
    BRIEFING_PREFIX + name for name in ("order", "span", "annex", "standing", "text.", "stamp.", "lasting.")
)


@dataclass(frozen=True)
class Plan:
    """The charts in order, each with the options it was chosen with; the first page's years; and the user's text.

    The `annex` has the background, the table of coming releases and the whole method.
    """

    charts: dict[str, dict[str, str]] = field(default_factory=lambda: parse_charts(USUAL_CHARTS))
    span: str = USUAL_SPAN
    edits: dict[str, Edit] = field(default_factory=dict)
    annex: bool = False

    def with_annex(self, annex: bool) -> "Plan":
        """The annex brings its usual charts, and takes away those that have not been given options."""
        if annex == self.annex:
            return self
        own = {key: options for key, options in self.charts.items() if annex or options or key not in ANNEX_CHARTS}
        added: dict[str, dict[str, str]] = {key: {} for key in ANNEX_CHARTS if annex and key not in own}
        return replace(self, charts=own | added, annex=annex)

    @property
    def chart_choices(self) -> list[str]:
        """Each chart as `--chart` takes it: `probability?span=10`."""
        return [key + "?" * bool(options) + urlencode(options) for key, options in self.charts.items()]

    def changed_by(self, view: View) -> "Plan":
        """The plan under the URL's entries."""
        annex = {"on": True, "off": False}.get(view.get(ANNEX), self.annex)
        charts, edits = dict(self.with_annex(annex).charts), dict(self.edits)
        for name, value in view.query:
            if name.startswith(CHART_PREFIX):
                charts[key := name.removeprefix(CHART_PREFIX)] = View.parse("", value).chart_options
                if value == "off":
                    del charts[key]
            elif name.startswith(TEXT):
                check_part(part := name.removeprefix(TEXT))
                stamp = Stamp.parse(view.get(STAMP + part)) if view.get(STAMP + part) else None
                edits[part] = Edit(value, stamp, part in edits and edits[part].lasting)
        for part, edit in edits.items():
            edits[part] = replace(edit, lasting={"on": True, "off": False}.get(view.get(LASTING + part), edit.lasting))
        first = [key for key in map(unquote, view.get(ORDER).split(",")) if key in charts]
        return Plan(
            {key: charts[key] for key in (*first, *charts)},
            view.get(SPAN, self.span),
            {part: edit for part, edit in edits.items() if edit.text.strip() != WRITTEN},
            annex,
        )


def order_entry(keys: list[str]) -> str:
    """The URL's value for charts in this order."""
    return ",".join(quote(key, safe="") for key in keys)


def parse_charts(choices: Iterable[str]) -> dict[str, dict[str, str]]:
    """The options by chart, from choices such as `probability?span=10`."""
    return {
        key: View.parse("", options).chart_options for key, _, options in (choice.partition("?") for choice in choices)
    }


class _KeptEdit(BaseModel):
    model_config = ConfigDict(extra="forbid")
    text: str
    day: date
    figures: str
    phase: str = ""
    lasting: bool = False


class _KeptPlan(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)
    # A file that says neither was written when every briefing had all this.
    charts: list[str] = ["probability", "outlook", "news", "gdp", "response", "real-time"]
    annex: bool = True
    span: str = USUAL_SPAN
    edits: dict[str, _KeptEdit] = {}


def standing_plan(folder: Path) -> Plan:
    """The monitor's standing briefing, or the usual one if it has none."""
    if not (folder / STANDING_FILE).exists():
        return Plan()
    kept = read_settings(folder / STANDING_FILE, _KeptPlan)
    for part in kept.edits:
        check_part(part)
    edits = {p: Edit(one.text, Stamp(one.day, one.figures, one.phase), one.lasting) for p, one in kept.edits.items()}
    return Plan(parse_charts(kept.charts), kept.span, edits, kept.annex)


def plan_for(folder: Path, view: View) -> Plan:
    """What a URL asks for, starting from the standing briefing unless it switches that off."""
    return (Plan() if view.get(STANDING) == "off" else standing_plan(folder)).changed_by(view)


def keep_plan(folder: Path, plan: Plan, stamps: dict[str, Stamp]) -> None:
    """Make this the standing briefing. Text with no stamp gets its part's from `stamps`.

    The day that news is counted from is not kept: each briefing counts from a week before its own.
    """
    charts = {key: {n: v for n, v in options.items() if n != "since"} for key, options in plan.charts.items()}
    edits = {
        part: _KeptEdit(text=edit.text, lasting=edit.lasting, **vars(edit.stamp or stamps[part]))
        for part, edit in plan.edits.items()
    }
    choices = replace(plan, charts=charts).chart_choices
    kept = _KeptPlan(charts=choices, annex=plan.annex, span=plan.span, edits=edits)
    folder = editable(folder)
    with locked(folder):
        replace_file(folder / STANDING_FILE, tomlkit.dumps(kept.model_dump()).encode())


def forget_plan(folder: Path) -> None:
    """Go back to the usual briefing."""
    if (folder / STANDING_FILE).exists():
        with locked(folder):
            (folder / STANDING_FILE).unlink(missing_ok=True)
