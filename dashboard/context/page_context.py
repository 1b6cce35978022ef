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
        """For a page: fit the model, and do without a slow replay. The page is drawn again once that is done."""
        _ = self.day.warnings  # which rest on the fit
        if not self.family.slow:
            _ = self.day.phase  # which takes only the last few years
        self.real_time.allow_a_moment()
