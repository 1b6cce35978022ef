"""Tests of equal forecast accuracy."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Floats

_FEWEST = 8
_DRAWS, _STEPS = 4000, 200


class Test(NamedTuple):
    """A test's result; NaN where there are too few forecasts to run it."""

    statistic: float = math.nan
    p_value: float = math.nan


def diebold_mariano(losses: Floats, rival_losses: Floats, horizon: int) -> Test:
    """Two-sided, with Harvey, Leybourne and Newbold's correction. Negative favours `losses`."""
    from scipy.special import stdtr  # slow to import

    gaps = losses - rival_losses
    count = len(gaps)
    if count < max(_FEWEST, 2 * horizon) or not np.ptp(gaps):
        return Test()
    centred = gaps - gaps.mean()
    covariances = np.array([centred[lag:] @ centred[: count - lag] for lag in range(horizon)]) / count
    variance = 2 * covariances.sum() - covariances[0]
    if variance <= 0:  # the truncated sum can be; Bartlett's weights cannot
        variance = 2 * covariances @ (1 - np.arange(horizon) / horizon) - covariances[0]
    correction = (count + 1 - 2 * horizon + horizon * (horizon - 1) / count) / count
    statistic = float(gaps.mean() * np.sqrt(correction * count / variance))
    return Test(statistic, float(2 * stdtr(count - 1, -abs(statistic))))


def clark_mccracken(small_errors: Floats, large_errors: Floats, extra: int, first_sample: int) -> dict[str, Test]:
    """Whether a model with `extra` more regressors beats the one it nests, one step ahead.

    The statistics are not normal under the null; p-values come from simulating their limits for recursive
    estimation that began with `first_sample` observations.
    """
    count, loss = len(large_errors), float(np.mean(large_errors**2)) if len(large_errors) else 0.0
    if count < _FEWEST or not loss:
        return {"ENC-NEW": Test(), "MSE-F": Test()}
    observed = {
        "ENC-NEW": count * float(np.mean(small_errors * (small_errors - large_errors))) / loss,
        "MSE-F": count * (float(np.mean(small_errors**2)) - loss) / loss,
    }
    limits = null_distributions(extra, round(count / first_sample, 2))
    return {name: Test(value, float(np.mean(limits[name] >= value))) for name, value in observed.items()}


@lru_cache(maxsize=16)
def null_distributions(extra: int, forecasts_per_observation: float) -> dict[str, Floats]:
    """Integrals of Brownian motion from the share of the sample at which forecasting begins."""
    generator = np.random.default_rng(0)
    times = np.geomspace(1 / (1 + forecasts_per_observation), 1, _STEPS + 1)
    motion, gain, cost = generator.normal(0, np.sqrt(times[0]), (_DRAWS, extra)), np.zeros(_DRAWS), np.zeros(_DRAWS)
    for time, step in zip(times, np.diff(times), strict=False):
        move = generator.normal(0, np.sqrt(step), motion.shape)
        gain += (motion * move).sum(1) / time
        cost += (motion**2).sum(1) * step / time**2
        motion += move
    return {"ENC-NEW": gain, "MSE-F": 2 * gain - cost}
