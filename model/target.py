"""The target series by quarter: backcast, nowcast and forecast."""

import numpy as np
import pandas as pd

from ..data.definition import Definition
from ..data.panel import Panel
from ..data.periods import month_index, quarter_of
from .family import Inference
from .mixture import Mixture

BANDS = {"low90": 0.05, "low68": 0.16, "low50": 0.25, "high50": 0.75, "high68": 0.84, "high90": 0.95}


def band_table(mixture: Mixture, index: pd.Index) -> pd.DataFrame:
    """The mean and the central 50, 68 and 90 percent intervals."""
    bands = mixture.quantiles(list(BANDS.values()))
    return pd.DataFrame(np.column_stack([mixture.mean, bands.T]), index=index, columns=["mean", *BANDS])


def target_forecast(definition: Definition, inference: Inference, quarters: list[int]) -> Mixture:
    if definition.target is None:
        return Mixture.unknown(len(quarters))
    return inference.forecast(definition.target, quarters, quarterly=True)


def target_table(definition: Definition, panel: Panel, inference: Inference, month: int) -> pd.DataFrame:
    """The quarters before, of and after `month`, and the one before those while it is unpublished."""
    now = quarter_of(month)
    kinds = {now - 6: "backcast", now - 3: "backcast", now: "nowcast", now + 3: "forecast"}
    quarters = list(kinds)
    published = [definition.target is not None and not np.isnan(panel.value(definition.target, q)) for q in quarters]
    table = band_table(target_forecast(definition, inference, quarters), month_index(quarters, "quarter").asfreq("Q"))
    table.insert(0, "kind", ["published" if out else kinds[q] for q, out in zip(quarters, published, strict=True)])
    return table.iloc[int(published[0]) :].dropna()
