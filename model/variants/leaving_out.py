"""What each series or block is worth in practice: the record without it."""

from datetime import date
from typing import Literal, NamedTuple

from greenshoots.data.monitor.blocks import blocks
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import stage
from greenshoots.model.real_time.refits import Refits

from .comparison import common_months, truth_for
from .judging import Scores, judge
from .readings import readings

Part = Literal["block", "series"]


class Without(NamedTuple):
    """The monitor's scores (a) beside those without some series (b); or why there are none."""

    name: str  # the block, or the series' id
    series: tuple[str, ...]
    scores: Scores | None
    remark: str = ""


def _groups(definition: Definition, by: Part) -> dict[str, tuple[str, ...]]:
    """A figure goes with its early estimates. The target always stays, since it gives the factor its units."""
    groups = blocks(definition) if by == "block" else {one.id: (one.id,) for one in definition.series}
    finals = {one.id: definition.final_of(one).id for one in definition.series}
    target = finals.get(definition.target or "")
    found = {
        name: tuple(k for k, end in finals.items() if end in ids and end != target) for name, ids in groups.items()
    }
    return {name: ids for name, ids in found.items() if ids}


def leave_out(
    refits: Refits,
    by: Part,
    window: tuple[date | None, date | None] = (None, None),
    as_of: date | None = None,
    jobs: int | None = None,
) -> list[Without]:
    """Every model is estimated again without them. The intervals allow for there being so many rows."""
    dataset, groups = refits.dataset, _groups(refits.dataset.definition, by)
    months = common_months([refits], window[0], min(filter(None, (window[1], as_of)), default=None))
    truth, share, found = truth_for(dataset, months, as_of)[1], 1 / (len(groups) + 1), []
    if truth[["probability", "nowcast"]].isna().all(axis=None):
        raise MonitorError("These months have neither recession dates nor a target to judge by. Give the monitor one.")
    with stage(0, share):
        whole = readings(refits, months, jobs)
    for done, (name, ids) in enumerate(groups.items(), start=1):
        kept = [one for one in dataset.definition.series if one.id not in ids]
        if not any(one.coincident for one in kept):
            found.append(Without(name, ids, None, "The model needs at least one series."))
            continue
        try:
            smaller = refits.on(dataset.only([one.id for one in kept]))
            with stage(done * share, (done + 1) * share):
                found.append(Without(name, ids, judge(truth, whole, readings(smaller, months, jobs), len(groups))))
        except MonitorError as error:
            found.append(Without(name, ids, None, str(error)))
    return found
