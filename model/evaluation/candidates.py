"""Whether a series outside the model is worth adding."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import months_in
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.one_factor.information_gain import information_gain
from greenshoots.model.real_time.day import Day

from .screening import annual_growth, screen

_FEWEST = 24
_TRIM = 0.01


def _trimmed(values: pd.Series) -> pd.Series:
    return values.clip(float(values.quantile(_TRIM)), float(values.quantile(1 - _TRIM)))


def appraise(candidates: Panel, series: Sequence[Series], own: Panel, definition: Definition, day: Day) -> pd.DataFrame:
    """The screening of each candidate, strongest first, with a rough signal-to-noise ratio and information gain.

    `own` holds the monitor's series, and `day` is its switching model's view.
    """
    if definition.target is None:
        raise MonitorError(
            "Screening compares series with the monitor’s target, and it has none. Set one in monitor.toml."
        )
    found = screen(
        candidates,
        annual_growth(own, definition[definition.target]),
        own.start,
        {one.id: one.transform for one in series},
    )
    factor, estimates = day.history["factor"], day.fit()
    months = months_in(factor.index)
    table = pd.DataFrame(
        candidates.between(int(months[0]), int(months[-1]) + 1).values, factor.index, list(candidates.ids)
    )
    # Trimmed, so that one crash does not make every series look alike.
    table, factor = table.apply(_trimmed), _trimmed(factor)
    with np.errstate(all="ignore"):
        explained = (table.corrwith(factor) ** 2).where(table.count() >= _FEWEST).clip(upper=0.999)
    ratio = (explained / (1 - explained) / factor.var()).reindex(found.index)
    assert estimates.means is not None
    assert estimates.information_gain is not None
    means, included = estimates.means, estimates.information_gain["signal_to_noise"].sum()
    gain = information_gain(ratio.to_numpy(), included, means["expansion"] - means["recession"])
    return found.assign(signal_to_noise=ratio, information_gain=gain).sort_values(
        "correlation", key=np.abs, ascending=False
    )
