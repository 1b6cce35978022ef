"""Results that are costly enough to keep for the next page on the same monitor and day."""

import weakref
from collections.abc import Callable, Hashable
from datetime import date

import pandas as pd

from greenshoots.data.support.progress import Progress
from greenshoots.model import Explanation, Likelihood, News, Response, Scenario

from .assumptions import Assumptions
from .job import Result, Task
from .selection import Selection
from .view import View
from .workspace import Workspace

_CURVE_SECONDS = 0.01  # enough for a worker to hand over a curve that it has traced before


class SharedResults:
    """A selection's memoised results. They are kept in the workspace, so they outlive a request."""

    def __init__(self, selection: Selection) -> None:
        self._selection = selection

    def kept(self, key: Hashable, label: str, work: Callable[[Progress], Result]) -> Result:
        """The result of work that depends on this monitor and day, and on `key`. Whoever waits sees its `label`."""
        selection = self._selection
        return selection.workspace.kept((weakref.ref(selection.monitor), selection.day.as_of, key), label, work)

    def news_since(self, since: date) -> News:
        """What moved the view from `since` to the as-of day."""
        return self.kept(("news", since), "Walking through the releases", lambda _: self._selection.day.news(since))

    @property
    def explanation(self) -> Explanation:
        """`Day.explain`."""
        return self.kept("explanation", "Weighing the blocks", lambda _: self._selection.day.explain())

    def scenario(self, assumptions: Assumptions) -> Scenario:
        """The as-of day's view under `assumptions`."""
        day = self._selection.day
        return self._selection.workspace.scenarios.get((day, assumptions), lambda: assumptions.run(day))

    def likelihood(self, assumptions: Assumptions) -> Likelihood:
        """`Day.likelihood`."""
        day, scenario = self._selection.day, self.scenario(assumptions)
        return self.kept(("likelihood", assumptions), "Weighing the scenario", lambda _: day.likelihood(scenario))

    def phases(self, assumptions: Assumptions) -> pd.DataFrame:
        """`Day.phases`."""
        day, scenario = self._selection.day, self.scenario(assumptions)
        return self.kept(("phases", assumptions), "Following the scenario", lambda _: day.phases(scenario))

    def response(
        self,
        series: str,
        given: Assumptions | None = None,
        grid: tuple[float, ...] | None = None,
        *,
        as_of: date | None = None,
        model: str | None = None,
        moving: bool = False,
    ) -> Response:
        """`Day.response`, on another day or under another model if one is given.

        A slider that is `moving` does not wait for a new curve: a worker begins it, and this raises `Pending`.
        """
        selection = self._selection
        view = selection.choice.changed({"day": str(as_of)} if as_of else {}).changed(
            {"model": model or selection.model}
        )
        arguments = series, given or Assumptions(), grid
        if moving:
            task = Task("Tracing the response", _trace, (view, *arguments), selection.version)
            return selection.workspace.background.result(task, _CURVE_SECONDS)
        return _trace(selection.workspace, view, *arguments)


def _trace(
    workspace: Workspace, view: View, series: str, held: Assumptions, grid: tuple[float, ...] | None
) -> Response:
    day = Selection(workspace, view).day

    def trace(_: Progress) -> Response:
        values, published = held.keyed(as_published=False), held.keyed(as_published=True)
        return day.response(series, grid, given=values, published=published, path=held.path)

    return workspace.kept((weakref.ref(day), series, held, grid), "Tracing the response", trace)
