"""What an indicator is worth (Camacho, Pérez-Quirós and Poncela, "Extracting nonlinear signals", section 2).

The factor's shock has variance one throughout.
"""

import numpy as np

from greenshoots.data.arrays import Floats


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
