"""Running the chains, comparing the kinds of link, and keeping what the filter and the report need."""

from collections.abc import Iterator

import numpy as np
from scipy.special import softmax

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.chains import Advance, Draws, run_chains
from greenshoots.model.preparation.shutdowns import estimation_data
from greenshoots.model.runtime.cache import SavedArrays

from .kernels import arrays
from .kernels.arrays import TwoCycleModel, TwoCycleParameters
from .modes import find_modes
from .priors import unsigned
from .report import named_draws, summarise
from .specification import KINDS, TwoCycleSpecification

_CHAINS = 4
_USUAL_WORK = 48_000_000  # draws times figures: by default a small monitor gets more draws, in about the same time
_FEWEST_DRAWS, _MOST_DRAWS = 4000, 16_000
_BURN_IN_SHARE = 5  # one draw is discarded for every five kept, as in the paper
_LEAST_BURN_IN = 100
_STORED_DRAWS = 40

_BATCHES = 20
_NEWTON_STEPS = 100
_LONGEST_STEP = 2.0
_RIDGE = 1e-6


def sample_posterior(specification: TwoCycleSpecification) -> SavedArrays:
    """Find the modes and run the chains, for the kind of link asked for or, under cycles=compare, for all four.

    The arrays describe the best `kind`: the arrays of `summarise`, the stored draws by field, the mean `log_density`,
    `recessions` (2, months) over every draw, and any `comparison` from `log_bayes_factors`.
    """
    options = specification.sample.options
    data = specification.arrange(estimation_data(specification.sample, specification.scaling))
    cycles, chains = options.get("cycles", KINDS[0]), int(options.get("chains", _CHAINS))
    usual = np.clip(round(_USUAL_WORK / np.count_nonzero(~np.isnan(data)), -3), _FEWEST_DRAWS, _MOST_DRAWS)
    draws, seed, comparing = int(options.get("draws", usual)), int(options.get("seed", 0)), cycles == "compare"
    kinds = list(range(len(KINDS))) if comparing else [KINDS.index(cycles)]
    starts = {kind: find_modes(np.random.default_rng(seed), _model(specification, kind, data), draws) for kind in kinds}

    def make_chain(rng: np.random.Generator) -> Advance:
        rivals = {kind: next(starts[kind])(rng) for kind in kinds}
        upwards = specification.prior.directions[1]
        return lambda count: {
            f"{name} {kind}": values
            for kind, chain in rivals.items()
            for name, values in (chain.sweep_and_compare(upwards, count) if comparing else chain.sweep(count)).items()
        }

    def watched(found: Draws) -> Iterator[Floats]:
        for kind in kinds:
            yield from named_draws(specification, kind, _posterior(found, kind)).values()

    burn_in = max(draws // (chains * _BURN_IN_SHARE), _LEAST_BURN_IN)
    found = run_chains(
        make_chain,
        chains=chains,
        draws=draws,
        burn_in=burn_in,
        seed=seed,
        until_mixed=None if "draws" in options else watched,
    )
    saved, kind = {}, kinds[0]
    if comparing:
        saved["comparison"] = log_bayes_factors(np.stack([found[f"kinds {kind}"] for kind in kinds]))
        kind = int(saved["comparison"][:, 0].argmax())
    posterior = _posterior(found, kind)
    saved |= {
        "kind": np.array(kind),
        "log_density": np.array(found[f"log_density {kind}"].mean()),
        "recessions": found[f"sum_recessions {kind}"].mean(0),
    }
    return saved | summarise(specification, kind, posterior) | _store(kind, posterior)._asdict()


def _model(specification: TwoCycleSpecification, kind: int, data: Floats) -> TwoCycleModel:
    # Between independent cycles, what the economy does next says nothing of which way up finance is.
    return TwoCycleModel(
        kind,
        data,
        specification.layout,
        unsigned(specification.prior) if kind == arrays.INDEPENDENT else specification.prior,
    )


def _posterior(found: Draws, kind: int) -> TwoCycleParameters:
    return TwoCycleParameters(*(found[f"{name} {kind}"] for name in TwoCycleParameters._fields))


def _store(kind: int, posterior: TwoCycleParameters) -> TwoCycleParameters:
    """A few draws, evenly spread through all of them in the order of their leads, which matter most."""
    pooled = TwoCycleParameters(*(part.reshape(-1, *part.shape[2:]) for part in posterior))
    order = np.lexsort((pooled.shared[:, arrays.LEAD], pooled.shared[:, arrays.LEAD + 1]))
    chosen = order[((np.arange(_STORED_DRAWS) + 0.5) * len(order) / _STORED_DRAWS).astype(int)]
    stored = TwoCycleParameters(*(part[chosen] for part in pooled))
    if kind != arrays.INDEPENDENT:
        stored.cycles[:, 1, arrays.STAY :] = stored.cycles[:, 0, arrays.STAY :]
    return stored


def log_bayes_factors(densities: Floats) -> Floats:
    """(kinds, 2): log marginal likelihood less the best one's, and its Monte Carlo error, by bridge sampling.

    The kinds share every parameter and differ only in the density of the factors, which is known exactly once regimes
    and leads are summed out. So their constants solve Geyer's (1994) reverse logistic regression on the pooled draws.

    `densities[k, chain, draw, j]` is the log density under kind j of a draw made under kind k; NaN rows are skipped.
    """
    count = len(densities)
    evaluated = densities[~np.isnan(densities[..., 0])].reshape(count, -1, count)
    logs, curvature = _reverse_logistic_regression(evaluated, evaluated.mean((0, 1)))
    best = int(logs.argmax())
    # Leaving out a stretch of a chain at a time allows for autocorrelation...
    batches = np.array_split(np.arange(evaluated.shape[1]), min(_BATCHES, evaluated.shape[1]))
    partial = np.array([_reverse_logistic_regression(np.delete(evaluated, batch, 1), logs)[0] for batch in batches])
    jackknife = (len(batches) - 1) * (partial - partial[:, [best]]).var(0)
    # ...but cannot see that two posteriors barely overlap, which the curvature does.
    others, asymptotic = np.arange(count) != best, np.zeros(count)
    asymptotic[others] = np.diag(np.linalg.inv(curvature[np.ix_(others, others)])) - 2 / evaluated.shape[1]
    return np.column_stack([logs - logs[best], np.sqrt(np.maximum(jackknife, asymptotic))])


def _reverse_logistic_regression(evaluated: Floats, start: Floats) -> tuple[Floats, Floats]:
    """Log constants c (kinds,) and the curvature there, by damped Newton steps from `start`.

    `evaluated` is (kinds, draws, kinds). At the solution softmax(log densities - c), summed over the pooled draws,
    gives each kind as many draws as it made.
    """
    count, each, _ = evaluated.shape
    pooled, logs = evaluated.reshape(-1, count), start.copy()
    for attempt in range(_NEWTON_STEPS):
        shares = softmax(pooled - logs, axis=1)
        curvature = np.diag(shares.sum(0) + _RIDGE) - shares.T @ shares
        move = np.linalg.solve(curvature, shares.sum(0) - each)
        length = np.ptp(move)
        if length < 1e-8:
            break
        logs += move * min(1.0, _LONGEST_STEP * 0.97**attempt / length)
    return logs, curvature
