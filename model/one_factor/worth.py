"""What each of a fitted model's indicators is worth."""

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz

from greenshoots.model.numerics.autoregression import autocovariances, predictors

from .information import factor_persistence, information_gain, weights_on_the_past
from .specification import Parameters, Specification

WORTH = "What each indicator is worth"
_MONTHS_BACK = 7


def worth_table(specification: Specification, parameters: Parameters, gap: float) -> pd.DataFrame:
    """The paper's ratio is for a monthly series with white noise. Here both variances are those of a whole release."""
    longest = max(len(indicator.noise_weights) for indicator in specification.indicators)
    covariances = autocovariances(predictors(parameters.partials, parameters.variances), longest)
    ratios, loadings = {}, []
    for s, indicator in enumerate(specification.indicators):
        if indicator.estimate_of is None:
            signal, weights = (
                np.convolve(parameters.loadings[s], indicator.factor_weights),
                np.array(indicator.noise_weights),
            )
            ratios[indicator.id] = signal @ signal / (weights @ toeplitz(covariances[s, : len(weights)]) @ weights)
            loadings.append(parameters.loadings[s, 0])
    ratio = np.array(list(ratios.values()))
    columns = {
        "loading": loadings,
        "signal_to_noise": ratio,
        "information_gain": information_gain(ratio, ratio.sum() - ratio, gap),
    }
    return pd.DataFrame(columns, pd.Index(list(ratios), name="series"))


def worth_curves(table: pd.DataFrame, parameters: Parameters, gap: float) -> dict[str, pd.DataFrame]:
    ratios = table["signal_to_noise"]
    persistence, tried = factor_persistence(gap, parameters.stay), np.linspace(0, 2 * max(ratios.max(), 1), 41)
    choices = {"With all indicators": ratios.sum(), "With the best alone": ratios.max()}
    weights = {name: weights_on_the_past(total, persistence, _MONTHS_BACK) for name, total in choices.items()}
    gains = {name: information_gain(tried, total, gap) for name, total in choices.items()}
    return {
        "Information gain from one more indicator": pd.DataFrame(
            gains, pd.Index(tried, name="its signal-to-noise ratio")
        ),
        "Weight of past months in a linear factor, with this month as one": pd.DataFrame(weights).rename_axis(
            "months back"
        ),
    }
