"""Which series are copies of one another, on the figures published by a day."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.definition import Series
from greenshoots.data.support.arrays import Floats
from greenshoots.model.preparation.scaling import trend_and_spread

NEAR_COPY, _SAME = 0.9, 0.99  # correlations
_FEWEST_FIGURES = 24
_LIMIT = 3.0  # robust deviations, so that no one crash decides


class Twin(NamedTuple):
    """The series that a candidate is most like, and the size of their correlation."""

    series: Series
    correlation: float

    @property
    def is_same(self) -> bool:
        """Whether they differ by no more than rounding, rebasing or small revisions would explain."""
        return self.correlation >= _SAME


def standardised(values: Floats) -> Floats:
    """Less its trend, in robust deviations and within limits. All NaN if it has too few figures, or never moves."""
    if np.count_nonzero(~np.isnan(values)) < 8:
        return values * np.nan
    trend, spread = trend_and_spread(values)
    return np.asarray(np.clip((values - trend) / (spread or np.nan), -_LIMIT, _LIMIT))


def likeness_on(dataset: Dataset, day: date) -> pd.DataFrame:
    """Each pair's correlation after the transforms or, lest those differ, that of their published changes."""
    read, published = dataset.vintages.as_of(day).frame(), dataset.vintages.published(day).frame()
    steps = np.array([dataset.definition[name].step for name in read.columns])
    changes = published.apply(lambda column: column.diff(dataset.definition[str(column.name)].step))
    tables = [one.apply(lambda column: standardised(column.to_numpy())) for one in (read, changes)]
    likeness = np.fmax(*(table.corr(min_periods=_FEWEST_FIGURES).abs().to_numpy() for table in tables))
    comparable = (steps == steps[:, None]) & ~np.eye(len(steps), dtype=bool)
    return pd.DataFrame(np.nan_to_num(likeness) * comparable, read.columns, read.columns)


def twins_on(dataset: Dataset, own: Collection[str], day: date) -> dict[str, Twin]:
    """For each other series that is a near copy: of which of the `own` if any, or else of which other."""
    likeness, found = likeness_on(dataset, day), {}
    for name in likeness.columns.difference(list(own)):
        for among in (likeness[name][list(own)], likeness[name]):
            if name not in found and among.max() >= NEAR_COPY:
                found[name] = Twin(dataset.definition[str(among.idxmax())], float(among.max()))
    return found
