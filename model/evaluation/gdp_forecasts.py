"""What the models and two benchmarks said about GDP at each month's end, and what was then published."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import last_day, month_of, quarter_of
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.progress import Progress
from greenshoots.model.real_time.refits import Refits
from greenshoots.model.real_time.replay import Replayer
from greenshoots.model.real_time.target import BANDS, quarterly_values, target_forecast
from greenshoots.model.runtime.cache import SavedArrays

AHEAD = (-1, 0, 1)  # quarters: backcast, nowcast, forecast
AR, AUGMENTED = "AR(2)", "augmented AR(2)"
_FEWEST_QUARTERS = 16


def _month_ends(days: list[date], tick: Callable[[], None]) -> Iterator[date]:
    for day, following in zip(days, [*days[1:], date.max], strict=True):
        if month_of(following) > month_of(day):
            yield last_day(month_of(day))
        tick()


def _record(rows: list[list[Any]], width: int) -> SavedArrays:
    """Each row: the month, quarters ahead, then `width` figures."""
    return {"rows": np.array(rows, dtype=float).reshape(-1, 2 + width)}


def _model_forecasts(refits: Refits, days: list[date], tick: Callable[[], None]) -> SavedArrays:
    rows = []
    for day in _month_ends(days, tick):
        inference = refits.fit_for(day).infer(refits.dataset.vintages.as_of(day))
        mixture = target_forecast(
            refits.dataset.definition, inference, [quarter_of(month_of(day)) + 3 * k for k in AHEAD]
        )
        figures = np.vstack([mixture.mean, mixture.quantiles(list(BANDS.values()))]).T
        rows += [[month_of(day), ahead, *row] for ahead, row in zip(AHEAD, figures, strict=True)]
    return _record(rows, 1 + len(BANDS))


def _benchmark_forecasts(refits: Refits, days: list[date], tick: Callable[[], None]) -> SavedArrays:
    definition, rows = refits.dataset.definition, []
    for day in _month_ends(days, tick):
        fit, panel = refits.fit_for(day), refits.dataset.vintages.as_of(day)
        start, stop = fit.sample.panel.start, quarter_of(month_of(day)) + 3 * AHEAD[-1] + 1
        inference, ends = fit.infer(panel), np.arange(quarter_of(start + 2), stop, 3)
        target = quarterly_values(panel, definition[definition.target or ""], ends.tolist())
        factor = inference.factor(start, stop, quarterly=True).mean[ends - start]
        probability = np.convolve(inference.probabilities(stop)[1], np.ones(3) / 3)[ends - start]
        signals = np.column_stack([factor, probability] if refits.family.gives_probability else [factor])
        plain, augmented = (autoregression(target, extra)[-len(AHEAD) :] for extra in (signals[:, :0], signals))
        known = np.count_nonzero(~np.isnan(target))
        rows += [[month_of(day), *row, known, signals.shape[1]] for row in zip(AHEAD, plain, augmented, strict=True)]
    return _record(rows, 4)


def autoregression(target: Floats, signals: Floats) -> Floats:
    """Least squares on two lags and the quarter's own signals, iterated over the unpublished end."""
    filled = target.copy()
    design = np.column_stack([np.ones(len(target) - 2), target[1:-1], target[:-2], signals[2:]])
    usable = ~np.isnan(design).any(1) & ~np.isnan(target[2:])
    if usable.sum() < _FEWEST_QUARTERS:
        return np.full_like(target, np.nan)
    weights = np.linalg.lstsq(design[usable], target[2:][usable])[0]
    for quarter in range(2, len(target)):
        if np.isnan(filled[quarter]):
            filled[quarter] = weights @ [1, filled[quarter - 1], filled[quarter - 2], *signals[quarter]]
    return filled


def gdp_forecasts(
    dataset: Dataset,
    forecasters: Mapping[str, Replayer],
    window: tuple[date, date],
    today: date,
    jobs: int | None,
    progress: Progress | None,
) -> pd.DataFrame:
    """A row per model, month and quarter not yet published then, with its `first` and `final` figure.

    The benchmarks take their factor from the first forecaster.
    """
    if dataset.definition.target is None or not forecasters:
        return pd.DataFrame()

    def gather(replayer: Replayer, work: Callable[..., SavedArrays], columns: list[str]) -> pd.DataFrame:
        rows = np.concatenate([saved["rows"] for saved in replayer.by_year(work, *window, jobs, progress)])
        return pd.DataFrame(rows, columns=["month", "ahead", *columns]).astype({"month": int, "ahead": int})

    parts = [gather(one, _model_forecasts, ["mean", *BANDS]).assign(model=name) for name, one in forecasters.items()]
    benchmarks = gather(next(iter(forecasters.values())), _benchmark_forecasts, [AR, AUGMENTED, "known", "signals"])
    parts.append(benchmarks.melt(["month", "ahead", "known", "signals"], var_name="model", value_name="mean"))
    table = pd.concat(parts, ignore_index=True)
    table["quarter"] = table["month"].map(quarter_of) + 3 * table["ahead"]

    table = table.merge(outcomes(dataset, today), on="quarter").dropna(subset=["mean", "first", "final"])
    inside = table["month"].between(month_of(window[0]), month_of(window[1]))
    return table[inside & (table["month"] < table["published"])]


def outcomes(dataset: Dataset, today: date) -> pd.DataFrame:
    """Each `quarter` of the target that was out by `today`: the month `published`, its `first` and `final` figure."""
    series, latest = dataset.definition[dataset.definition.target or ""], dataset.vintages.as_of(today)
    return pd.DataFrame(
        [
            (end, month_of(day), *(quarterly_values(one, series, [end])[0] for one in (panel, latest)))
            for end, (day, panel) in dataset.vintages.first_releases(series.id, today).items()
            if end == quarter_of(end)
        ],
        columns=["quarter", "published", "first", "final"],
    )
