"""Maximising a smooth function with an exact gradient, and checking that it worked."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from greenshoots.data.support.arrays import Floats, Numbers

Objective = Callable[[Floats], tuple[float, Floats]]

_TOLERANCE = 1e-3  # of the gradient, in standard errors
_CONVERGED = 2e-2
_LEAST_CURVATURE = 0.1
_WALL = 1e100
_RESTARTS = 3


@dataclass(frozen=True, eq=False)
class Optimum:
    """Where `maximise` stopped, and the objective's value there."""

    vector: Floats
    value: float
    gain: float  # over the starting point
    converged: bool


def maximise(objective: Objective, start: Floats, curvature: Floats) -> Optimum:
    """BFGS in coordinates where `curvature`, a guess at minus the Hessian, is the identity.

    Convergence is judged by the gradient: optimisers also report success when they merely got stuck.
    """
    from scipy.optimize import minimize  # slow to import, and a warm cache never gets here

    sizes, axes = np.linalg.eigh(curvature)
    scale = axes / np.sqrt(np.maximum(np.abs(sizes), _LEAST_CURVATURE))

    values: list[float] = []

    def loss(position: Floats) -> tuple[float, Floats]:
        with np.errstate(all="ignore"):
            value, gradient = objective(start + scale @ position)
        if not (np.isfinite(value) and np.isfinite(gradient).all()):
            value, gradient = -_WALL, np.zeros_like(position)
        values.append(value)
        return -value, -gradient @ scale

    position = np.zeros(len(start))
    for _ in range(_RESTARTS):
        result = minimize(
            loss,
            position,
            jac=True,
            method="L-BFGS-B",
            options={"gtol": _TOLERANCE, "ftol": 0.0, "maxcor": 40, "maxiter": 1000},
        )
        position = result.x
        converged = bool(result.fun < _WALL and np.abs(result.jac).max() < _CONVERGED)
        if converged:
            break
    return Optimum(start + scale @ position, -float(result.fun), -float(result.fun) - values[0], converged)


def curvature_at(objective: Objective, vector: Floats) -> Floats:
    """Minus the Hessian, by differences of the exact gradient."""
    step = 1e-6
    _, gradient = objective(vector)
    rows = np.array([gradient - objective(vector + step * axis)[1] for axis in np.eye(len(vector))]) / step
    return np.asarray((rows + rows.T) / 2)


def standard_errors(curvature: Floats, derive: Callable[[Numbers], Numbers], vector: Floats) -> Floats:
    """Of the quantities `derive(vector)`, by the delta method. `derive` must accept complex rows."""
    jacobian = derive(vector + 1e-30j * np.eye(len(vector))).imag / 1e-30
    sizes, axes = np.linalg.eigh(curvature)
    return np.asarray(np.sqrt((1 / np.maximum(np.abs(sizes), 1e-8)) @ (axes.T @ jacobian) ** 2))
