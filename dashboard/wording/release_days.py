"""What came out on each release day, by name."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.data.calendar.periods import period_name

from .formats import in_text, listed, the_period

_MOST_NAMED = 8
_REVISED = "Revised"


def _some(names: list[str]) -> str:
    if len(names) <= _MOST_NAMED + 1:
        return listed(names)
    return listed([*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"])


def release_notes(context: PageContext, days: Sequence[date]) -> list[str]:
    """For each of these release days, oldest first: the new figures and the revisions that the model read."""
    roles = context.family.roles + context.family.outlook_roles * context.robust
    vintages = context.dataset.vintages
    names: dict[date, defaultdict[str, list[str]]] = {day: defaultdict(list) for day in days}
    for series in context.definition.series:
        if series.role not in roles:
            continue
        periods, first_days = vintages.first_publications(series.id, days[-1])
        latest = dict(zip(first_days.tolist(), periods.tolist(), strict=True))  # a day's rows are in order of period
        for day in latest.keys() & names.keys():
            period = the_period(series, period_name(latest[day], series.frequency))
            names[day][f"New for {period}"].append(in_text(series.name))
        for day in names.keys() & vintages.revision_days(series.id, days[-1]):
            names[day][_REVISED].append(in_text(series.name))
    return [
        " ".join(f"{kind}: {_some(found[kind])}." for kind in sorted(found, key=lambda kind: kind == _REVISED))
        or "Nothing that this model reads came out."
        for found in names.values()
    ]
