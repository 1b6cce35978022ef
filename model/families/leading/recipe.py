"""From a monitor's series to the general model that elimination starts from."""

from dataclasses import replace

import numpy as np

from greenshoots.data.arrays import Flags, Floats
from greenshoots.data.definition import Series
from greenshoots.data.errors import MonitorError
from greenshoots.model.one_factor import recipe as one_factor
from greenshoots.model.preparation.orientation import activity_series
from greenshoots.model.preparation.sample import MONTHS_FOR_A_SERIES, Sample

from .specification import STATE, Specification

_USUAL_LAGS = 6
_FIGURES_PER_TERM = 8
# As far as the paper's Table A2 goes. With more, the state drifts off to explain the leading series' own noise.
_STATE_OWN_LAGS = 3
_STATE_LAGS_IN_LEADING = 2


def ordered(sample: Sample) -> Sample:
    """With its series in the order of the equations: coincident, leading, then early estimates, latest first."""
    if not any(series.coincident for series in sample.series):
        raise MonitorError(
            f"The leading model needs a hard or soft series with {MONTHS_FOR_A_SERIES} months of data, and none has "
            "that yet. Add earlier history, or choose a later day."
        )

    def stage(series: Series) -> int:
        return 0 if series.estimate_of is None else 1 + stage(sample.definition[series.estimate_of])

    series = sorted(sample.series, key=lambda one: (stage(one), not one.coincident, one.id))
    return replace(sample, panel=sample.panel.select(tuple(one.id for one in series)))


def _coincident(sample: Sample) -> Sample:
    """An ordered sample's first series."""
    ids = tuple(series.id for series in sample.series if series.coincident and not series.estimate_of)
    return replace(sample, panel=sample.panel.select(ids))


def specify(sample: Sample) -> Specification:
    """`sample` is ordered."""
    coincident = _coincident(sample)
    windows = [indicator.factor_weights for indicator in one_factor.specify(coincident, 0, switching=False).indicators]
    if all(
        series.transform == "annual_growth" for series in coincident.series
    ):  # then so is the state, as in the paper
        windows = [(1 / series.step,) * series.step for series in coincident.series]
    terms = []
    for j, series in enumerate(coincident.series, 1):
        terms += [(j, STATE, lag) for lag in range(series.loading_lags + 1)]
        if len(windows) > 1:  # a lone series could not tell persistent noise from the state
            terms += [(j, j, lag * series.step) for lag in range(1, series.lags + 1)]
    lags = int(sample.options.get("lags", _USUAL_LAGS))
    partial = Specification(tuple(sample.series), dict(enumerate(windows, 1)), lags, np.array(terms))
    seen = ~np.isnan(sample.panel.values)
    # The state is as well known as the coincident series make it.
    seen = np.column_stack([seen[:, : len(windows)].any(1), seen])
    dynamic = [STATE, *partial.leading]
    # Quarters cannot show how the state moves within them: more lags would let it oscillate unseen.
    own_lags = _STATE_OWN_LAGS if any(series.step == 1 for series in coincident.series) else 1
    terms += _feedback(STATE, dynamic, seen, lags, range(1, own_lags + 1))
    for j in partial.leading:
        terms += _feedback(j, dynamic, seen, lags, range(_STATE_LAGS_IN_LEADING + 1))
    return replace(partial, terms=np.array(sorted(terms)))


def _feedback(
    equation: int, variables: list[int], seen: Flags, lags: int, state_lags: range
) -> list[tuple[int, int, int]]:
    """The terms of equation 2 or 3, shortest lags first, for as long as the figures can support one more.

    Terms in the same month's earlier leading series let their shocks correlate. Without them, two similar series
    would capture the state for what they share.
    """
    wanted = [
        (variable, lag)
        for lag in range(lags + 1)
        for variable in variables
        if (lag in state_lags if variable == STATE else lag > 0 or variable < equation)
    ]
    terms: list[tuple[int, int, int]] = []
    for variable, lag in sorted(wanted, key=lambda term: (max(term[1], 1), term[0] != equation)):
        pairs = np.count_nonzero(seen[lag:, equation] & seen[: len(seen) - lag, variable])
        if pairs >= _FIGURES_PER_TERM * (len(terms) + 1):
            terms.append((equation, variable, lag))
    return terms


def activity(sample: Sample) -> Floats:
    """Marks the coincident series that say which way is up."""
    return activity_series(_coincident(sample))
