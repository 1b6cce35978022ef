"""From parameters to the quasi-differenced equations."""

import math

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import allocating_step, kernel, step

from .arrays import StackedLayout, StackedParameters, StackedSystem


@allocating_step
def system_of(systems: StackedSystem, k: int) -> StackedSystem:
    """Views of draw `k` of systems stacked along a leading axis."""
    design, predictors, noise, rows, dynamics, means, transition = systems
    return StackedSystem(design[k], predictors[k], noise[k], rows[k], dynamics[k], means[k], transition[k])


@kernel
def count_depths(values: Floats, layout: StackedLayout, depths: Ints) -> None:
    """Overwrite `depths` (months, n) with the length of the unbroken run before each figure, up to the noise's order.

    A series' noise starts afresh after a gap. Empty months continue the run before them, for forecasts.
    """
    for t in range(len(values)):
        for i in range(values.shape[1]):
            before = t - layout.steps[i]
            if before < 0 or (math.isnan(values[before, i]) and not math.isnan(values[t, i])):
                depths[t, i] = 0
            else:
                depths[t, i] = min(depths[before, i] + 1, layout.orders[i])


@step
def fill_predictors(coefficients: Floats, order: int, variance: float, predictors: Floats, noise: Floats) -> bool:
    """The Durbin-Levinson recursion, downwards from an autoregression's `coefficients` (order,) and shock `variance`.

    For each k up to `order`, overwrites row k of `predictors` (order + 1, order) with the best linear predictor from k
    past values, and `noise[k]` with its error variance. Returns False, part way, if the process is not stationary.
    """
    noise[order] = variance
    for j in range(order):
        predictors[order, j] = coefficients[j]
    for k in range(order, 0, -1):
        partial = predictors[k, k - 1]
        left = 1 - partial * partial
        if not left > 0:
            return False
        noise[k - 1] = noise[k] / left
        for j in range(k - 1):
            # φ(k-1, j) = (φ(k, j) + φ(k, k) φ(k, k-j)) / (1 - φ(k, k)²)
            predictors[k - 1, j] = (predictors[k, j] + partial * predictors[k, k - 2 - j]) / left
    return True


@step
def quasi_difference(series: Floats, t: int, months_apart: int, predictors: Floats, depth: int) -> float:
    """y*(t) of equation 15: `series` (months,) at t, less what row `depth` of `predictors` makes of its past."""
    value: float = series[t]
    for j in range(depth):
        value -= predictors[depth, j] * series[t - (j + 1) * months_apart]
    return value


@step
def row_length(layout: StackedLayout, i: int, depth: int) -> int:
    """How many months of the factor enter the quasi-differenced equation of series `i` at this depth."""
    length: int = layout.windows[i] + layout.loadings[i] - 1 + depth * layout.steps[i]
    return length


@kernel
def fill_system(layout: StackedLayout, parameters: StackedParameters, system: StackedSystem) -> None:
    """Overwrite `system` with equations 2, 5 and 15 at one draw of the `parameters`."""
    count, width = system.design.shape
    for i in range(count):
        design, predictors, order = system.design[i], system.predictors[i], layout.orders[i]
        for j in range(width):
            design[j] = 0.0
        # design(L) = β_i(L) weights(L)
        for lag in range(layout.loadings[i]):
            for j in range(layout.windows[i]):
                design[lag + j] += parameters.loadings[i, lag] * layout.weights[i, j]
        fill_predictors(parameters.autoregressions[i], order, parameters.variances[i], predictors, system.noise[i])
        # rows(L) = Φ_i(L) design(L), with the predictor of each depth as Φ_i
        for depth in range(order + 1):
            for j in range(width):
                usable = min(depth, j // layout.steps[i])
                system.rows[i, depth, j] = design[j]
                for k in range(usable):
                    system.rows[i, depth, j] -= predictors[depth, k] * design[j - (k + 1) * layout.steps[i]]
    system.dynamics[0, 0] = system.dynamics[1, 0] = 1.0
    for k in range(layout.orders[count]):
        system.dynamics[0, k + 1] = -parameters.autoregressions[count, k]
        system.dynamics[1, k + 1] = system.dynamics[0, k + 1] if layout.switching_mean else 0.0
    for regime in range(2):
        system.means[regime] = parameters.means[regime]
        system.transition[regime, regime] = parameters.stay[regime]
        system.transition[regime, 1 - regime] = 1 - parameters.stay[regime]
