"""Running the filter over the stored draws, resumed from where a panel first differs from the sample."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from greenshoots.data.support.arrays import Floats
from greenshoots.model.runtime.lazy import lazy

from .kernels.arrays import FIRST_RECESSION, MARGIN, REVISED_MONTHS, TwoCycleLayout, TwoCycleParameters
from .kernels.filtering import CHANCE, FilterOutput, run_filter, smooth_regimes

_CHECKPOINTS = (132, 30, 6)  # months before the sample's end


class TwoCycleFilter:
    """The assumed-density filter at the stored `draws`. Data are (n, months); `linked` is false for independent cycles.

    Resuming repeats the very operations of a whole run, so it changes no digit.
    """

    def __init__(self, layout: TwoCycleLayout, draws: TwoCycleParameters, linked: bool, sample_data: Floats) -> None:
        self.layout, self.draws, self._linked, self._sample_data = layout, draws, linked, sample_data

    def _initial(self) -> FilterOutput:
        count, series = self.draws.series.shape[:2]
        width = max(self.layout.widths.max(), REVISED_MONTHS + 1)
        moments = np.zeros((count, 2, width + 4, width))
        moments[:, :, CHANCE, 0] = FIRST_RECESSION
        weights = np.ones((count, series, 0), dtype=np.float32)
        return FilterOutput(moments, np.ones((count, 2, 2 * MARGIN)), weights, np.zeros((series, 0)), np.zeros(0))

    def _extend(self, earlier: FilterOutput, data: Floats) -> FilterOutput:
        """A copy of `earlier`, filtered on to the end of `data`."""
        first = len(earlier.recessions)

        def longer(values: NDArray[Any], fill: float) -> NDArray[Any]:
            return np.concatenate(
                [values, np.full((*values.shape[:-1], data.shape[1] - first), fill, values.dtype)], -1
            )

        moments, evidence, weights, errors, recessions = earlier
        output = FilterOutput(
            moments.copy(), longer(evidence, 1), longer(weights, 1), longer(errors, 0), longer(recessions, 0)
        )
        run_filter(np.ascontiguousarray(data), self.layout, self.draws, self._linked, output, first)
        return output

    @lazy
    def _checkpoints(self) -> list[FilterOutput]:
        checkpoints = [self._initial()]
        for back in _CHECKPOINTS:
            if back < self._sample_data.shape[1]:
                checkpoints.append(self._extend(checkpoints[-1], self._sample_data[:, :-back]))
        return checkpoints

    def run(self, data: Floats) -> FilterOutput:
        """Filter `data` (n, months), from the last checkpoint up to which they equal the sample's."""
        shared = min(data.shape[1], self._sample_data.shape[1])
        ours, theirs = data[:, :shared], self._sample_data[:, :shared]
        same = ((ours == theirs) | (np.isnan(ours) & np.isnan(theirs))).all(0)
        unchanged = shared if same.all() else same.argmin()
        return self._extend([one for one in self._checkpoints if len(one.recessions) <= unchanged][-1], data)

    def smooth(self, output: FilterOutput, months: int) -> Floats:
        """(draws, 2, months) probabilities of each cycle's recession, for at least the months filtered."""
        filtered = len(output.recessions)
        evidence = np.ones((len(output.evidence), 2, months + 2 * MARGIN))
        evidence[..., : output.evidence.shape[-1]] = output.evidence
        out = np.zeros_like(evidence)
        smooth_regimes(self.draws, self._linked, evidence, filtered, out)
        return np.clip(out[..., MARGIN:-MARGIN], 0, 1)
