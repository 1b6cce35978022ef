"""What is worth telling: a monitor's rules, and the events that they find from one release day to the next."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Annotated, NamedTuple

import pandas as pd
import tomlkit
from pydantic import BaseModel, ConfigDict, Field

from greenshoots.dashboard.briefing.settings_file import read_settings
from greenshoots.dashboard.wording.formats import day_name, percent, period_label
from greenshoots.data.store import editable
from greenshoots.data.store.disk import locked, replace_file

RULES_FILE = "alerts.toml"
_MARGIN = 0.05  # by which a probability must fall back under a threshold, so that hovering there sends nothing

Share = Annotated[float, Field(gt=0, lt=1)]


class Rules(BaseModel):
    """A monitor's alerts.toml."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    phases: bool = True  # a new phase, and a call that is confirmed or reversed
    thresholds: list[Share] = []  # that the headline probability crosses
    move: Share | None = None  # of the headline probability, from one release day to the next
    failures: int = Field(default=3, ge=0)  # refreshes running; 0 for never
    stale_days: int = Field(default=60, ge=0)  # with no release; 0 for never
    attach: bool = True  # the briefing


def read_rules(folder: Path) -> Rules:
    """The monitor's own, or the usual ones."""
    return read_settings(folder / RULES_FILE, Rules)


def keep_rules(folder: Path, rules: Rules) -> None:
    """Save them with the monitor."""
    folder = editable(folder)
    with locked(folder):
        replace_file(folder / RULES_FILE, tomlkit.dumps(rules.model_dump(exclude_none=True)).encode())


class Seen(NamedTuple):
    """The view on a release day, as far as the rules look at it."""

    day: date
    probability: float
    phase: str
    called: date | None = None  # the day of a call that is still provisional
    above: tuple[float, ...] = ()  # the thresholds that it counts as being over


class Event(NamedTuple):
    """One thing to tell, as a clause."""

    day: date
    kind: str
    finding: str


_BEGUN = {
    "expansion": "back to expansion",
    "warning": "a warning of recession",
    "recession": "a recession is called",
    "green shoots": "green shoots are called",
    "double dip": "a double dip is called",
}


def _views(table: pd.DataFrame) -> Iterator[Seen]:
    before = None
    for day, probability, named, provisional in table[["probability", "phase", "provisional"]].itertuples():
        phase = named or "no phase"
        is_same_call = before is not None and before.phase == phase and before.called is not None
        called = before.called if before and is_same_call else day.date()
        yield (before := Seen(day.date(), probability, phase, called if provisional else None))


def _with_thresholds(now: Seen, before: Seen, rules: Rules) -> Seen:
    above = (one for one in rules.thresholds if now.probability >= one - min(_MARGIN, one / 2) * (one in before.above))
    return now._replace(above=tuple(above))


def _between(before: Seen, now: Seen, rules: Rules, hold_days: int) -> Iterator[tuple[str, str]]:
    if rules.phases and {before.phase, now.phase} <= _BEGUN.keys():
        is_settled = before.called is not None and (now.called is None or now.phase != before.phase)
        is_early = before.called is not None and (now.day - before.called).days < hold_days
        is_reversed = is_early and now.phase != before.phase
        if before.called and is_settled:
            verdict = "reversed" if is_reversed else "confirmed"
            yield verdict, f"the {before.phase} call of {day_name(before.called)} is {verdict}"
        if now.phase != before.phase and (now.called or not is_reversed):
            yield "phase", _BEGUN[now.phase] + ", provisionally" * bool(now.called)
    chance = f"the chance of recession in {period_label(pd.Period(now.day, 'M'))}"
    for one in rules.thresholds:
        if one in now.above and before.probability < one and one not in before.above:
            yield "threshold", f"{chance} has reached {100 * one:g}%"
        elif one in before.above and one not in now.above:
            yield "threshold", f"{chance} is back under {100 * one:g}%"
    if rules.move and abs(now.probability - before.probability) >= rules.move:
        yield "move", f"the headline has moved from {percent(before.probability)} to {percent(now.probability)}"


def follow(start: Seen | None, table: pd.DataFrame, rules: Rules, hold_days: int) -> tuple[Seen, list[Event]]:
    """Through the rows of a `Replay.table` from the day of `start`: the last view, and the events.

    Earlier rows only date a call that is provisional. With no `start`, the first row is only noted.
    """
    views = [one for one in _views(table) if start is None or one.day >= start.day]
    seen, events = start or _with_thresholds(views[0], views[0], rules), []
    for view in views:
        now = _with_thresholds(view, seen, rules)
        events += [Event(now.day, *one) for one in _between(seen, now, rules, hold_days)]
        seen = now
    return seen, events
