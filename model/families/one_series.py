"""`univariate`: the switching model on a single series."""

from dataclasses import replace

import numpy as np

from ...data.definition import Series
from ..family import Fit, Record
from ..sample import Sample
from ..scaling import scale
from .factor import SWITCHING, FactorFit


def _most_typical(sample: Sample, candidates: list[Series]) -> Series:
    """The one that weighs most in their first principal component."""
    scaling = scale(sample)
    data = np.nan_to_num(scaling.temper(scaling.standardise(sample.panel.values)))
    data = data[:, [sample.panel.ids.index(series.id) for series in candidates]]
    return candidates[int(np.abs(np.linalg.eigh(data.T @ data)[1][:, -1]).round(9).argmax())]


def _narrowed(sample: Sample) -> Sample:
    """With the `series` option, the sample has just that one already."""
    finals = [series for series in sample.series if series.estimate_of is None]
    series = _most_typical(sample, [one for one in finals if one.step == 1 and one.role == "hard"] or finals)
    panel = sample.panel.select((series.id,))
    filled = panel.start + np.flatnonzero(~np.isnan(panel.values[:, 0]))
    return replace(sample, panel=panel.between(int(filled[0]), int(filled[-1]) + 1), left_out=())


class _OneSeries:
    def estimate(self, sample: Sample, near: Fit | None) -> Record:
        return SWITCHING.estimate(_narrowed(sample), near)

    def fit(self, sample: Sample, record: Record) -> FactorFit:
        return SWITCHING.fit(_narrowed(sample), record)


UNIVARIATE = _OneSeries()
