"""A change of settings in words, for a monitor's history."""

from collections.abc import Iterator

from greenshoots.data.monitor.definition import Definition, Series

from .matching import listed

_WORDED_APART = ("name", "short_name", "trial", "target", "series")
_MOST_SERIES = 3
_NAMES = {
    "delay_days": "days until published",
    "given_as": "form of the figures",
    "gather": "month’s figure",
    "year_starts": "first month of the year",
}
_SWITCHES = {
    "dropped": "dropped",
    "adjust_seasons": "adjusted for seasons",
    "match_weeks": "compared with 52 weeks before",
}
_LISTS = {
    "missing": "missing when {}",
    "leave_out": "left out in {}",
    "splice": "spliced in {}",
    "moving_holidays": "adjusted for {}",
    "accepted": "let stand",
}


def change_in_words(before: Definition, after: Definition, most: int = _MOST_SERIES) -> str:
    """Such as "Retail sales: days until published from 15 to 40". `after` may have more series, at its end."""
    added = [one.name for one in after.series[len(before.series) :]]
    said = [f"added {listed(added)}"] if added else []
    if before.name != after.name:
        said.append(f"renamed from “{before.name}” to “{after.name}”")
    if before.short_name != after.short_name:
        said.append(f"called {after.headline_name} in headlines")
    if before.trial != after.trial:
        said.append("kept out of the World index" if after.trial else "counted in the World index")
    if before.target != after.target:
        said.append(f"{after[after.target].name if after.target else 'no series'} to be nowcast")
    for key in (one for one in Definition.model_fields if one not in _WORDED_APART):
        if getattr(before, key) != getattr(after, key):
            said.append(f"changed the settings under “{key.replace('_', ' ')}”")
    changed = [(old, new) for old, new in zip(before.series, after.series, strict=False) if old != new]
    said += [f"{old.name}: {', '.join(_differences(old, new))}" for old, new in changed[:most]]
    if len(changed) > most:
        said.append(f"and {len(changed) - most} more series")
    return "; ".join(said)


def _differences(old: Series, new: Series) -> Iterator[str]:
    for key in Series.model_fields:
        was, now = (one.name if key == "label" else getattr(one, key) for one in (old, new))
        if was == now or key == "aliases":  # which follow from the name
            continue
        if key in _SWITCHES:
            yield "no longer " * bool(was) + _SWITCHES[key]
        elif key in _LISTS:
            for lead, values, others in (("", now, was), ("no longer ", was, now)):
                if items := [_value(one) for one in values if one not in others]:
                    yield lead + _LISTS[key].format(" and ".join(items))
        elif key == "label":
            yield f"renamed “{now}”"
        else:
            yield f"{_NAMES.get(key, key.replace('_', ' '))} from {_value(was)} to {_value(now)}"


def _value(value: object) -> str:
    if isinstance(value, int | float):
        return f"{value:.15g}".replace("-", "−")
    return "the usual" if value is None else str(value).replace("_", " ").replace("..", " to ")
