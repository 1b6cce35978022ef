"""Results that are costly enough to compute once for everyone who looks at the same monitor and day."""

from collections.abc import Callable, Hashable
from datetime import date
from typing import TypeVar

from greenshoots.model import Day, News, Response
from greenshoots.model.runtime.progress import Progress

from .selection import Selection

Result = TypeVar("Result")


class SharedResults:
    """A selection's background work and memoised results. They are kept in the workspace, so they outlive a request."""

    def __init__(self, selection: Selection) -> None:
        self._selection = selection

    def in_background(self, key: Hashable, label: str, work: Callable[[Progress], Result]) -> Result:
        """The result of work that depends on this monitor and day, and on `key`. Raises `Pending` while it runs."""
        selection = self._selection
        return selection.workspace.background.result((selection.monitor, selection.day.as_of, key), label, work)

    def news_since(self, since: date) -> News:
        """What moved the view from `since` to the as-of day. Raises `Pending` while it is worked out."""
        day = self._selection.day
        return self.in_background(("news", since), "Walking through the releases", lambda _: day.news(since))

    def response(
        self, day: Day, series: str, given: dict[str, float] | None = None, grid: list[float] | None = None
    ) -> Response:
        """`Day.response`, memoised: dragging a slider asks for the same curve again and again."""
        key = (day, series, tuple((given or {}).items()), tuple(grid or ()))
        return self._selection.workspace.responses.get(key, lambda: day.response(series, grid, given=given))
