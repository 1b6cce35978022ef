"""From published figures to what the model reads, always within one vintage."""

from typing import Literal

import numpy as np

from greenshoots.data.calendar.periods import MONTHS_IN, Frequency
from greenshoots.data.support.arrays import Floats

Transform = Literal["none", "growth", "difference", "annual_growth"]
HeadlineForm = Literal["level", "change", "percent", "annualised", "annual"]
RATE_HEADLINES = ("percent", "annualised", "annual")

# What the published figures are, where they are not the level that a transform expects.
Form = Literal[
    "log",
    "log10",
    "log100",
    "year_to_date",
    "annual_rate",
    "annual_index",
    "annualised_rate",
    "period_index",
    "fraction",
]
LOG_FORMS: dict[Form | None, float] = {"log": 1.0, "log10": float(np.log(10)), "log100": 0.01}  # to natural logs
RATE_FORMS: dict[Form | None, Transform] = {  # each with the transform that its publisher has already taken
    "annual_rate": "annual_growth",
    "annual_index": "annual_growth",
    "annualised_rate": "growth",
    "period_index": "growth",
    "fraction": "growth",
}

TAKES_LOGS = ("growth", "annual_growth")
QUARTER_WEIGHTS = (1 / 3, 2 / 3, 1.0, 2 / 3, 1 / 3)  # a quarter's growth from monthly growth (Mariano and Murasawa)


def months_back(transform: Transform, frequency: Frequency) -> int:
    """How far back the figure lies that a period is compared with."""
    return {"none": 0, "annual_growth": 12}.get(transform, MONTHS_IN[frequency])


def apply_transform(published: Floats, transform: Transform, frequency: Frequency) -> Floats:
    """Transform a column with a row per month. The change across a gap is left to `mends.spans_in`."""
    lag = months_back(transform, frequency)
    if not lag:
        return published
    levels = 100 * np.log(published) if transform in TAKES_LOGS else published
    changes = np.full_like(levels, np.nan)
    changes[lag:] = levels[lag:] - levels[:-lag]
    return changes


def implied_level(base: float, value: float, transform: Transform) -> float:
    """The figure that would have to be published, after `base`, to transform into `value`."""
    if transform in TAKES_LOGS:
        return base * float(np.exp(value / 100))
    return base + value if transform == "difference" else value
