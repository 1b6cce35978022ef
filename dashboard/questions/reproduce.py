"""Does what was said come back, from the data and settings as they were?"""

import math
from dataclasses import dataclass

from greenshoots.data.store.record import Statement

from .serialising import Fields
from .status import Status

_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Reproduction:
    """A `statement` beside the `status` that this `version` gives for it. `briefing_matches` if it had one."""

    statement: Statement
    status: Status
    version: str
    briefing_matches: bool | None

    @property
    def figures(self) -> dict[str, tuple[float | str | None, float | str | None]]:
        """By name, each as it was said and as it is now."""
        said, now = self.statement, self.status
        nowcasts = {str(quarter): mean for quarter, mean in now.gdp["mean"].items()}
        pairs: dict[str, tuple[float | str | None, float | str | None]] = {
            "probability": (said.probability, now.probability),
            "latest_probability": (said.latest_probability, now.latest_probability),
            "phase": (said.phase, now.phase),
            "within_a_year": (said.within_a_year, now.outlook["within"].iloc[-1] if len(now.outlook) else None),
        } | {quarter: (said.gdp.get(quarter), nowcasts.get(quarter)) for quarter in sorted({*said.gdp, *nowcasts})}
        return {name: (then, None if one != one else one) for name, (then, one) in pairs.items()}  # NaN is none

    @property
    def differing(self) -> list[str]:
        """The names of the `figures` that have not come back."""

        def is_same(then: object, now: object) -> bool:
            are_numbers = isinstance(then, float) and isinstance(now, float)
            return math.isclose(then, now, abs_tol=_TOLERANCE) if are_numbers else then == now  # type: ignore[arg-type]

        return [name for name, pair in self.figures.items() if not is_same(*pair)]

    def fields(self) -> Fields:
        """Those of `status`, then the verdict and the line on record."""
        return self.status.fields() | {
            "id": self.statement.id,
            "matches": not self.differing,
            "briefing_matches": self.briefing_matches,
            "software_changed": self.version != self.statement.version,
            "version": self.version,
            "recorded": self.statement.model_dump(mode="json"),
        }
