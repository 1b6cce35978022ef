"""Filtering, smoothing and the likelihood of a table of months by variables that has holes."""

import numpy as np

from greenshoots.data.support.arrays import Flags, Floats
from greenshoots.model.runtime.lazy import lazy

from .kernels.least_squares import absorb, differentiate, invert
from .state_space import LeadingSystem


class Posterior:
    """The distribution of the cells that are NaN in `data`, or that lie beyond its rows or columns."""

    def __init__(self, system: LeadingSystem, data: Floats, start: int, months: int = 0) -> None:
        self.system = system
        table = np.full((max(months, len(data)), len(system.steps)), np.nan)
        table[: len(data), : data.shape[1]] = data
        self.precisions = system.precisions(start, len(table))
        exists, missing = self.precisions > 0, np.isnan(table)
        self.observed: Flags = exists & ~missing
        self._known = np.where(self.observed, table, 0.0)
        self._unknown = np.flatnonzero(exists & missing)
        count = len(self._unknown)
        self._index = np.full(table.size, -1)
        self._index[self._unknown] = own = np.arange(count)
        furthest = self._unknown + system.packed[1].max()
        widths = np.searchsorted(self._unknown, furthest, "right") - own
        self._band = (np.cumsum(widths) - widths - own, np.zeros(count, np.int64), np.zeros(widths.sum()))
        self._diagonal, self._filtered, self._smoothed = np.zeros((3, count))
        self._errors = np.zeros(table.size)
        results = (self._diagonal, self._filtered, self._smoothed, self._errors)
        cells, precisions = self._known.reshape(-1), self.precisions.reshape(-1)
        absorb(cells, self._index, precisions, system.packed, self._band, np.zeros((2, count)), results)

    def _filled(self, table: Floats, unknowns: Floats) -> Floats:
        table = table.copy()
        table.reshape(-1)[self._unknown] = unknowns
        return table

    @lazy
    def filtered(self) -> Floats:
        """(months, variables) the data, with each unknown cell's mean given the data up to its month."""
        return self._filled(self._known, self._filtered)

    @lazy
    def smoothed(self) -> Floats:
        """(months, variables) the data, with each unknown cell's mean given all the data."""
        return self._filled(self._known, self._smoothed)

    @property
    def errors(self) -> Floats:
        """(months, variables) standardised forecast errors, given earlier months and the month's earlier variables."""
        return np.where(self.observed, self._errors.reshape(self.observed.shape), np.nan)

    @property
    def log_likelihood(self) -> float:
        """The log density of the observed cells, with the unknown ones integrated out."""
        scales = np.log(self.precisions[self.precisions > 0]).sum() - np.log(self._diagonal).sum()
        return float(scales - np.square(self._errors).sum() - self.observed.sum() * np.log(2 * np.pi)) / 2

    def _covariances(self, first: int) -> Floats:
        covariances = np.zeros_like(self._band[2])
        invert(self._band, self._diagonal, first, covariances)
        return covariances

    def variances(self, first_month: int = 0) -> Floats:
        """(months, variables) the smoothed variances; those before `first_month` are left at zero."""
        first = int(np.searchsorted(self._unknown, first_month * len(self.system.steps)))
        own = self._covariances(first)[self._band[0] + np.arange(len(self._unknown))]
        return self._filled(np.zeros_like(self._known), np.maximum(own, 0))

    def slopes(self) -> tuple[Floats, Floats]:
        """The derivatives of the log likelihood by the system's weights, and by its variances."""
        system = self.system
        slopes = np.zeros(len(system.weights)), np.zeros(len(system.variances))
        cells, precisions = self.smoothed.reshape(-1), self.precisions.reshape(-1)
        work = np.zeros((2, len(system.weights)), np.int64)
        differentiate(cells, self._index, precisions, system.packed, self._band[0], self._covariances(0), work, slopes)
        return slopes
