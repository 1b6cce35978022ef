"""The names, units and caveats that summaries and plots share."""

import pandas as pd

from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.headline import Headline, headline_of, target_headline
from greenshoots.data.monitor.vintages import BASIS
from greenshoots.model.runtime.display import Origin
from greenshoots.model.runtime.measure import CHANCE


def target(origin: Origin | None) -> Headline:
    """How the target is stated; as the model has it, for a result that was built without its origin."""
    return target_headline(origin.definition) if origin else Headline(Series(id="Target"), "level", 3)


def series(origin: Origin | None, series_id: str) -> Headline:
    """How one series is stated."""
    return headline_of(origin.definition, series_id) if origin else Headline(Series(id=series_id), "level", 1)


def axis(origin: Origin | None, series_id: str) -> str:
    """A series' name with its unit."""
    form = series(origin, series_id)
    return f"{form.series.name} ({form.unit})"


def chance(origin: Origin | None) -> str:
    """`Chance of recession`, or what the model gives in its place."""
    return (origin.measure if origin else CHANCE).name.capitalize()


def source(origin: Origin | None) -> str:
    """The economy, and what its figures rest on."""
    return f"{origin.definition.name}; {BASIS[origin.basis]}" if origin else ""


def causes(origin: Origin | None, contributions: pd.DataFrame) -> list[str]:
    """A name for each contribution to the news."""
    names = {one.id: one.name for one in origin.definition.series} if origin else {}
    return [
        "Re-estimation"
        if kind == "re-estimation"
        else f"{names.get(series, series)}, {period if kind == 'release' else 'revised'}"
        for kind, series, period in contributions[["kind", "series", "period"]].to_numpy()
    ]
