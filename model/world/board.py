"""Every monitor on one day, and the weakness index: the weighted mean of their probabilities of recession."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from greenshoots.data.calendar.periods import month_of
from greenshoots.data.health import measured_instead
from greenshoots.data.support.arrays import Flags, Floats
from greenshoots.model.runtime.lazy import lazy

from .entry import Detail, Entry, Identity, Summary
from .weights import shares

CURRENT_MONTHS = 6  # further past its data, a probability says little but how common recessions are


@dataclass(frozen=True, eq=False)
class Row:
    """As much as is known of one monitor. Each part is None until it is worked out, or if `error` came first."""

    entry: Entry
    name: str
    identity: Identity | None = None
    summary: Summary | None = None
    detail: Detail | None = None
    error: str = ""

    @property
    def probability(self) -> float:
        """Of recession in the board's month; NaN while there is none."""
        return self.summary.probability if self.summary else math.nan

    @property
    def change(self) -> float:
        """In that probability, since the board's earlier day."""
        return self.summary.probability - self.summary.before if self.summary else math.nan

    @property
    def pending(self) -> bool:
        """Whether more of it is to come."""
        return self.detail is None and not self.error

    @property
    def is_trial(self) -> bool:
        """Whether its owner keeps it out of the index."""
        return self.identity is not None and self.identity.definition.trial

    @property
    def measured_instead(self) -> str:
        """What it follows, if that is not activity. Its weak spells are then no part of the index."""
        return measured_instead(self.identity.definition) if self.identity else ""

    @property
    def is_doubted(self) -> bool:
        """Whether its figures or settings have a serious fault that nobody has mended or let stand."""
        return bool((self.summary and self.summary.doubted) or (self.identity and self.identity.misread))

    @property
    def stands_for_nothing(self) -> bool:
        """Whether it is a simulation that nobody has given a weight."""
        return self.identity is not None and self.identity.definition.simulated and self.identity.weight is None


@dataclass(frozen=True, eq=False)
class Board:
    """The rows in the order given, and the index over those that have a probability so far.

    Arrays have a row for each monitor and, where they run through time, a column for each of `months`.
    """

    as_of: date
    since: date
    rows: tuple[Row, ...]
    real_time: bool = False  # whether each past month is as seen on its last day, and not smoothed
    count_doubted: bool = False

    @property
    def pending(self) -> bool:
        """Whether more of any row is to come."""
        return any(row.pending for row in self.rows)

    @lazy
    def months(self) -> range:
        """From the first month of any monitor to that of `as_of`."""
        stop = month_of(self.as_of) + 1
        return range(stop - max((len(row.summary.path) for row in self.rows if row.summary), default=1), stop)

    @lazy
    def paths(self) -> Floats:
        """The probabilities by month, and NaN before a monitor starts."""
        paths = np.full((len(self.rows), len(self.months)), np.nan)
        for path, row in zip(paths, self.rows, strict=True):
            if row.summary:
                path[-len(row.summary.path) :] = row.summary.path
        return paths

    @lazy
    def current(self) -> Flags:
        """Where a path has a value that is not long past its monitor's data."""
        latest = np.array([row.summary.latest_month if row.summary else 0 for row in self.rows])
        return np.asarray(~np.isnan(self.paths) & (np.array(self.months) <= latest[:, None] + CURRENT_MONTHS))

    @lazy
    def _meant(self) -> Flags:
        return np.array([bool(row.summary) and not (row.is_trial or row.measured_instead) for row in self.rows], bool)

    @lazy
    def held_out(self) -> Flags:
        """Who would be in the index, but waits to be looked at."""
        doubted = np.array([row.is_doubted and not self.count_doubted for row in self.rows], bool)
        return np.asarray(doubted & self._meant & ~np.isnan(self.paths[:, -1]))

    @lazy
    def counted(self) -> Flags:
        """Who is in each month's index. Simulations count only among themselves, and old data only if all are old."""
        meant = self._meant
        real = meant & ~np.array([row.stands_for_nothing for row in self.rows], bool)
        eligible = ~np.isnan(self.paths) & (real if real.any() else meant)[:, None]
        fresh = eligible & self.current
        return np.asarray(np.where(fresh.any(axis=0), fresh, eligible) & ~self.held_out[:, None])

    @lazy
    def monthly_weights(self) -> Floats:
        """Each month's shares of the index."""
        memberships, of_month = np.unique(self.counted, axis=1, return_inverse=True)
        weights = np.zeros(memberships.shape)
        for column, inside in zip(weights.T, memberships.T, strict=True):
            column[inside] = shares([one for k in np.flatnonzero(inside) if (one := self.rows[k].identity)])
        return weights[:, of_month.ravel()]

    @lazy
    def monthly_contributions(self) -> Floats:
        """Weight times probability. A month's add up to its index."""
        return np.asarray(self.monthly_weights * np.nan_to_num(self.paths))

    @lazy
    def history(self) -> Floats:
        """The index by month, ending with `weakness`; NaN where no monitor counts."""
        return np.where(self.monthly_weights.any(axis=0), self.monthly_contributions.sum(axis=0), np.nan)

    @property
    def weakness(self) -> float:
        """The share of these economies' output that is expected to be in recession in the month of `as_of`."""
        return float(self.history[-1])

    @property
    def weights(self) -> Floats:
        """The shares of the index on the day; zero for a monitor that is left out."""
        return self.monthly_weights[:, -1]

    @property
    def contributions(self) -> Floats:
        """They add up to `weakness`."""
        return self.monthly_contributions[:, -1]

    @lazy
    def impacts(self) -> Floats:
        """The index's news by economy. They add up to `weakness - before`."""
        return np.asarray(self.weights * np.nan_to_num([row.change for row in self.rows]))

    @property
    def before(self) -> float:
        """The index for the same month and with the same weights, as seen on `since`."""
        earlier = np.nan_to_num([row.summary.before if row.summary else 0 for row in self.rows])
        return float(self.weights @ earlier) if self.weights.any() else math.nan
