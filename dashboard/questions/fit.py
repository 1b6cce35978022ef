"""What are the estimates, and how well does the model fit?"""

from dataclasses import dataclass

import pandas as pd

from greenshoots.model import Estimates, Monitor

from .footing import Footing, footing
from .serialising import Fields, picked, records

DIAGNOSED = (
    "The residual tests take every figure at its true size, crises included, so one extreme month can fail them."
)


@dataclass(frozen=True, eq=False)
class Fitted:
    """The estimates on one day's data, with that day's `Day.diagnostics` and `Day.outliers`."""

    footing: Footing
    estimates: Estimates
    diagnostics: pd.DataFrame
    outliers: pd.DataFrame

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Those beside the parameters, by title."""
        return self.estimates.tables | {"Residual tests": self.diagnostics}

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on how to read the tables."""
        return (*self.estimates.notes, DIAGNOSED)

    def fields(self) -> Fields:
        """All of it, for JSON."""
        estimates = self.estimates
        return {
            "as_of": self.footing.as_of,
            **picked(estimates, "converged", "log_likelihood", "means", "stay", "loadings", "standard_errors"),
            **estimates.extras,
            "parameters": records(estimates.table),
            **picked(self, "outliers", "notes"),
            "warnings": list(dict.fromkeys([*estimates.warnings, *self.footing.warnings])),
            "tables": {title: records(table) for title, table in (self.tables | estimates.curves).items()},
            "basis": self.footing.basis,
        }


def fit(monitor: Monitor, as_of: str | None = None) -> Fitted:
    """Estimate on exactly this day's data. Open the monitor with `refit="every"`, to test those same estimates."""
    day = monitor.as_of(as_of)
    return Fitted(footing(monitor, day), day.fit(), day.diagnostics, day.outliers)
