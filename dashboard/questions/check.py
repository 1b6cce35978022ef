"""What is wrong or doubtful in a monitor's series?"""

from dataclasses import dataclass
from datetime import date

from greenshoots.data import health
from greenshoots.data.health import Finding
from greenshoots.data.monitor.dataset import Dataset

from .serialising import Fields, picked


@dataclass(frozen=True)
class Checkup:
    """The health check's findings on one day, the serious first, and the notices about doubtful rows."""

    name: str
    day: date
    findings: tuple[Finding, ...]
    notices: tuple[str, ...]

    @property
    def doubts(self) -> list[Finding]:
        """The findings that no setting deals with yet."""
        return [one for one in self.findings if not one.mended]

    @property
    def mended(self) -> list[Finding]:
        """The others."""
        return [one for one in self.findings if one.mended]

    def fields(self) -> list[Fields]:
        """The findings, for JSON."""
        return [
            picked(one, "series", "kind", "message", "period", "serious", "mended")
            | {"mends": [] if one.mended else [picked(fix, "label", "options") for fix in one.mends]}
            for one in self.findings
        ]


def check(dataset: Dataset, as_of: date | None = None) -> Checkup:
    """Check what had been published by a day; by default, by the last release day."""
    findings = tuple(health.check(dataset, as_of))
    return Checkup(dataset.definition.name, as_of or dataset.vintages.days[-1], findings, dataset.notices)
