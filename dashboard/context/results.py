"""Results that are costly enough to compute once for everyone who looks at the same monitor and day."""

import weakref
from collections.abc import Callable, Hashable
from datetime import date
from typing import TypeVar

import pandas as pd

from greenshoots.data.support.progress import Progress
from greenshoots.model import Day, Likelihood, News, Response, Scenario

from .assumptions import Assumptions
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

    def scenario(self, assumptions: Assumptions) -> Scenario:
        """The as-of day's view under `assumptions`."""
        day = self._selection.day
        return self._selection.workspace.scenarios.get((day, assumptions), lambda: assumptions.run(day))

    def likelihood(self, assumptions: Assumptions) -> Likelihood:
        """`Day.likelihood`. Raises `Pending` while it is worked out."""
        day, scenario = self._selection.day, self.scenario(assumptions)
        return self.in_background(
            ("likelihood", assumptions), "Weighing the scenario", lambda _: day.likelihood(scenario)
        )

    def phases(self, assumptions: Assumptions) -> pd.DataFrame:
        """`Day.phases`. Raises `Pending` while it is worked out."""
        day, scenario = self._selection.day, self.scenario(assumptions)
        return self.in_background(("phases", assumptions), "Following the scenario", lambda _: day.phases(scenario))

    def response(
        self,
        day: Day,
        series: str,
        given: Assumptions | None = None,
        grid: list[float] | None = None,
        *,
        moving: bool = False,
    ) -> Response:
        """`Day.response`, memoised: dragging a slider asks for the same curve again and again.

        A slider that is `moving` does not wait for a new curve: that is begun, and this raises `Pending`.
        """
        held = given or Assumptions()

        def trace() -> Response:
            values, published = held.keyed(as_published=False), held.keyed(as_published=True)
            return day.response(series, grid, given=values, published=published, path=held.path)

        workspace, key = self._selection.workspace, (weakref.ref(day), series, held, tuple(grid or ()))
        if moving and key not in workspace.responses:
            label = "Tracing the response"
            return workspace.background.result(key, label, lambda _: workspace.responses.get(key, trace), 0)
        return workspace.responses.get(key, trace)
