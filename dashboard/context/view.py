"""What a user is looking at. The URL holds all of it, so the server keeps nothing per user."""

from dataclasses import dataclass
from datetime import date
from typing import Self
from urllib.parse import parse_qsl, urlencode

from greenshoots.data.calendar.periods import parse_day
from greenshoots.data.support.errors import MonitorError, suggest

SET_PREFIX, PUBLISHED_PREFIX, PATH, NAMED_PREFIX = "set.", "published.", "path", "scenario."  # see assumptions.py
CHART_PREFIX = "chart."  # a chart's place in the briefing: off, on, or the options it was added with
BRIEFING_PREFIX = "briefing."  # its order, text and house style
PUBLIC = "public"  # "on" withholds the series that are not for redistribution
# What the pages keep in their addresses, beside the entries that travel. A download may come with any page's.
_OWN_ENTRIES = """
    across adding alerts align alone axes by candidates candidates_file changes_from chosen chronology compare data
    data_file date_order decimal deleted draft edit editing encoding fiscal_name fiscal_start focus forecasts
    forecasts_file form frame frequency from history item linear mode month months months_from months_to moving name of
    opinions order overlaid overlay overlay_file propose public quarter record records refreshing release revised rival
    rival_file rows_from rows_to said sample scenario sheet since slow span stamp tab target threshold turn
    typed_headline typed_period typed_series typed_value unsaved up variants vintage when worth zoom
"""
_OWN_PREFIXES = ("delay.", "from.", "gather.", "role.", "transform.")
_SELECTION = ("economy", "day", "model", "method", "refit")


def is_supposition(name: str) -> bool:
    """Whether an entry is part of the scenario that is being tried."""
    return name == PATH or name.startswith((SET_PREFIX, PUBLISHED_PREFIX))


def is_scenario_entry(name: str) -> bool:
    """Whether an entry is part of that scenario, or is a named one."""
    return is_supposition(name) or name.startswith(NAMED_PREFIX)


def _is_shared(name: str) -> bool:
    """Whether an entry travels from page to page."""
    return name in _SELECTION or is_scenario_entry(name) or name.startswith((CHART_PREFIX, BRIEFING_PREFIX))


@dataclass(frozen=True)
class View:
    """A page's path, and the entries of its query string in order."""

    page: str
    query: tuple[tuple[str, str], ...] = ()

    @classmethod
    def parse(cls, page: str, search: str) -> Self:
        """The view of a query string such as `?economy=us&day=2008-09-30`. Of a repeated name, the last holds."""
        return cls(page, tuple(dict(parse_qsl(search.removeprefix("?"))).items()))

    def get(self, name: str, default: str = "") -> str:
        """An entry's text, or `default` if the URL has none."""
        return dict(self.query).get(name, default)

    def day(self, name: str) -> date | None:
        """An entry as a date; None if it is absent. Anything but an ISO day raises `MonitorError`."""
        return parse_day(self.get(name)) if self.get(name) else None

    def checked(self) -> Self:
        """For a download: raises `MonitorError` for an entry that nothing reads, since it may be a misspelt day."""
        known = (*_SELECTION, *_OWN_ENTRIES.split())
        for name in (one for one in self.own if one not in known and not one.startswith(_OWN_PREFIXES)):
            hint = "Give the day as 'day'." if name.replace("-", "_") in ("as_of", "date") else suggest(name, known)
            raise MonitorError(f"There is no parameter '{name}'. {hint}")
        return self

    @property
    def robust(self) -> bool | None:
        """The URL's method; None leaves it to each monitor."""
        return {"robust": True, "plain": False}.get(self.get("method"))

    def choice(self, name: str, options: tuple[str, ...]) -> str:
        """One of `options`; the first, if the URL has none or an unknown one."""
        return self.get(name) if self.get(name) in options else options[0]

    def search(self, changes: dict[str, str | None] | None = None) -> str:
        """The query string with some entries changed, or removed by None."""
        query = {name: value for name, value in (dict(self.query) | (changes or {})).items() if value}
        return f"?{urlencode(query)}" if query else ""

    @property
    def own(self) -> dict[str, str]:
        """The entries that belong to this page alone."""
        return {name: value for name, value in self.query if not _is_shared(name)}

    @property
    def chart_options(self) -> dict[str, str]:
        """The entries that a chart of the briefing may be kept with: a page's own, and scenarios."""
        return {name: value for name, value in self.query if is_scenario_entry(name) or not _is_shared(name)}

    def changed(self, changes: dict[str, str | None]) -> "View":
        """The same page with some entries changed, or removed by None."""
        return View.parse(self.page, self.search(changes))

    def on_page(self, page: str) -> "View":
        """Another page, with only the entries that travel from page to page."""
        return View(page, tuple((name, value) for name, value in self.query if _is_shared(name)))

    def link(self, changes: dict[str, str | None] | None = None) -> str:
        """The address of this view with some entries changed. It is relative, so it also works under a path prefix."""
        return f"./{self.page}{self.search(changes)}"
