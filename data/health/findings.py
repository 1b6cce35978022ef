"""What the check reports, and the changes of settings that it offers."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from greenshoots.data.calendar.periods import Frequency, is_day, parse_stretch, period_name
from greenshoots.data.monitor.definition import Definition

Kind = Literal[
    "zeros",
    "missing_code",
    "outlier",
    "break",
    "units",
    "carried_forward",
    "frequency",
    "overlap",
    "gap",
    "week_53",
    "copy",
    "stopped",
    "unread",
    "future",
    "logs",
    "year_on_year",
    "annualised",
    "year_to_date",
    "seasonal",
    "moving_holiday",
    "transform",
    "role",
    "target",
    "short",
    "left_out",
    "dropped",
    "accepted",
]
Value = str | float | bool | None

_OPTIONS = {"adjust_seasons": "adjust", "moving_holidays": "holiday", "dropped": "drop", "delay_days": "delay"}
_MOST_NAMED = 3


@dataclass(frozen=True)
class Edit:
    """One change to a series' key in monitor.toml, or to `target`.

    A list gains the value. With `remove` it loses it, or all if the value is None; any other key gets its default.
    """

    series: str
    key: str
    value: Value = True
    remove: bool = False

    @property
    def option(self) -> str:
        """The same as an option of the `mend` command."""
        if self.key == "accepted":
            return f"--accept {shlex.quote(self.series)}"
        argument = self.series if self.value is True else f"{self.series}={str(self.value).removesuffix('.0')}"
        return f"--{_OPTIONS.get(self.key, self.key).replace('_', '-')} {shlex.quote(argument)}"


@dataclass(frozen=True)
class Mend:
    """A fix: what its button says, and the edits that it makes."""

    label: str
    edits: tuple[Edit, ...]

    @classmethod
    def setting(cls, label: str, series_id: str, key: str, *values: Value) -> "Mend":
        """The mend that gives one key its value, or a list its values; without any, it switches the key on."""
        return cls(label, tuple(Edit(series_id, key, value) for value in values or (True,)))

    @property
    def options(self) -> str:
        """The same as options of the `mend` command."""
        return " ".join(edit.option for edit in self.edits)


@dataclass(frozen=True)
class Finding:
    """Something wrong or doubtful about one series.

    Attributes
    ----------
    series, kind : str
        The series' id, and the kind of fault.
    fact, reason : str
        What was seen, as a clause that names the series and the period; and why it matters, as a sentence.
    period : str
        The period, or the stretch as `first..last`; empty if it concerns the whole series.
    mends : tuple of Mend
        The fixes on offer, the suggested one first. Once it is `mended`, the way to take that back.
    serious : bool
        Whether it bears on the day's result.
    mended : bool
        Whether the monitor's settings already deal with it.
    """

    series: str
    kind: Kind
    fact: str
    reason: str = ""
    period: str = ""
    mends: tuple[Mend, ...] = ()
    serious: bool = True
    mended: bool = False

    @property
    def key(self) -> str:
        """How the series' `accepted` list names it. A later fault of the same kind has another key."""
        return f"{self.kind} {self.period.partition('..')[0]}".strip()

    @property
    def accepting(self) -> Edit:
        """The edit that lets the figures stand, and ends the finding."""
        return Edit(self.series, "accepted", self.key)

    @property
    def message(self) -> str:
        """The fact, the reason and the suggested fix with its option."""
        offered = [
            f"Fix: {one.label[0].lower()}{one.label[1:]} ({one.options})." for one in self.mends[:1] if not self.mended
        ]
        return " ".join(filter(None, [f"{self.fact}.", self.reason, *offered]))


def summary(findings: Sequence[Finding], definition: Definition) -> str:
    """One sentence with the first few findings, and the series of the others; empty if there are none."""
    facts = [finding.fact for finding in findings[:_MOST_NAMED]]
    if others := dict.fromkeys(definition[finding.series].name for finding in findings[_MOST_NAMED:]):
        facts.append(f"and there is more on {', '.join(others)}")
    return f"The health check doubts data behind this result: {'; '.join(facts)}." if facts else ""


def joined_runs(numbers: Iterable[int], step: int) -> list[list[int]]:
    """Numbers in order, joined where they are `step` apart: each run's first and last, or its only one."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number - runs[-1][-1] == step:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    return runs


def stretches(periods: Iterable[int], step: int, frequency: Frequency) -> list[str]:
    """Periods in order, joined into stretches as monitor.toml writes them."""
    return ["..".join(period_name(period, frequency) for period in run) for run in joined_runs(periods, step)]


def when(periods: Sequence[str], frequency: Frequency) -> str:
    """`in_words` after its preposition: "in 2020-03", "on 2020-03-20" or "in the week ending 2020-03-21"."""
    if not is_day(parse_stretch(periods[-1])[0]):
        return f"in {in_words(periods)}"
    several = len(periods) > 1 or ".." in periods[0]
    opening = "on" if frequency == "daily" else "in the weeks ending" if several else "in the week ending"
    return f"{opening} {in_words(periods)}"


def in_words(periods: Sequence[str]) -> str:
    """The latest few periods and stretches for a sentence."""
    earlier = f" and {len(periods) - _MOST_NAMED} earlier times" if len(periods) > _MOST_NAMED else ""
    return ", ".join(period.replace("..", " to ") for period in periods[-_MOST_NAMED:]) + earlier
