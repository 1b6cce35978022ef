"""Running several Markov chains side by side, and judging whether they agree."""

import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .progress import listener

Draws = dict[str, NDArray[Any]]
Advance = Callable[[int], Draws]  # that many further draws, along the leading axis; a `sum_` key holds their sum

_BLOCK = 100  # draws between two chances to cancel
_LARGEST_R_HAT = 1.05
_FEWEST_EFFECTIVE_DRAWS = 100


def run_chains(
    make_chain: Callable[[np.random.Generator], Advance], *, chains: int, draws: int, burn_in: int, seed: int
) -> Draws:
    """Arrays shaped (chains, draws per chain, ...); a `sum_` key holds each chain's mean, shaped (chains, ...).

    The chains share the `draws` that are kept, rounding up, and each first discards `burn_in`.
    Each has its own generator, so the number of threads changes nothing.
    """
    report, each = listener(), -(-draws // chains)
    done, total = 0, chains * (burn_in + each)
    report(done, total)
    advances = [make_chain(rng) for rng in np.random.default_rng(seed).spawn(chains)]
    kept: Draws = {}
    with ThreadPoolExecutor(min(chains, os.cpu_count() or 1)) as pool:
        for first in (*range(-burn_in, 0, _BLOCK), *range(0, each, _BLOCK)):
            count = min(_BLOCK, (0 if first < 0 else each) - first)
            blocks = list(pool.map(lambda advance, size: advance(size), advances, repeat(count)))
            for name in blocks[0] if first >= 0 else ():
                block = np.stack([one[name] for one in blocks])
                if name.startswith("sum_"):
                    kept[name] = kept.get(name, 0.0) + block
                    continue
                if name not in kept:
                    kept[name] = np.empty((chains, each, *block.shape[2:]), block.dtype)
                kept[name][:, first : first + count] = block
            done += chains * count
            report(done, total)
    return {name: values / each if name.startswith("sum_") else values for name, values in kept.items()}


def diagnose(named: Mapping[str, NDArray[Any]]) -> pd.DataFrame:
    """Rank-normalised split `r_hat` and bulk `ess` of draws shaped (chains, draws); NaN for a constant."""
    from arviz_stats.base import array_stats  # slow to import

    rows = []
    for values in named.values():
        draws = np.asarray(values, dtype=float)
        if not np.ptp(draws):
            rows.append((np.nan, np.nan))
            continue
        # R-hat needs two chains; a single one is compared with its own second half.
        several = draws if len(draws) > 1 else draws[0, : draws.size // 2 * 2].reshape(2, -1)
        with np.errstate(divide="ignore", invalid="ignore"):  # chains stuck at different values: R-hat is infinite
            rows.append((float(array_stats.rhat(several)), float(array_stats.ess(draws))))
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
