"""A proposal of series, with the record of the way in which it was made.

The proposed set was picked for fitting the past, so its own score would flatter it. Each past year therefore gets the
set that the same steps would have proposed on its first day, and it is those years, joined, that are scored.
"""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import last_day, month_of
from greenshoots.data.monitor.dataset import assemble
from greenshoots.data.monitor.definition import Definition, Refit
from greenshoots.data.monitor.rows import Rows, day_number
from greenshoots.data.monitor.vintages import Basis
from greenshoots.data.store.matching import listed
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listener, stage
from greenshoots.model.families import MAIN_MODEL, family_named
from greenshoots.model.real_time.cluster import Remote
from greenshoots.model.real_time.refits import Refits
from greenshoots.model.runtime.cache import SavedArrays, cached, content_key

from .comparison import common_months, hindsight_warnings, truth_for
from .judging import Scores, judge
from .offer import Offer
from .readings import COLUMNS, readings
from .selection import Step, select, untested

USUAL_MOST = 5


@dataclass(frozen=True, eq=False)
class Proposal:
    """The `steps` of today's choice, and the `scores` of the monitor (a) and of the procedure (b)."""

    steps: tuple[Step, ...]
    offered: int
    by_year: dict[int, tuple[str, ...]]
    readings: pd.DataFrame  # the procedure's
    scores: Scores
    basis: Basis
    warnings: tuple[str, ...]


class _Task(NamedTuple):
    """One choice. It can be sent to a cluster, and holds no figure that was published after its last day."""

    definition: Definition
    rows: Rows
    own: tuple[str, ...]
    robust: bool
    policy: Refit
    most: int
    day: date
    months: range  # to be read with the chosen series


def _choose_and_read(task: _Task) -> SavedArrays:
    offered = assemble(task.definition, task.rows)
    refits = Refits(offered.only(task.own), family_named(MAIN_MODEL), task.robust, task.policy)
    candidates = [name for name in offered.vintages.ids if name not in task.own]
    steps = select(offered, refits.fit_for(task.day), candidates, task.day, task.most)
    variant = refits.on(offered.only([*task.own, *(step.series for step in steps)]))
    table = readings(variant, task.months, 1, lambda *_: None) if task.months else pd.DataFrame(columns=COLUMNS)
    return {
        "series": np.array([step.series for step in steps], str),
        "gains": np.array([step.gain for step in steps]),
        "readings": table.to_numpy(float),
    }


def _done(task: _Task, remote: Remote | None) -> SavedArrays:
    last = max(task.day, last_day(task.months[-1])) if task.months else task.day
    task = task._replace(rows=task.rows.where(task.rows.table["day"] <= day_number(last)))
    key = content_key(task.rows.ids, task.rows.table.tobytes(), task.definition.model_dump_json(), *task[2:])
    work = partial(_choose_and_read, task)
    return cached("choices", key, work if remote is None else partial(remote, work))


def propose(
    refits: Refits,
    offer: Offer,
    window: tuple[date | None, date | None] = (None, None),
    as_of: date | None = None,
    most: int = USUAL_MOST,
    jobs: int | None = None,
    remote: Remote | None = None,
) -> Proposal:
    """For the monitor of `refits`, under the default model. With `remote`, each year is done on a cluster."""
    if most < 1 or (jobs is not None and jobs < 1):
        raise MonitorError("The number of series to propose, and that of jobs, must be 1 or more.")
    if not offer.eligible:
        raise MonitorError(
            "None of these series can be proposed: the monitor has them already, or they do not measure activity. "
            "Offer others, or add one to a draft yourself."
        )
    today = as_of or refits.days[-1]
    new_year = date(refits.days[0].year + 1, 1, 1)
    months = common_months([refits], max(window[0] or new_year, new_year), min(window[1] or today, today))
    pool = offer.dataset.only([*offer.own, *offer.pool])
    task = partial(_Task, pool.definition, pool.vintages.rows, offer.own, refits.robust, refits.policy, most)
    years = range(last_day(months[0]).year, last_day(months[-1]).year + 1)
    firsts = [month_of(date(year, 1, 1)) for year in years]
    tasks = [
        task(date(year, 1, 1), range(max(first, months.start), min(first + 12, months.stop)))
        for year, first in zip(years, firsts, strict=True)
    ]
    with stage(0, 0.15):
        own = readings(refits, months, jobs if remote is None else None)
    with stage(0.15, 1):
        *past, latest = _all_done([*tasks, task(today, range(0))], jobs or os.cpu_count(), remote)
    table = pd.DataFrame(np.concatenate([one["readings"] for one in past]), own.index, COLUMNS)
    by_year = {year: tuple(one["series"].tolist()) for year, one in zip(years, past, strict=True)}
    used = pool.only({*offer.own, *(name for names in by_year.values() for name in names)})
    renamed = used.definition.model_copy(update={"name": "The procedure"})
    warnings = hindsight_warnings(refits.dataset, replace(used, definition=renamed), today)
    if idle := [pool.definition[name].name for name in untested(pool, refits.fit_for(today), offer.eligible, today)]:
        cause = f"These could not be tested: {listed(idle)}. Each has under four years of figures, or has stopped. "
        warnings.append(cause + "Give longer or newer figures, or try them in a draft.")
    return Proposal(
        tuple(map(Step, latest["series"].tolist(), latest["gains"].tolist())),
        len(offer.eligible) - len(idle),
        by_year,
        table,
        judge(truth_for(refits.dataset, months, as_of)[1], own, table),
        used.basis(today, used.vintages.ids),
        tuple(warnings),
    )


def _all_done(tasks: list[_Task], at_once: int | None, remote: Remote | None) -> list[SavedArrays]:
    pool, report, results = ThreadPoolExecutor(at_once), listener(), list[SavedArrays]()
    try:
        for result in pool.map(partial(_done, remote=remote), tasks):
            results.append(result)
            report(len(results), len(tasks))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
