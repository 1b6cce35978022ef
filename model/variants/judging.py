"""Two sets of month-end readings against what then happened."""

import math
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import last_day, month_index, month_of, period_name, quarter_of
from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.support.arrays import Flags, Floats, Ints
from greenshoots.model.evaluation.gdp_forecasts import outcomes
from greenshoots.model.interface.family import OUTLOOK_MONTHS

from .verdict import Interval, Verdict, episodes, interval, runs

_CRASH = 8.0  # robust deviations of the target's first releases
_EPISODE_COLUMNS = ["kind", "first", "last", "a", "b", "probability", "gdp"]


class Contrast(NamedTuple):
    """The scores of `a` and `b` on so many `month_ends`, an interval for b less a, and the `verdict` on b.

    Lower scores are better. A score that cannot be had is NaN, and an interval that cannot is infinite.
    """

    a: float = math.nan
    b: float = math.nan
    low: float = -math.inf
    high: float = math.inf
    verdict: Verdict = "no evidence"
    month_ends: int = 0


@dataclass(frozen=True, eq=False)
class Scores:
    """What `judge` finds.

    Attributes
    ----------
    first, last : Period
        The months at whose ends both sides are judged.
    probability, outlook, gdp : named tuple
        The QPS of the chance of recession in the month and of that within a year, and the root mean squared error of
        the nowcast against first releases. Each has the scores `a` and `b`, `low` and `high` round b less a, the
        number of `month_ends`, and the `verdict` on b: "better", "worse" or "no evidence".
    recessions : int
        How many the months hold.
    crashes : tuple of str
        The quarters that `gdp` leaves out: those of a crash or a rebound, and the one after.
    episodes : DataFrame
        Each recession, with six months on either side, and each expansion between: its `kind`, `first` and `last`
        month, the QPS of `a` and `b`, and its part of b less a for the `probability` and for `gdp`. The parts add up.
    tried : int
        The number of variants that the intervals allow for.
    """

    first: pd.Period
    last: pd.Period
    probability: Contrast
    outlook: Contrast
    gdp: Contrast
    recessions: int
    crashes: tuple[str, ...]
    episodes: pd.DataFrame
    tried: int


def happenings(dataset: Dataset, chronology: Chronology, months: range, today: date) -> pd.DataFrame:
    """By month, what each of its `readings` should have been, or NaN. Quarters of a `crash` have no nowcast."""
    own = np.array(months)
    ahead = own[:, None] + np.arange(OUTLOOK_MONTHS + 1)
    dated, inside = (ask(ahead.ravel()).reshape(ahead.shape) for ask in (chronology.covers, chronology.in_recession))
    table = pd.DataFrame(index=pd.Index(own, name="month"))
    table["probability"] = np.where(dated[:, 0], inside[:, 0], np.nan)
    table["within"] = np.where(dated[:, 1:].all(1), inside[:, 1:].any(1), np.nan)
    table["nowcast"], table["crash"] = np.nan, False
    if dataset.definition.target and len(known := outcomes(dataset, today).dropna().set_index("quarter")):
        # One such error would outweigh all the others together, and so would the guess at the rebound.
        distances = (known["first"] - known["first"].median()).abs()
        crashes = known.index[distances > _CRASH * max(1.4826 * distances.median(), distances.mean() / 2)]
        quarters = known.reindex([quarter_of(month) for month in months])
        table["crash"] = crash = quarters.index.isin([*crashes, *(crashes + 3)])
        table["nowcast"] = np.where((own < quarters["published"]) & ~crash, quarters["first"], np.nan)
    return table


def _contrast(losses: Floats, months: Ints, happened: Flags, tried: int, *, of_chances: bool) -> Contrast:
    """`losses` is (2, months). Chances get their mean, and anything else its root."""
    kept = ~np.isnan(losses).any(0)
    if not kept.any():
        return Contrast()
    losses, months, happened = losses[:, kept], months[kept], happened[kept]
    (a, b), found = losses.mean(1).tolist(), interval(losses[1] - losses[0], months, happened, tried)
    if of_chances:
        # Without both kinds of month, always saying no, or always yes, would win.
        found = found if 0 < happened.mean() < 1 or a == b else Interval()
        return Contrast(a, b, max(found.low, -1.0), min(found.high, 1.0), found.verdict, len(months))
    a, b = math.sqrt(a), math.sqrt(b)
    # The difference of two roots is that of their squares, over their sum.
    return Contrast(a, b, found.low / (a + b or 1), found.high / (a + b or 1), found.verdict, len(months))


def _by_episode(losses: dict[str, Floats], months: Ints, happened: Flags, gdp: Contrast) -> pd.DataFrame:
    labels = np.maximum(episodes(months, happened), -1)
    gaps = {name: np.nan_to_num(b - a) / max(np.count_nonzero(~np.isnan(b - a)), 1) for name, (a, b) in losses.items()}
    rows = []
    for own in np.split(np.arange(len(months)), np.flatnonzero(np.diff(labels)) + 1):
        chances = pd.DataFrame(losses["probability"][:, own].T).dropna().mean()
        parts = gaps["probability"][own].sum(), gaps["nowcast"][own].sum() / (gdp.a + gdp.b or 1)
        ends = month_index(months[own[[0, -1]]])
        rows.append(("expansion" if labels[own[0]] < 0 else "recession", *ends, *chances, *parts))
    return pd.DataFrame(rows, columns=_EPISODE_COLUMNS)


def judge(truth: pd.DataFrame, a: pd.DataFrame, b: pd.DataFrame, tried: int = 1) -> Scores:
    """Two tables of `readings` against the `happenings`, on the months that both have a figure for."""
    months, names = truth.index.to_numpy(), ("probability", "within", "nowcast")
    losses = {name: np.array([(one[name].reindex(months) - truth[name]) ** 2 for one in (a, b)]) for name in names}
    happened, ahead = (truth[name].to_numpy() == 1 for name in names[:2])
    gdp = _contrast(losses["nowcast"], months, happened, tried, of_chances=False)
    crashes = sorted({quarter_of(month) for month in months[truth["crash"]].tolist()})
    return Scores(
        month_index(months)[0],
        month_index(months)[-1],
        _contrast(losses["probability"], months, happened, tried, of_chances=True),
        _contrast(losses["within"], months, ahead, tried, of_chances=True),
        gdp,
        len(runs(months, happened)),
        tuple(period_name(quarter, "quarterly") for quarter in crashes),
        _by_episode(losses, months, happened, gdp),
        tried,
    )


def months_between(first: date, last: date) -> range:
    """Those whose last day lies from one day through the other."""
    return range(month_of(first), month_of(last) + (last == last_day(month_of(last))))
