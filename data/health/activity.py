"""Whether a monitor follows economic activity. If it follows something else, its regimes are not the business cycle."""

from greenshoots.data.monitor.definition import Definition, Series

from .findings import Finding, Mend
from .guessing import likely_targets
from .names import topics


def measured_instead(definition: Definition) -> str:
    """What the target measures, such as "prices", if that is not activity. With no target, what every series does."""
    if definition.target is not None:
        return _measured_by(definition.final_of(definition[definition.target]))
    measured = [_measured_by(one) for one in definition.series if one.coincident and not one.dropped]
    return " and ".join(dict.fromkeys(measured)) if all(measured) else ""


def _measured_by(series: Series) -> str:
    if series.activity:
        return ""
    return _named(topics(series.id, series.label)) or "something else" * (series.activity is False)


def _named(said: frozenset[str]) -> str:
    """Output and sales may name the prices that they are valued at, or deflated by."""
    if "deflator" in said:
        return "prices"
    if "activity" in said and said & {"deflated", "nominal", "valued"}:
        return ""
    if said & {"financial", "market"} and not said & {"activity", "opinion", "jobless"}:
        return "financial conditions"
    if "prices" in said or ("a price" in said and "gdp" not in said):
        return "prices"
    return "population" * ("population" in said and not said & {"activity", "jobless"})


def other_target(definition: Definition) -> Finding | None:
    """A target that is not activity. Letting it stand keeps the nowcast, and still names no phase."""
    if definition.target is None or not (what := measured_instead(definition)):
        return None
    target = definition.final_of(definition[definition.target])
    if target.activity is False:  # the user has said so herself
        return None
    others = [one for one in likely_targets(definition.series) if not _measured_by(one)]
    return Finding(
        target.id,
        "target",
        f"The target, {target.name}, measures {what} and not activity",
        "So no phase of the cycle is named, and a chance of recession may be only that of a weak spell in it. "
        "Nowcast real GDP or output, or let it stand if its nowcast is all you want. If its name misleads, say in its "
        "settings that it measures activity.",
        mends=tuple(Mend.setting(f"Nowcast {one.name}", one.id, "target") for one in others[:2]),
    )
