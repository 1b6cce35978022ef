"""The one-factor model with an AR(2) factor and no regimes (Euro-STING)."""

from greenshoots.model.one_factor.estimator import FactorEstimator

ESTIMATOR = FactorEstimator(switching=False, usual_factor_lags=2)
