"""Why the view is where it is: its level, split among the blocks of series.

The baseline is the view without any recent figure. The blocks' recent figures are then added in every order, and each
block has its mean effect (its Shapley value). So the parts add up, and no order is favoured.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.shapley import shapley_values
from greenshoots.model.runtime.display import Result

RECENT_MONTHS = 21  # after which the regimes have all but forgotten, and within which the filter can resume


@dataclass(frozen=True, eq=False)
class Explanation(Result):
    """One day's probability, factor and nowcast, each as a baseline and a part for each block. See `Day.explain`.

    Attributes
    ----------
    as_of : date
        The day.
    month : Period
        Its month, which the probability and the factor are for. The nowcast is for its quarter.
    probability, factor, gdp : float
        The figures that are explained.
    baseline, factor_baseline, gdp_baseline : float
        What each would be if no figure had come out for the last 21 months with data.
    blocks : DataFrame
        By block: its `impact`, `factor_impact` and `gdp_impact`, which with the baselines add up to the figures; and
        the probability from its recent figures `alone`. A block that the model does not read has no impact.
    """

    as_of: date
    month: pd.Period
    probability: float
    factor: float
    gdp: float
    baseline: float
    factor_baseline: float
    gdp_baseline: float
    blocks: pd.DataFrame


def split(
    as_of: date,
    panel: Panel,
    latest_month: int,
    blocks: Mapping[str, tuple[str, ...]],
    outcome: Callable[[Panel], Floats],
) -> Explanation:
    """`outcome` gives a panel's probability, factor and nowcast. `blocks` holds only the series that it reads."""
    first = latest_month + 1 - RECENT_MONTHS
    # By their series and not their names, since many blocks are sampled.
    players = sorted((name for name in blocks if blocks[name]), key=lambda name: min(blocks[name]))

    @cache
    def with_only(chosen: frozenset[int]) -> Floats:
        unseen = {one for k, name in enumerate(players) if k not in chosen for one in blocks[name]}
        return outcome(_without(panel, unseen, first))

    whole, baseline = with_only(frozenset(range(len(players)))), with_only(frozenset())
    alone = [with_only(frozenset([k]))[0] for k in range(len(players))]
    parts = pd.DataFrame(shapley_values(len(players), with_only), players, ["impact", "factor_impact", "gdp_impact"])
    unread = dict(zip(parts.columns, (math.nan if math.isnan(one) else 0.0 for one in whole), strict=True))
    table = parts.assign(alone=alone).reindex(pd.Index(list(blocks), name="block")).fillna(unread)
    probability, factor, gdp = whole.tolist()
    start, factor_start, gdp_start = baseline.tolist()
    return Explanation(as_of, pd.Period(as_of, "M"), probability, factor, gdp, start, factor_start, gdp_start, table)


def _without(panel: Panel, ids: set[str], first: int) -> Panel:
    """Without these series' figures from the month `first` on."""
    values = panel.values.copy()
    values[max(first - panel.start, 0) :, [name in ids for name in panel.ids]] = np.nan
    spans = {cell: span for cell, span in panel.spans.items() if cell[0] not in ids or cell[1] < first}
    return replace(panel, values=values, spans=spans)
