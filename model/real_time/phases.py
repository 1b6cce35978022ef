"""Naming the phase of the cycle from the real-time probability, without hindsight."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal

from greenshoots.data.calendar.periods import add_months
from greenshoots.data.monitor.definition import Signals

Phase = Literal["expansion", "warning", "recession", "green shoots", "double dip"]
DOWNTURNS: tuple[Phase, ...] = ("recession", "double dip")
GREEN_SHOOTS_MONTHS = 12
WARNING_DAYS = 120  # that a warning outlasts a probability over one half: long enough to see the next quarter's figures


@dataclass(frozen=True)
class Call:
    """A turn of the cycle, declared when the real-time probability crossed a threshold. See `Replay.calls`.

    Attributes
    ----------
    phase : {"recession", "double dip", "green shoots"}
        The phase that was declared.
    day : date
        The release day on which it was.
    probability : float
        The probability of recession in the latest month, on that day.
    status : {"provisional", "held", "reversed"}
        A call is provisional for the monitor's `hold_days`, and reversed if the probability recrosses one half
        in that time.
    reversed_on : date or None
        The day on which it was reversed, if it was.
    """

    phase: Phase
    day: date
    probability: float
    status: Literal["provisional", "held", "reversed"] = "provisional"
    reversed_on: date | None = None

    def seen_on(self, day: date, signals: Signals) -> "Call":
        """This call with the status that it had on `day`, which is on or after the day it was made."""
        if day < (self.reversed_on or self.day + timedelta(days=signals.hold_days)):
            return replace(self, status="provisional", reversed_on=None)
        return self if self.reversed_on else replace(self, status="held")


class PhaseTracker:
    """Feed it days in order. A call is reversed if the probability recrosses one half before it has held.

    A warning begins above one half. It ends at `signals.low`, or after `WARNING_DAYS` at or below one half.
    """

    def __init__(self, signals: Signals) -> None:
        self._signals = signals
        self.phase: Phase = "expansion"
        self.calls: list[Call] = []
        self._shoots_since: date | None = None
        self._eased_on: date | None = None  # the first day of the present run at or below one half
        self._before_call: Phase = "expansion"

    @property
    def provisional(self) -> bool:
        """Whether the last call could still be reversed."""
        return bool(self.calls) and self.calls[-1].status == "provisional"

    def observe(self, day: date, probability: float) -> Phase:
        """Take in a day's probability, making or reversing a call if it warrants one, and return the phase."""
        signals = self._signals
        self._eased_on = None if probability > 0.5 else self._eased_on or day
        self._review_call(day, probability)
        if self.phase in DOWNTURNS:
            if probability <= signals.low:
                self._call("green shoots", day, probability)
                self._shoots_since = day
        elif probability >= signals.high:
            self._call(
                "double dip" if self._shoots_within(signals.double_dip_months, day) else "recession",
                day,
                probability,
            )
        elif self._eased_on is None:
            self.phase = "warning"
        elif self.phase == "warning":
            if probability <= signals.low or (day - self._eased_on).days >= WARNING_DAYS:
                self.phase = "expansion"
        elif not self._shoots_within(GREEN_SHOOTS_MONTHS, day):
            self.phase = "expansion"
        return self.phase

    def _shoots_within(self, months: int, day: date) -> bool:
        return self._shoots_since is not None and day < add_months(self._shoots_since, months)

    def _call(self, phase: Phase, day: date, probability: float) -> None:
        self._before_call = self.phase
        self.phase = phase
        self.calls.append(Call(phase, day, probability, "provisional" if self._signals.hold_days else "held"))

    def _review_call(self, day: date, probability: float) -> None:
        if not self.provisional:
            return
        call = self.calls[-1]
        if (day - call.day).days >= self._signals.hold_days:
            self.calls[-1] = replace(call, status="held")
        elif probability < 0.5 if call.phase in DOWNTURNS else probability > 0.5:
            self.calls[-1] = replace(call, status="reversed", reversed_on=day)
            still_raised = call.phase in DOWNTURNS and probability > self._signals.low
            self.phase = "warning" if still_raised else self._before_call


def forgets_the_past(days: Sequence[date], probabilities: Sequence[float], signals: Signals) -> bool:
    """Whether the phase on the last day is the same whatever came before the first.

    It is, after a low probability that held, followed by a calm longer than any phase remembers.
    """
    memory = max(signals.double_dip_months, GREEN_SHOOTS_MONTHS)
    low_since: date | None = None
    held = False
    for day, probability in zip(days, probabilities, strict=True):
        held = held or (low_since is not None and (day - low_since).days >= signals.hold_days)
        if probability >= signals.high or (probability > 0.5 and not held):
            low_since, held = None, False
        elif low_since is None and probability <= signals.low:
            low_since = day
        elif held and low_since is not None and day >= add_months(low_since, memory):
            return True
    return False
