"""The target series by quarter: backcast, nowcast and forecast."""

from functools import lru_cache

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from greenshoots.data.arrays import Floats
from greenshoots.data.definition import Definition, Series
from greenshoots.data.panel import Panel
from greenshoots.data.periods import quarter_of
from greenshoots.model.interface.family import Inference
from greenshoots.model.numerics.mixture import Mixture

BANDS = {"low90": 0.05, "low68": 0.16, "low50": 0.25, "high50": 0.75, "high68": 0.84, "high90": 0.95}


def _bands(mixture: Mixture) -> dict[str, Floats]:
    return {"mean": mixture.mean} | dict(zip(BANDS, mixture.quantiles(list(BANDS.values())), strict=True))


def band_table(mixture: Mixture, index: pd.Index) -> pd.DataFrame:
    """The mean and the central 50, 68 and 90 percent intervals."""
    return pd.DataFrame(_bands(mixture), index)


def quarterly_values(panel: Panel, series: Series, quarters: list[int]) -> Floats:
    """A series in the quarters that end in these months; a monthly one is aggregated."""
    weights = (1.0,) if series.step > 1 else series.quarter_weights
    return np.array([sum(w * panel.value(series.id, end - lag) for lag, w in enumerate(weights)) for end in quarters])


def target_forecast(definition: Definition, inference: Inference, quarters: list[int]) -> Mixture:
    """The target's distribution in the quarters that end in these months; NaN if the monitor has no target."""
    if definition.target is None:
        return Mixture.unknown(len(quarters))
    return inference.forecast(definition.target, quarters, quarterly=True)


def target_table(definition: Definition, panel: Panel, inference: Inference, month: int) -> pd.DataFrame:
    """The quarters before, of and after `month`, and the one before those while it is unpublished."""
    now = quarter_of(month)
    kinds = {now - 6: "backcast", now - 3: "backcast", now: "nowcast", now + 3: "forecast"}
    quarters = list(kinds)
    target = definition.target
    published = [target is not None and not np.isnan(panel.value(target, quarter)) for quarter in quarters]
    mixture = target_forecast(definition, inference, quarters)
    shown = ~np.isnan(mixture.mean)
    shown[0] &= not published[0]
    kind = np.where(published, "published", list(kinds.values()))
    index, kind_column = _labels(tuple(np.array(quarters)[shown].tolist()), tuple(kind[shown].tolist()))
    columns = {"kind": kind_column.copy()} | {name: one[shown] for name, one in _bands(mixture).items()}
    return pd.DataFrame(columns, index.view(), copy=False)


@lru_cache(maxsize=256)
def _labels(quarters: tuple[int, ...], kinds: tuple[str, ...]) -> tuple[pd.Index, ExtensionArray]:
    """They stay the same while a slider moves, and take longer to make than the bands."""
    index = pd.PeriodIndex.from_ordinals(np.array(quarters, np.int64) // 3, freq="Q", name="quarter")
    return index, pd.Series(np.array(kinds, str)).array
