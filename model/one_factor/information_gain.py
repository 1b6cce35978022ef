"""How much an indicator helps to tell the regimes apart.

Equations are those of Camacho, Pérez-Quirós and Poncela, "Extracting nonlinear signals", section 2.
The factor's shock has variance one throughout.
"""

import numpy as np
import pandas as pd

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.autoregression import autocovariances, predictors

from .specification import FactorParameters, FactorSpecification

_MONTHS_BACK = 7


def information_gain(signal_to_noise: Floats | float, of_the_rest: Floats | float, gap: float) -> Floats:
    """Equation 20: the Kullback-Leibler divergence between the regimes that one more indicator adds."""
    ratio, rest = np.asarray(signal_to_noise), np.asarray(of_the_rest)
    return np.asarray(gap**2 / 2 * ratio / (1 + rest) / (1 + rest + ratio))


def factor_persistence(gap: float, stay: Floats) -> float:
    """Equation 11: the first autocorrelation that switching gives the factor."""
    between = gap**2 * np.prod(1 - stay) / (2 - stay.sum()) ** 2  # the variance of the regime's mean
    return float(between * (stay.sum() - 1) / (between + 1))


def weights_on_the_past(signal_to_noise: float, persistence: float, months: int) -> Floats:
    """Equations 7 to 9: a linear filter's weight on each earlier month, with this month's as one."""
    root = np.sqrt((signal_to_noise - 1 + persistence**2) ** 2 + 4 * signal_to_noise)
    return np.asarray((2 * persistence / (signal_to_noise + 1 + persistence**2 + root)) ** np.arange(months))


def gain_table(specification: FactorSpecification, parameters: FactorParameters, gap: float) -> pd.DataFrame:
    """By series: its loading, its signal-to-noise ratio, and its information gain given all the others.

    `gap` is the distance between the regimes' means. The paper's ratio is for a monthly series with white noise;
    here both variances are those of a whole release.
    """
    longest = max(len(indicator.noise_weights) for indicator in specification.indicators)
    covariances = autocovariances(predictors(parameters.partials, parameters.variances), longest)
    ratios, loadings = {}, []
    for s, indicator in enumerate(specification.indicators):
        if indicator.estimate_of is None:
            signal, weights = (
                np.convolve(parameters.loadings[s], indicator.factor_weights),
                np.array(indicator.noise_weights),
            )
            apart = np.abs(np.subtract.outer(*[np.arange(len(weights))] * 2))
            ratios[indicator.id] = signal @ signal / (weights @ covariances[s, apart] @ weights)
            loadings.append(parameters.loadings[s, 0])
    return gains_by_series(list(ratios), np.array(loadings), np.array(list(ratios.values())), gap)


def gains_by_series(ids: list[str], loadings: Floats, ratios: Floats, gap: float) -> pd.DataFrame:
    """The same table from the series' loadings and signal-to-noise ratios."""
    columns = {
        "loading": loadings,
        "signal_to_noise": ratios,
        "information_gain": information_gain(ratios, ratios.sum() - ratios, gap),
    }
    return pd.DataFrame(columns, pd.Index(ids, name="series"))


def gain_curves(table: pd.DataFrame, stay: Floats, gap: float) -> dict[str, pd.DataFrame]:
    """By title: the gain from one more indicator, and a linear filter's weights on the past, from `gain_table`."""
    ratios = table["signal_to_noise"]
    persistence, tried = factor_persistence(gap, stay), np.linspace(0, 2 * max(ratios.max(), 1), 41)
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
