"""The paper's model with full, dense matrices: slow, plain, and sharing no arithmetic with the kernels."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, solve_discrete_lyapunov
from scipy.special import logsumexp
from scipy.stats import multivariate_normal
from statsmodels.tsa.arima_process import ArmaProcess
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother
from statsmodels.tsa.stattools import levinson_durbin_pacf


@dataclass
class Dense:
    design: np.ndarray
    transition: np.ndarray
    shocks: np.ndarray
    intercepts: np.ndarray  # (2, states)
    chain: np.ndarray

    @property
    def covariance(self):
        return solve_discrete_lyapunov(self.transition, self.shocks)

    @property
    def means(self):
        return np.linalg.solve(np.eye(len(self.shocks)) - self.transition, self.intercepts.T).T

    @property
    def stationary(self):
        return np.linalg.matrix_power(self.chain, 100_000)[0]


def dense(specification, parameters, factor_states=5):
    def block(process, size):
        order = specification.orders[process]
        matrix = np.eye(max(size, order, 1), k=-1)
        if order:
            partials = np.r_[1, parameters.partials[process, :order]]
            matrix[0, :order] = levinson_durbin_pacf(partials)[0]
            assert ArmaProcess.from_coeffs(matrix[0, :order]).isstationary
        return matrix

    indicators = specification.indicators
    blocks = [block(-1, max(factor_states, *(len(i.factor_weights) + i.loading_lags for i in indicators)))]
    blocks += [block(s, 1 if i.estimate_of else len(i.noise_weights)) for s, i in enumerate(indicators)]
    heads = np.cumsum([0, *map(len, blocks)])
    design = np.zeros((len(indicators), heads[-1]))
    for row, indicator in enumerate(indicators):
        s = row
        while indicator.estimate_of:
            design[row, heads[s + 1]] = 1
            s = specification.ids.index(indicator.estimate_of)
            indicator = indicators[s]
        weights = np.convolve(parameters.loadings[s, : indicator.loading_lags + 1], indicator.factor_weights)
        design[row, : len(weights)] = weights
        design[row, heads[s + 1] : heads[s + 1] + len(indicator.noise_weights)] = indicator.noise_weights
    shocks, intercepts = np.zeros(heads[-1]), np.zeros((2, heads[-1]))
    shocks[heads[:-1]] = np.roll(parameters.variances, 1)
    intercepts[:, 0] = parameters.intercepts
    p, q = parameters.stay
    return Dense(design, block_diag(*blocks), np.diag(shocks), intercepts, np.array([[p, 1 - p], [1 - q, q]]))


def simulate(model, months, rng):
    regime = int(rng.random() < model.stationary[1])
    state = rng.multivariate_normal(model.means[regime], model.covariance)
    regimes, rows = [], []
    for _ in range(months):
        regime = int(rng.random() < model.chain[regime, 1])
        shocks = np.sqrt(np.diag(model.shocks)) * rng.normal(size=len(state))
        state = model.intercepts[regime] + model.transition @ state + shocks
        regimes.append(regime)
        rows.append(model.design @ state)
    return np.array(rows), np.array(regimes)


def kim(model, data):
    """Four Kalman filters a month, collapsed to two. Returns log densities and recession probabilities."""
    means, covariances, chances = list(model.means), [model.covariance] * 2, model.stationary
    densities, filtered = [], []
    for row in data:
        seen = ~np.isnan(row)
        design, joint, branches = model.design[seen], np.zeros((2, 2)), {}
        for i, j in itertools.product(range(2), repeat=2):
            mean = model.intercepts[j] + model.transition @ means[i]
            covariance = model.transition @ covariances[i] @ model.transition.T + model.shocks
            joint[i, j] = chances[i] * model.chain[i, j]
            if seen.any():
                spread = design @ covariance @ design.T
                joint[i, j] *= multivariate_normal(design @ mean, spread).pdf(row[seen])
                gain = covariance @ design.T @ np.linalg.inv(spread)
                mean, covariance = mean + gain @ (row[seen] - design @ mean), covariance - gain @ design @ covariance
            branches[i, j] = mean, covariance
        densities.append(np.log(joint.sum()))
        chances = joint.sum(0) / joint.sum()
        filtered.append(chances[1])
        for j in range(2):
            parts = [(joint[i, j] / joint[:, j].sum(), *branches[i, j]) for i in range(2)]
            means[j] = sum(w * mean for w, mean, _ in parts)
            covariances[j] = sum(w * (cov + np.outer(mean - means[j], mean - means[j])) for w, mean, cov in parts)
    return np.array(densities), np.array(filtered)


def enumerate_paths(model, data):
    """The exact log likelihood, smoothed recession probabilities and smoothed factor, over all regime paths."""
    months = len(data)
    powers = [np.linalg.matrix_power(model.transition, k) @ model.covariance for k in range(months)]
    states = np.block([[powers[t - u] if t >= u else powers[u - t].T for u in range(months)] for t in range(months)])
    seen = ~np.isnan(data.ravel())
    design = np.kron(np.eye(months), model.design)[seen]
    errors = multivariate_normal(cov=design @ states @ design.T)
    gain = (states @ design.T @ np.linalg.inv(errors.cov))[:: len(model.shocks)]
    paths = np.array(list(itertools.product(range(2), repeat=months + 1)))
    logs, factors, initial = np.log(model.stationary)[paths[:, 0]], [], model.means
    for k, path in enumerate(paths):
        means = [initial[path[0]]]
        for regime in path[1:]:
            means.append(model.intercepts[regime] + model.transition @ means[-1])
        error = data.ravel()[seen] - design @ np.concatenate(means[1:])
        logs[k] += np.log(model.chain[path[:-1], path[1:]]).sum() + errors.logpdf(error)
        factors.append(np.array(means[1:])[:, 0] + gain @ error)
    weights = np.exp(logs - logsumexp(logs))
    return logsumexp(logs), weights @ paths[:, 1:], weights @ np.array(factors)


def statsmodels_filter(model, data):
    """The linear model with the first regime's mean."""
    size = len(model.shocks)
    moved = np.flatnonzero(np.diag(model.shocks))
    kalman = KalmanSmoother(data.shape[1], size, len(moved))
    kalman.bind(np.ascontiguousarray(data))
    kalman["design"], kalman["transition"] = model.design, model.transition
    kalman["selection"], kalman["state_cov"] = np.eye(size)[:, moved], model.shocks[np.ix_(moved, moved)]
    kalman["state_intercept"] = model.intercepts[0]
    kalman.initialize_known(model.means[0], model.covariance)
    return kalman
