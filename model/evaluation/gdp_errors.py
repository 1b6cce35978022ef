"""GDP forecast errors, cut by horizon, release, month of the quarter and regime."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.support.arrays import Floats

from .gdp_forecasts import AR, AUGMENTED
from .significance import clark_mccracken, diebold_mariano

HORIZONS = {-1: "backcast", 0: "nowcast", 1: "forecast"}
RELEASES = ("first", "final")
COLUMNS = [
    *("horizon", "release", "sample", "model", "count", "mse", "rmse", "mae", "bias"),
    *("theil", "theil_bias", "theil_variance", "theil_covariance", "coverage68", "coverage90", "dm", "dm_p_value"),
]


def accuracy(forecasts: Floats, actuals: Floats) -> dict[str, float]:
    """With Theil's inequality coefficient, and the shares of the squared error due to its three sources."""
    errors = forecasts - actuals
    mse = float(np.mean(errors**2))
    bias, spread = (errors.mean() ** 2 / mse, (forecasts.std() - actuals.std()) ** 2 / mse) if mse else (math.nan,) * 2
    size = math.sqrt(np.mean(forecasts**2)) + math.sqrt(np.mean(actuals**2))
    return {
        "count": len(errors),
        "mse": mse,
        "rmse": math.sqrt(mse),
        "mae": float(np.abs(errors).mean()),
        "bias": float(errors.mean()),
        "theil": math.sqrt(mse) / size if size else math.nan,
        "theil_bias": bias,
        "theil_variance": spread,
        "theil_covariance": 1 - bias - spread,
    }


def _common(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Only the occasions on which every model gave a forecast, oldest first."""
    answers = forecasts.groupby(["month", "ahead"])["model"].transform("size")
    return forecasts[answers == forecasts["model"].nunique()].sort_values("month", kind="stable")


def _samples(rows: pd.DataFrame, ahead: int, chronology: Chronology) -> Iterator[tuple[str, pd.DataFrame, int]]:
    """Each cut, with the number of consecutive errors that overlap in it."""
    quarters = max(ahead + 1, 1)
    yield "all", rows, 3 * quarters
    for month in range(3):
        yield f"month {month + 1}", rows[rows["month"] % 3 == month], quarters
    middles = rows["quarter"].to_numpy() - 1
    recession, dated = chronology.in_recession(middles), chronology.covers(middles)
    yield "expansion", rows[dated & ~recession], 3 * quarters
    yield "recession", rows[dated & recession], 3 * quarters


def error_table(forecasts: pd.DataFrame, chronology: Chronology) -> pd.DataFrame:
    """`dm` tests the first model against the row's: negative means the first did better."""
    if forecasts.empty:
        return pd.DataFrame(columns=COLUMNS)
    models, common, found = forecasts["model"].unique(), _common(forecasts), []
    for ahead, horizon in HORIZONS.items():
        for sample, rows, overlap in _samples(common[common["ahead"] == ahead], ahead, chronology):
            by_model = {model: rows[rows["model"] == model] for model in models} if len(rows) else {}
            for release in RELEASES:
                for model, own in by_model.items():
                    actual, mean = own[release].to_numpy(), own["mean"].to_numpy()
                    ours = (by_model[models[0]]["mean"].to_numpy() - actual) ** 2
                    test = diebold_mariano(ours, (mean - actual) ** 2, overlap)
                    row = {"horizon": horizon, "release": release, "sample": sample, "model": model}
                    found.append(
                        row
                        | accuracy(mean, actual)
                        | _coverage(own, release)
                        | {"dm": test.statistic, "dm_p_value": test.p_value}
                    )
    return pd.DataFrame(found, columns=COLUMNS)


def _coverage(rows: pd.DataFrame, release: str) -> dict[str, float]:
    if rows["low90"].isna().any():
        return {}
    return {f"coverage{k}": float(rows[release].between(rows[f"low{k}"], rows[f"high{k}"]).mean()) for k in (68, 90)}


def nested_tests(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Does the factor add to the AR(2)? On forecasts one quarter past the last published, as the test assumes."""
    found = []
    if not forecasts.empty:
        benchmarks = _common(forecasts[forecasts["model"].isin([AR, AUGMENTED])])
        one_step = benchmarks[benchmarks["ahead"] == benchmarks.groupby("month")["ahead"].transform("min")]
        for month, rows in one_step.groupby(one_step["month"] % 3 + 1):
            for release in RELEASES:
                small, large = (
                    (own["mean"] - own[release]).to_numpy()
                    for own in (rows[rows["model"] == m] for m in (AR, AUGMENTED))
                )
                tests = clark_mccracken(small, large, int(rows["signals"].iloc[0]), int(rows["known"].iloc[0]))
                found += [(release, f"month {month}", len(small), name, *test) for name, test in tests.items()]
    return pd.DataFrame(found, columns=["release", "sample", "count", "test", "statistic", "p_value"])
