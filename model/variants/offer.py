"""Candidates set against a monitor: which it has already, when the others come out, and which can be chosen."""

from dataclasses import dataclass
from datetime import date, timedelta
from statistics import mode
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import last_day
from greenshoots.data.health.names import topics
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.definition import Series

from .selection import NEAR_COPY, standardised

if TYPE_CHECKING:
    from greenshoots.data.store.candidates import Candidates

_SAME = 0.99  # correlation
_FEWEST_FIGURES = 24
_LONGEST_DELAY = 125  # days; a series that ends still earlier in its file has stopped


class Twin(NamedTuple):
    """The series that a candidate is most like, and the size of their correlation."""

    series: Series
    correlation: float

    @property
    def is_same(self) -> bool:
        """Whether they differ by no more than rounding, rebasing or small revisions would explain."""
        return self.correlation >= _SAME


@dataclass(frozen=True, eq=False)
class Offer:
    """A monitor's `own` series and the `candidates`, together in one `dataset`."""

    candidates: "Candidates"
    dataset: Dataset
    own: tuple[str, ...]
    twins: dict[str, Twin]  # of the candidates that are near copies: one of its own if any, or else another candidate

    def is_held(self, candidate: str) -> bool:
        """Whether the monitor has it already, or a near copy of it."""
        return candidate in self.twins and self.twins[candidate].series.id in self.own

    @property
    def eligible(self) -> tuple[str, ...]:
        """Those that are new, that the model would read as news of the present, and that are not named as prices."""
        active = (one for one in self.candidates.by_id.values() if "prices" not in topics(one.id, one.label))
        return tuple(one.id for one in active if one.coincident and not self.is_held(one.id))


def _likeness(dataset: Dataset, day: date) -> pd.DataFrame:
    """Each pair's correlation after the transforms or, lest those differ, that of their published changes."""
    read, published = dataset.vintages.as_of(day).frame(), dataset.vintages.published(day).frame()
    steps = np.array([dataset.definition[name].step for name in read.columns])
    changes = published.apply(lambda column: column.diff(dataset.definition[str(column.name)].step))
    tables = [one.apply(lambda column: standardised(column.to_numpy())) for one in (read, changes)]
    likeness = np.fmax(*(table.corr(min_periods=_FEWEST_FIGURES).abs().to_numpy() for table in tables))
    comparable = (steps == steps[:, None]) & ~np.eye(len(steps), dtype=bool)
    return pd.DataFrame(np.nan_to_num(likeness) * comparable, read.columns, read.columns)


def _twins(dataset: Dataset, own: tuple[str, ...], day: date) -> dict[str, Twin]:
    likeness, found = _likeness(dataset, day), {}
    for name in likeness.columns.difference(list(own)):
        for among in (likeness[name][list(own)], likeness[name]):
            if name not in found and among.max() >= NEAR_COPY:
                found[name] = Twin(dataset.definition[str(among.idxmax())], float(among.max()))
    return found


def _delays(offer: Offer) -> dict[str, int]:
    """A file was saved on one day, so a series that ends earlier in it comes out later.

    Where the monitor has some of the file's series, their delays say which day that was.
    """
    rows, ends = offer.dataset.vintages.rows_of, dict[str, date]()
    for name, one in offer.candidates.by_id.items():
        if one.frequency == "monthly" and one.role == "hard" and not (own := rows(name))["dated"].any():
            ends[name] = last_day(int(own["period"][~np.isnan(own["value"])].max(initial=0)))
    if not ends:
        return {}
    twins = {name: twin.series for name, twin in offer.twins.items() if offer.is_held(name) and twin.is_same}
    known = [ends[name] + timedelta(one.delay_days) for name, one in twins.items() if name in ends and one.delay_days]
    usual = {name: offer.candidates.by_id[name].delay_days or 0 for name in ends}
    saved = max(known, default=mode(ends[name] + timedelta(usual[name]) for name in ends))
    delays = {name: (saved - end).days for name, end in ends.items()}
    return {name: days for name, days in delays.items() if (0 if known else usual[name]) < days <= _LONGEST_DELAY}


def offer_to(dataset: Dataset, candidates: "Candidates") -> Offer:
    """Which series are alike is a matter of what they are, so it is judged on the latest figures."""
    written = dataset.definition.model_copy(update={"series": [*dataset.definition.series, *dataset.dropped]})
    candidates = candidates.apart_from(written)
    if candidates.guessed:  # its name may promise a lead, but claims or permits can also tell of the month itself
        early = (name for name, one in candidates.by_id.items() if one.role == "leading" and one.is_change)
        candidates = candidates.changed({name: {"role": "hard"} for name in early})
    together, own = candidates.beside(dataset), dataset.vintages.ids
    offer = Offer(candidates, together, own, _twins(together, own, together.vintages.days[-1]))
    if candidates.guessed and (delays := _delays(offer)):
        candidates = candidates.changed({name: {"delay_days": days} for name, days in delays.items()})
        return Offer(candidates, candidates.beside(dataset), own, offer.twins)
    return offer
