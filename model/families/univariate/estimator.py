"""`univariate`: the switching model on a single series."""

from dataclasses import replace

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.interface.family import Fit
from greenshoots.model.one_factor.estimator import FactorEstimator, FactorFit
from greenshoots.model.preparation.orientation import activity_series
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import scale
from greenshoots.model.runtime.cache import Record

_HALF_YEAR = 6
_TWO_REGIMES = FactorEstimator(switching=True, usual_factor_lags=0)


def _most_typical(sample: Sample, data: Floats) -> int:
    """The column of the hard monthly series that weighs most in their first principal component."""
    finals = {column: series for column, series in enumerate(sample.series) if series.estimate_of is None}
    columns = [column for column, series in finals.items() if series.step == 1 and series.role == "hard"] or list(
        finals
    )
    weights = np.linalg.eigh(data[:, columns].T @ data[:, columns])[1][:, -1]
    return columns[int(np.abs(weights).round(9).argmax())]


def _narrowed(sample: Sample) -> Sample:
    scaling = scale(sample)
    data = np.nan_to_num(scaling.temper(scaling.standardise(sample.panel.values)))
    column = (
        sample.panel.ids.index(sample.options["series"]) if "series" in sample.options else _most_typical(sample, data)
    )
    # Alone, a series cannot say which way is up: unemployment rises in a recession. The others can.
    own, activity = (
        np.convolve(path, np.ones(_HALF_YEAR)) for path in (data[:, column], data @ activity_series(sample))
    )
    panel = sample.panel.select((sample.panel.ids[column],))
    filled = panel.start + np.flatnonzero(~np.isnan(panel.values[:, 0]))
    panel = panel.between(int(filled[0]), int(filled[-1]) + 1)
    return replace(sample, panel=panel, left_out=(), countercyclical=bool(own @ activity < 0))


class _OneSeries:
    def estimate(self, sample: Sample, near: Fit | None) -> Record:
        return _TWO_REGIMES.estimate(_narrowed(sample), near)

    def fit(self, sample: Sample, record: Record) -> FactorFit:
        return _TWO_REGIMES.fit(_narrowed(sample), record)


ESTIMATOR = _OneSeries()
