"""Why is the probability where it is, and do the familiar rules agree?"""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from greenshoots.model import Explanation, Monitor

from .footing import Footing, footing
from .serialising import Fields, picked, records

_FIGURES = ("month", "probability", "baseline", "factor", "factor_baseline", "gdp", "gdp_baseline", "blocks")


@dataclass(frozen=True, eq=False)
class Reasons:
    """`Day.explain` and `Day.rules`."""

    footing: Footing
    explanation: Explanation
    rules: pd.DataFrame

    def fields(self) -> Fields:
        """All of it, for JSON."""
        rests_on = picked(self.footing, "as_of", "basis", "warnings")
        return rests_on | picked(self.explanation, *_FIGURES) | {"rules": records(self.rules)}


def explain(monitor: Monitor, as_of: str | date | None = None) -> Reasons:
    """On a day; by default, on the last release day."""
    day = monitor.as_of(as_of)
    return Reasons(footing(monitor, day), day.explain(), day.rules)
