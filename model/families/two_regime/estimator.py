"""The one-factor model with two regimes."""

from greenshoots.model.one_factor.estimator import FactorEstimator

ESTIMATOR = FactorEstimator(switching=True, usual_factor_lags=0)
