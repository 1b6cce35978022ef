"""The series and target of a new monitor: the suggestions, amended by whatever the user has said."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, get_args

from greenshoots.data.definition import Role, Series
from greenshoots.data.errors import MonitorError, suggest
from greenshoots.data.transforms import Transform

from .matching import listed, suggest_among
from .suggesting import suggest_series

if TYPE_CHECKING:
    from greenshoots.data.readers import Reading

MOST_UNCHOSEN = 20  # a larger file is a database to pick from


def choose_series(
    reading: "Reading",
    wanted: Sequence[str],
    ids: Mapping[str, str],
    transforms: Mapping[str, str],
    roles: Mapping[str, str],
) -> tuple[dict[str, Series], list[str]]:
    """Definitions by file id, and notices. With none `wanted`, all are taken, or those in `ids` from a large file."""
    offered = {suggestion.file_id: suggestion.series for suggestion in suggest_series(reading)}
    if not wanted and not ids and len(offered) > MOST_UNCHOSEN:
        raise MonitorError(
            f"There are {len(offered)} series ({listed(list(offered))}). Choose some with --series FILE_ID for each."
        )
    names = [*wanted, *ids] if wanted or len(offered) > MOST_UNCHOSEN else list(offered)
    chosen = {file_id: offered[file_id] for file_id in (_find(name, offered) for name in names)}
    for key, settings, allowed in (("id", ids, ()), ("transform", transforms, Transform), ("role", roles, Role)):
        for name, value in settings.items():
            if allowed and value not in get_args(allowed):
                raise MonitorError(f"There is no {key} '{value}'. {suggest(value, get_args(allowed))}")
            file_id = _find(name, chosen)
            chosen[file_id] = chosen[file_id].model_copy(update={key: value})
    if roles or any(series.coincident for series in chosen.values()):
        return chosen, []
    as_hard = {file_id: series.model_copy(update={"role": "hard"}) for file_id, series in chosen.items()}
    return as_hard, ["No series seems to measure activity, so all are taken as hard. Add output, jobs or sales."]


def choose_target(chosen: Mapping[str, Series], name: str | None = None) -> str | None:
    """The id of the series named; by default, that of a quarterly GDP."""
    if name is not None:
        return chosen[_find(name, chosen)].id
    quarterly = [series for series in chosen.values() if series.frequency == "quarterly" and series.role == "hard"]
    named = [s for s in quarterly if re.search(r"gdp|gross domestic|routput|\b(pib|bip)\b", f"{s.id} {s.label}", re.I)]
    return min(named, key=lambda series: len(series.id)).id if named else None


def _find(name: str, offered: Mapping[str, Series]) -> str:
    """The file id of a series given by that id or by its new one."""
    if name in offered:
        return name
    for file_id, series in offered.items():
        if name.casefold() in (file_id.casefold(), series.id.casefold()):
            return file_id
    raise MonitorError(f"There is no series '{name}' with figures. {suggest_among(name, list(offered))}")
