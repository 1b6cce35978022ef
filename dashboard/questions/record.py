"""What did each export, refresh, alert and edition say at the time?"""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from greenshoots.data.store.record import Statement, statements

from .serialising import Fields


@dataclass(frozen=True)
class Record:
    """A monitor's statements, and how many lines of the log are `damaged`."""

    statements: list[Statement]
    damaged: int

    def fields(self) -> list[Fields]:
        """The statements, for JSON."""
        return [one.model_dump(mode="json") for one in self.statements]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each, which has room only for the nowcast of its own `quarter`."""
        rows = self.fields()
        for row in rows:
            row["quarter"] = str(pd.Period(row["month"], "Q"))
            row["gdp"] = row["gdp"].get(row["quarter"])
        columns = [name for name in Statement.model_fields if name != "briefing"]
        columns.insert(columns.index("gdp"), "quarter")
        return pd.DataFrame(rows, columns=columns).set_index("written")


def record(folder: Path) -> Record:
    """All that is on record of the monitor in this folder."""
    return Record(*statements(folder))
