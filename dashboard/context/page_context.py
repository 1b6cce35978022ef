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

    def prepare(self, *, early: bool = False) -> None:
        """Start the work that every page needs, and raise `Pending` until it is done.

        An `early` page needs only the last few years, for the phase, and is drawn again when the whole replay is there.
        """
        _ = self.day.warnings  # which rest on the fit
        if self.family.slow:
            return
        if early:
            _ = self.real_time.phase  # before the whole replay, which would compete with it
            self.real_time.allow_a_moment()
        else:
            _ = self.real_time.whole_replay
