"""All that a page, a chart or a briefing is drawn from."""

from .real_time import RealTimeRecord
from .results import SharedResults
from .selection import Selection
from .view import View
from .workspace import Workspace


class PageContext(Selection):
    """What one request selects (`monitor`, `family`, `day`), with its `real_time` record and its shared `results`."""

    def __init__(self, workspace: Workspace, view: View) -> None:
        super().__init__(workspace, view)
        self.real_time = RealTimeRecord(self)
        self.results = SharedResults(self)

    def with_view(self, view: View) -> "PageContext":
        """The context of another view on the same workspace."""
        return PageContext(self.workspace, view)

    def prepare(self) -> None:
        """Start the work that every page needs. Raises `Pending` until a page can be drawn without a long wait."""
        if self.family.slow:
            label = f"Estimating the {self.family.title.lower()}"
            self.results.in_background("fit", label, lambda _: self.day.warnings)
        else:
            _ = self.real_time.whole_replay
