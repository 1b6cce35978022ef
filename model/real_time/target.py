"""The target series by quarter: backcast, nowcast and forecast."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import quarter_of
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.arrays import Floats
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


def _is_out(panel: Panel, target: Series, quarter: int) -> bool:
    """A quarter that a gap touches has no published growth of its own, so it stays the model's estimate."""
    return not math.isnan(quarterly_values(panel, target, [quarter])[0])


def target_table(definition: Definition, panel: Panel, inference: Inference, month: int) -> Callable[[], pd.DataFrame]:
    """For a `Deferred` field: the quarters before, of and after `month`, and an earlier one until it is published."""
    now = quarter_of(month)
    kinds = {now - 6: "backcast", now - 3: "backcast", now: "nowcast", now + 3: "forecast"}
    for quarter in kinds:
        if definition.target is not None and _is_out(panel, definition[definition.target], quarter):
            kinds[quarter] = "published"
    if kinds[now - 6] == "published":
        del kinds[now - 6]
    return partial(_by_quarter, kinds, _bands(target_forecast(definition, inference, list(kinds))))


def _by_quarter(kinds: dict[int, str], bands: dict[str, Floats]) -> pd.DataFrame:
    shown = ~np.isnan(bands["mean"])
    quarters = pd.PeriodIndex.from_ordinals(np.array(list(kinds), np.int64)[shown] // 3, freq="Q", name="quarter")
    columns = {"kind": np.array(list(kinds.values()))} | bands
    return pd.DataFrame({name: column[shown] for name, column in columns.items()}, quarters)
