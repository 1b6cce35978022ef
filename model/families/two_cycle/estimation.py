"""Running the chains, and keeping what the filter and the report need."""

from collections.abc import Iterator

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.chains import Advance, Draws, run_chains
from greenshoots.model.runtime.cache import Record

from .chain import unsigned
from .comparison import log_bayes_factors
from .kernels import arrays
from .kernels.arrays import Model, Parameters
from .search import explore
from .specification import KINDS, Design
from .summary import named_draws, summarise

_CHAINS = 4
_USUAL_WORK = 48_000_000  # draws times figures: by default a small monitor gets more draws, in about the same time
_FEWEST_DRAWS, _MOST_DRAWS = 4000, 16_000
_BURN_IN_SHARE = 5  # one draw is discarded for every five kept, as in the paper
_LEAST_BURN_IN = 100
_STORED_DRAWS = 40


def sample_posterior(design: Design) -> Record:
    options, data = design.sample.options, design.tempered(design.sample.panel.values)
    cycles, chains = options.get("cycles", KINDS[0]), int(options.get("chains", _CHAINS))
    usual = np.clip(round(_USUAL_WORK / np.count_nonzero(~np.isnan(data)), -3), _FEWEST_DRAWS, _MOST_DRAWS)
    draws, seed, comparing = int(options.get("draws", usual)), int(options.get("seed", 0)), cycles == "compare"
    kinds = list(range(len(KINDS))) if comparing else [KINDS.index(cycles)]
    starts = {kind: explore(np.random.default_rng(seed), _model(design, kind, data), draws) for kind in kinds}

    def make_chain(rng: np.random.Generator) -> Advance:
        rivals = {kind: next(starts[kind])(rng) for kind in kinds}
        upwards = design.prior.directions[1]
        return lambda count: {
            f"{name} {kind}": values
            for kind, chain in rivals.items()
            for name, values in (chain.sweep_and_weigh(upwards, count) if comparing else chain.sweep(count)).items()
        }

    def watched(found: Draws) -> Iterator[Floats]:
        for kind in kinds:
            yield from named_draws(design, kind, _posterior(found, kind)).values()

    burn_in = max(draws // (chains * _BURN_IN_SHARE), _LEAST_BURN_IN)
    found = run_chains(
        make_chain,
        chains=chains,
        draws=draws,
        burn_in=burn_in,
        seed=seed,
        until_mixed=None if "draws" in options else watched,
    )
    record, kind = {}, kinds[0]
    if comparing:
        record["comparison"] = log_bayes_factors(np.stack([found[f"kinds {kind}"] for kind in kinds]))
        kind = int(record["comparison"][:, 0].argmax())
    posterior = _posterior(found, kind)
    record |= {
        "kind": np.array(kind),
        "log_density": np.array(found[f"log_density {kind}"].mean()),
        "recessions": found[f"sum_recessions {kind}"].mean(0),
    }
    return record | summarise(design, kind, posterior) | _store(kind, posterior)._asdict()


def _model(design: Design, kind: int, data: Floats) -> Model:
    # Between independent cycles, what the economy does next says nothing of which way up finance is.
    return Model(kind, data, design.layout, unsigned(design.prior) if kind == arrays.INDEPENDENT else design.prior)


def _posterior(found: Draws, kind: int) -> Parameters:
    return Parameters(*(found[f"{name} {kind}"] for name in Parameters._fields))


def _store(kind: int, posterior: Parameters) -> Parameters:
    """A few draws, evenly spread through all of them in the order of their leads, which matter most."""
    pooled = Parameters(*(part.reshape(-1, *part.shape[2:]) for part in posterior))
    order = np.lexsort((pooled.shared[:, arrays.LEAD], pooled.shared[:, arrays.LEAD + 1]))
    chosen = order[((np.arange(_STORED_DRAWS) + 0.5) * len(order) / _STORED_DRAWS).astype(int)]
    stored = Parameters(*(part[chosen] for part in pooled))
    if kind != arrays.INDEPENDENT:
        stored.cycles[:, 1, arrays.STAY :] = stored.cycles[:, 0, arrays.STAY :]
    return stored
