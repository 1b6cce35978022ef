"""The Monte Carlo study of "Extracting nonlinear signals" (section 3): one step against two, and the role of N."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from greenshoots.data.support.arrays import Flags, Floats
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import Progress
from greenshoots.model.one_factor.estimation import FactorProblem
from greenshoots.model.one_factor.filter import KimFilter
from greenshoots.model.one_factor.information_gain import factor_persistence
from greenshoots.model.one_factor.priors import FactorPrior, hamilton_prior
from greenshoots.model.one_factor.specification import (
    HAMILTON,
    LEAST_VARIANCE,
    FactorParameters,
    FactorSpecification,
    Indicator,
)
from greenshoots.model.one_factor.state_space import state_space_for

STAY = np.array([0.9, 0.7])
NOISE_PERSISTENCE = 0.3
VARIANCES, GAPS, COUNTS = (0.5, 1.5, 4.5), (1, 2, 4, 10), (1, 3, 5, 7)
_RECESSION_SHARE = float((1 - STAY[0]) / (2 - STAY.sum()))

# The paper's QPS, a row per variance: by gap in Table 1, by number of indicators in Table 2.
_PAPER_ONE_STEP = ((0.201, 0.097, 0.016, 5.09e-8), (0.202, 0.124, 0.027, 4.22e-6), (0.204, 0.171, 0.061, 4.02e-4))
_PAPER_TWO_STEP = ((0.233, 0.098, 0.0453, 0.013), (0.246, 0.131, 0.055, 0.019), (0.2897, 0.211, 0.088, 0.031))
_PAPER_ONE_STEP_TURNS = ((0.332, 0.255, 0.07, 1.29e-8), (0.326, 0.275, 0.095, 2.67e-5), (0.32, 0.307, 0.169, 1.47e-3))
_PAPER_TWO_STEP_TURNS = ((0.354, 0.264, 0.245, 0.089), (0.356, 0.296, 0.276, 0.12), (0.366, 0.344, 0.331, 0.186))
_PAPER_BY_COUNT = ((0.122, 0.097, 0.092, 0.088), (0.168, 0.124, 0.109, 0.099), (0.202, 0.171, 0.141, 0.124))


class Cell(NamedTuple):
    """One design of the paper's tables, with the scores that the paper reports for it.

    `variance` is that of each indicator's own shocks, and `gap` the distance between the regimes' means.
    """

    table: int
    method: str
    variance: float
    gap: float
    indicators: int
    paper_qps: float
    paper_qps_turning_points: float = np.nan


def cells() -> list[Cell]:
    """Every design of Table 1 (one step against two), then of Table 2 (the number of indicators)."""
    methods = {
        "one step": (_PAPER_ONE_STEP, _PAPER_ONE_STEP_TURNS),
        "two steps": (_PAPER_TWO_STEP, _PAPER_TWO_STEP_TURNS),
    }
    first = [
        Cell(1, method, variance, gap, 3, overall[row][column], turns[row][column])
        for method, (overall, turns) in methods.items()
        for row, variance in enumerate(VARIANCES)
        for column, gap in enumerate(GAPS)
    ]
    return first + [
        Cell(2, "one step", variance, 2, count, _PAPER_BY_COUNT[row][column])
        for row, variance in enumerate(VARIANCES)
        for column, count in enumerate(COUNTS)
    ]


def _means(gap: float) -> Floats:
    return np.array([gap * _RECESSION_SHARE, gap * (_RECESSION_SHARE - 1)])


def _draw(cell: Cell, replications: int, months: int, seed: int) -> tuple[Flags, Floats]:
    """Every cell sees the same regimes and factor shocks, so that differences between cells are not luck."""
    generator = np.random.default_rng(seed)
    draws, recession = generator.random((months, replications)), np.zeros((months, replications), dtype=bool)
    recession[0] = draws[0] < _RECESSION_SHARE
    for t in range(1, months):
        recession[t] = recession[t - 1] ^ (draws[t] > STAY[recession[t - 1].astype(int)])
    factor = _means(cell.gap)[recession.T.astype(int)] + generator.normal(size=(replications, months))
    shocks = generator.normal(0, np.sqrt(cell.variance), (cell.indicators, replications, months))
    shocks[..., 0] /= np.sqrt(1 - NOISE_PERSISTENCE**2)
    noise = lfilter([1.0], [1.0, -NOISE_PERSISTENCE], shocks)
    return recession.T, np.ascontiguousarray((factor + noise).transpose(1, 2, 0))


def _filters(
    specification: FactorSpecification, truth: FactorParameters, panels: Floats, estimated: bool
) -> list[KimFilter]:
    """A filter per replication. Estimation starts from the truth, which spares it a search among local maxima."""
    space = state_space_for(specification, panels[0])
    if not estimated:
        return [KimFilter(space, truth)] * len(panels)
    if specification == HAMILTON:  # an estimated factor has its own scale, so the truth is no guide
        optima = (FactorProblem(HAMILTON, panel, hamilton_prior(robust=False), np.ones(1)).search() for panel in panels)
    else:
        start, everyone = specification.pack(truth), np.ones(panels.shape[2])
        flat = FactorPrior(np.zeros_like(start), np.zeros_like(start))
        optima = (FactorProblem(specification, panel, flat, everyone).maximise_from(start) for panel in panels)
    return [KimFilter(space, specification.unpack(optimum.vector)) for optimum in optima]


def _probabilities(filters: list[KimFilter], panels: Floats) -> Floats:
    return np.array([kim.probabilities(panel)[0] for kim, panel in zip(filters, panels, strict=True)])


def _recession_probabilities(cell: Cell, panels: Floats, estimated: bool) -> Floats:
    count = cell.indicators
    indicators = tuple(Indicator(str(k), lags=1) for k in range(count))
    partials, variances = np.r_[np.full(count, NOISE_PERSISTENCE), 0][:, None], np.r_[np.full(count, cell.variance), 1]
    truth = FactorParameters(np.ones((count, 1)), partials, variances, _means(cell.gap), STAY)
    if cell.method == "one step":
        return _probabilities(_filters(FactorSpecification(indicators), truth, panels, estimated), panels)

    # "True" parameters as in the paper: the linear factor is equation 4, with the persistence of equation 11,
    # and Hamilton's model is given the means and the unit variance of the true factor.
    persistence = factor_persistence(cell.gap, STAY)
    linear = truth._replace(partials=np.r_[partials[:-1], [[persistence]]], intercepts=np.zeros(2))
    first = _filters(FactorSpecification(indicators, 1, switching=False), linear, panels, estimated)
    factors = np.array([kim.filtered_factor(panel) for kim, panel in zip(first, panels, strict=True)])
    hamilton = FactorParameters(
        np.ones((1, 1)), np.zeros((2, 1)), np.array([1.001 * LEAST_VARIANCE, 1]), truth.intercepts, STAY
    )
    return _probabilities(_filters(HAMILTON, hamilton, factors[..., None], estimated), factors[..., None])


def run_cell(cell: Cell, replications: int, months: int, seed: int, estimated: bool) -> dict[str, float]:
    """One design's QPS, its Monte Carlo standard error, and the QPS on the first month of each phase."""
    recession, panels = _draw(cell, replications, months, seed)
    errors = (_recession_probabilities(cell, panels, estimated) - recession) ** 2
    return {
        "qps": float(errors.mean()),
        "standard_error": float(errors.mean(1).std(ddof=1) / np.sqrt(replications)),
        "qps_turning_points": float(errors[:, 1:][np.diff(recession)].mean()),
    }


def monte_carlo(
    replications: int, months: int, seed: int, *, estimated: bool, progress: Progress | None = None
) -> pd.DataFrame:
    """A row per cell of the paper's Tables 1 and 2, with its figure beside ours."""
    if not (2 <= replications <= 20_000 and 48 <= months <= 1000 and seed >= 0):
        raise MonitorError("Give from 2 to 20,000 replications, from 48 to 1,000 months, and a seed of 0 or more.")
    wanted, rows = cells(), []
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        for cell, found in zip(
            wanted, pool.map(lambda cell: run_cell(cell, replications, months, seed, estimated), wanted), strict=True
        ):
            rows.append(cell._asdict() | found)
            if progress is not None:
                progress(len(rows), len(wanted))
    finally:
        pool.shutdown(cancel_futures=True)
    columns = [
        *Cell._fields[:5],
        "qps",
        "standard_error",
        "paper_qps",
        "qps_turning_points",
        "paper_qps_turning_points",
    ]
    return pd.DataFrame(rows)[columns]
