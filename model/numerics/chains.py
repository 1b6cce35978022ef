"""Running several Markov chains side by side, and judging whether they agree."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.progress import listener

Draws = dict[str, NDArray[Any]]
Advance = Callable[[int], Draws]  # that many further draws, along the leading axis; a `sum_` key holds their sum

_BLOCK = 100  # draws between two chances to cancel
_GOOD_R_HAT, _LARGEST_R_HAT = 1.03, 1.05
_GOOD_EFFECTIVE_DRAWS, _FEWEST_EFFECTIVE_DRAWS = 150, 100
_MOST_ROUNDS = 4


def run_chains(
    make_chain: Callable[[np.random.Generator], Advance],
    *,
    chains: int,
    draws: int,
    burn_in: int,
    seed: int,
    until_mixed: Callable[[Draws], Iterable[Floats]] | None = None,
) -> Draws:
    """Arrays shaped (chains, draws per chain, ...); a `sum_` key holds each chain's mean, shaped (chains, ...).

    The chains share the `draws` that are kept, rounding up, and each first discards `burn_in`.
    Each has its own generator, so the number of threads changes nothing.
    `until_mixed` picks out the parameters to watch: while they mix poorly, as many draws again are made, a few times.
    """
    report, each = listener(), -(-draws // chains)
    done, total = 0, chains * (burn_in + each)
    report(done, total)
    advances = [make_chain(rng) for rng in np.random.default_rng(seed).spawn(chains)]

    def advance_all(length: int) -> Iterator[Draws]:
        nonlocal done
        for first in range(0, length, _BLOCK):
            count = min(_BLOCK, length - first)
            blocks = list(pool.map(lambda advance, size: advance(size), advances, repeat(count)))
            yield {name: np.stack([one[name] for one in blocks]) for name in blocks[0]}
            done += chains * count
            report(done, total)

    with ThreadPoolExecutor(min(chains, os.cpu_count() or 1)) as pool:
        deque(advance_all(burn_in), maxlen=0)
        kept, rounds = _joined(list(advance_all(each))), 1
        while until_mixed and rounds < _MOST_ROUNDS and not _well_mixed(until_mixed(kept)):
            total += chains * each
            kept, rounds = _joined([kept, *advance_all(each)]), rounds + 1
    return {name: values / (rounds * each) if name.startswith("sum_") else values for name, values in kept.items()}


def _joined(blocks: list[Draws]) -> Draws:
    parts = {name: [block[name] for block in blocks] for name in blocks[0]}
    return {name: np.sum(own, 0) if name.startswith("sum_") else np.concatenate(own, 1) for name, own in parts.items()}


def _well_mixed(parameters: Iterable[Floats]) -> bool:
    """With a margin on the warning's limits, so that a run does not stop the moment luck takes it inside them."""
    return not any(r_hat > _GOOD_R_HAT or ess < _GOOD_EFFECTIVE_DRAWS for r_hat, ess in map(_mixing, parameters))


def _mixing(values: NDArray[Any]) -> tuple[float, float]:
    from arviz_stats.base import array_stats  # slow to import

    draws = np.asarray(values, dtype=float)
    if not np.ptp(draws):
        return np.nan, np.nan
    # R-hat needs two chains; a single one is compared with its own second half.
    several = draws if len(draws) > 1 else draws[0, : draws.size // 2 * 2].reshape(2, -1)
    with np.errstate(divide="ignore", invalid="ignore"):  # chains stuck at different values: R-hat is infinite
        return float(array_stats.rhat(several)), float(array_stats.ess(draws))


def diagnose(named: Mapping[str, NDArray[Any]]) -> pd.DataFrame:
    """Rank-normalised split `r_hat` and bulk `ess` of draws shaped (chains, draws); NaN for a constant."""
    rows = [_mixing(values) for values in named.values()]
    return pd.DataFrame(rows, pd.Index(list(named), name="parameter"), ["r_hat", "ess"], dtype=float)


def convergence_warning(table: pd.DataFrame) -> str | None:
    """Why the draws that `diagnose` judged should not be trusted, if they should not."""
    r_hat, ess = table["r_hat"], table["ess"]
    if r_hat.max() > _LARGEST_R_HAT:
        sign = f"The chains disagree: R-hat is {r_hat.max():.2f} for {r_hat.idxmax()}, above {_LARGEST_R_HAT}"
    elif ess.min() < _FEWEST_EFFECTIVE_DRAWS:
        sign = f"The chains move slowly: the draws of {ess.idxmin()} are worth {ess.min():.0f} independent ones"
    else:
        return None
    return f"{sign}. Raise the model's draws option."
