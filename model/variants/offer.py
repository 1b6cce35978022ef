"""Candidates set against a monitor: which it has already, when the others come out, and which can be chosen."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from statistics import mode
from typing import TYPE_CHECKING

import numpy as np

from greenshoots.data.calendar.periods import last_day
from greenshoots.data.health.names import topics
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.definition import Series

from .likeness import Twin, twins_on

if TYPE_CHECKING:
    from greenshoots.data.store.candidates import Candidates

_LONGEST_DELAY = 125  # days; a series that ends still earlier in its file has stopped


@dataclass(frozen=True, eq=False)
class Offer:
    """A monitor's `own` series and the `candidates`, together in one `dataset`."""

    candidates: "Candidates"
    dataset: Dataset
    own: tuple[str, ...]
    twins: dict[str, Twin]

    def is_held(self, candidate: str) -> bool:
        """Whether the monitor has it already, or a near copy of it."""
        return candidate in self.twins and self.twins[candidate].series.id in self.own

    @cached_property
    def same(self) -> dict[str, Series]:
        """The candidates that the monitor has already, each with its own version."""
        return {name: twin.series for name, twin in self.twins.items() if self.is_held(name) and twin.is_same}

    @cached_property
    def pool(self) -> tuple[str, ...]:
        """Those that the model would read as news of the present, less prices and the very series that it has."""
        active = (one for one in self.candidates.by_id.values() if "prices" not in topics(one.id, one.label))
        return tuple(one.id for one in active if one.coincident and one.id not in self.same)

    @cached_property
    def eligible(self) -> tuple[str, ...]:
        """Those of the `pool` that are no near copies of its own either."""
        return tuple(name for name in self.pool if not self.is_held(name))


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
    twins = offer.same
    known = [ends[name] + timedelta(one.delay_days) for name, one in twins.items() if name in ends and one.delay_days]
    usual = {name: offer.candidates.by_id[name].delay_days or 0 for name in ends}
    saved = max(known, default=mode(ends[name] + timedelta(usual[name]) for name in ends))
    delays = {name: (saved - end).days for name, end in ends.items()}
    return {name: days for name, days in delays.items() if (0 if known else usual[name]) < days <= _LONGEST_DELAY}


def offer_to(dataset: Dataset, candidates: "Candidates", as_of: date | None = None) -> Offer:
    """Which series are alike is judged on a day's figures, by default the latest."""
    written = dataset.definition.model_copy(update={"series": [*dataset.definition.series, *dataset.dropped]})
    candidates = candidates.apart_from(written)
    if candidates.guessed:  # its name may promise a lead, but claims or permits can also tell of the month itself
        early = (name for name, one in candidates.by_id.items() if one.role == "leading" and one.is_change)
        candidates = candidates.changed({name: {"role": "hard"} for name in early})
    together, own = candidates.beside(dataset), dataset.vintages.ids
    offer = Offer(candidates, together, own, twins_on(together, own, as_of or together.vintages.days[-1]))
    if candidates.guessed and (delays := _delays(offer)):
        candidates = candidates.changed({name: {"delay_days": days} for name, days in delays.items()})
        return Offer(candidates, candidates.beside(dataset), own, offer.twins)
    return offer
