"""Whether the other economies' weakness would improve a monitor's real-time probability."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from greenshoots.data.catalogue import weight_of
from greenshoots.model import Monitor

from ..support.economies import bench, case

_DATED_AFTER_MONTHS = 18  # by when a committee has usually spoken
_RIDGE = 10.0  # towards leaving the probability as it is


def month_ends(one):
    """The monitor's real-time record, with its economy's weight."""
    monitor = Monitor.open(one.folder)
    said, happened = one.real_time(monitor)
    months = [day.year * 12 + day.month for day in one.month_ends]
    columns = {"monitor": one.name, "economy": one.economy, "group": one.group, "month": months}
    return pd.DataFrame(columns | {"said": said, "happened": happened, "weight": weight_of(monitor.definition)})


def with_others(table):
    """Adds the weighted mean of the other economies' probabilities on the same day. The euro area is its members."""
    economies = table[table["economy"] != "euro"].groupby(["month", "economy"])[["said", "weight"]].mean()
    parts = economies.assign(said=economies["said"] * economies["weight"])
    own = parts.reindex(pd.MultiIndex.from_frame(table[["month", "economy"]]), fill_value=0).to_numpy()
    weighted, weight = (parts.groupby("month").sum().reindex(table["month"]).to_numpy() - own).T
    return table.assign(others=weighted / np.where(weight > 1e-9, weight, np.nan)).dropna()


def corrected(train, test, inputs):
    """A logit that moves the monitor's own log odds."""

    def design(table):
        odds = logit(table[["said", "others"]].clip(0.01, 0.99))
        return odds["said"].to_numpy(), np.column_stack([np.ones(len(odds)), odds[inputs]])

    (offset, x), slopes = design(train), np.zeros(1 + len(inputs))
    for _ in range(25):
        p = expit(offset + x @ slopes)
        curvature = x.T @ (x * (p * (1 - p))[:, None]) + _RIDGE * np.eye(len(slopes))
        slopes += 0.5 * np.linalg.solve(curvature, x.T @ (train["happened"].to_numpy() - p) - _RIDGE * slopes)
    offset, x = design(test)
    return expit(offset + x @ slopes)


def scores(table):
    """QPS by monitor. Each economy is corrected from the others alone: all their years, or those already dated."""
    table, guesses = with_others(table).reset_index(drop=True), {}
    for (economy, year), test in table.groupby(["economy", table["month"] // 12]):
        others = table[table["economy"] != economy]
        for timing, train in (
            ("hindsight", others),
            ("past", others[others["month"] < 12 * year - _DATED_AFTER_MONTHS]),
        ):
            for name, inputs in (("own", ["said"]), ("with others", ["said", "others"])):
                guesses.setdefault(f"{timing}, {name}", []).append(
                    pd.Series(corrected(train, test, inputs), test.index)
                )
    errors = pd.DataFrame({"as it is": table["said"]} | {name: pd.concat(parts) for name, parts in guesses.items()})
    return (errors.sub(table["happened"], axis=0) ** 2).groupby([table["group"], table["monitor"]]).mean()


def spillover():
    """Real-time QPS on the bench, with and without the other economies' weakness"""
    found = scores(pd.concat(map(month_ends, [*bench(), case("us-vintages")])))
    for name, errors in found.items():
        yield f"{name}: {errors.mean():.4f}; better on {(errors < found['as it is']).sum()} of {len(found)} monitors"


BENCHMARKS = {"spillover": spillover}
