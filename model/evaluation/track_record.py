"""Everything that is known about how a model has done."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from greenshoots.data.calendar.periods import months_in
from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.monitor.vintages import Basis
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.real_time.day import Day
from greenshoots.model.real_time.replay import Replay
from greenshoots.model.runtime.display import Result

from .calls import judge_calls
from .dating import chauvet_piger
from .delays import delays, mean_delays
from .gdp_errors import error_table, nested_tests
from .month_ends import month_end_scores
from .probabilities import calibration, scores
from .signals import score_signals
from .skill import Reach, month_end_errors, reach

HEADLINE = "real time: the day’s own month"
MONTH_ENDS = "real time: latest month, at month ends"


@dataclass(frozen=True, eq=False)
class TrackRecord(Result):
    """How a model's real-time views turned out. Get one from `Monitor.score`.

    QPS, the quadratic probability score, is the mean squared gap between a probability and what happened (1 in a
    recession, else 0). Lower is better.

    Attributes
    ----------
    start, end : date
        The first and last release day judged.
    chronology : str
        Whose turning points count as the truth; empty if there are none.
    dated_from, dated_through : Period or None
        The first and last month that the chronology covers. Months and calls outside are left out of every score.
    coverage : str
        The same in words, with what can be done about it.
    basis : str
        As in `Day.basis`.
    month_ends : DataFrame
        The chances that are shown first, as given at month ends: "this month" (`Day.probability`), "within a year",
        "within a year, from expansions" and "twelve months ahead". Each has its `first` and `last` month end, their
        `count`, the `recessions` among them, the `base_rate`, its `qps`, the `qps_constant` of always saying the base
        rate, and its `skill`, the share of that error which it avoided.
    probabilities : DataFrame
        By kind of probability: `count`, `qps`, `qps_turning_points` (on each phase's first month), `auc` (the area
        under the ROC curve) and `qps_constant` (of the best fixed guess).
    calibration : DataFrame
        For each range of probabilities from `low` to `high`: the mean that was `said`, and how often it `happened`.
    horizons : DataFrame
        The QPS at month ends, by `horizon` from 3 months back to 12 ahead.
    reach : Reach
        The `skill` against the best constant at each horizon, and the `horizon` at which it ends; None if it has none.
    calls : DataFrame
        Each call, its `verdict`, and its `days_ahead` of the committee's announcement.
    delays : DataFrame
        Each dated turn's `kind`, `month` and `verdict`; the days on which it was `warned` of and `called`; and the
        `months_to_warning` and `months_to_call`, negative before the turn. A trough's call is green shoots.
    signals : DataFrame
        The model's "warning" and "call", the familiar rules and any outside signals, judged alike: the `recessions`
        in its record, how many it `missed`, its `mean_months` from the peak, and its `false_alarms`. `months` has the
        delay by peak, with None for a miss, and `false_alarm_months` says when each of those began.
    dating : DataFrame
        The turning points by Chauvet and Piger's rule, against the official ones, each with a `verdict`.
    gdp : DataFrame
        Forecast errors by `horizon`, `release`, `sample` and `model`, with Diebold-Mariano tests against the rivals.
    nested_tests : DataFrame
        Clark and McCracken's tests of whether the factor improves an AR(2) forecast of the target.
    """

    start: date
    end: date
    chronology: str
    dated_from: pd.Period | None
    dated_through: pd.Period | None
    coverage: str
    basis: Basis
    probabilities: pd.DataFrame
    calibration: pd.DataFrame
    horizons: pd.DataFrame
    calls: pd.DataFrame
    dating: pd.DataFrame
    gdp: pd.DataFrame
    nested_tests: pd.DataFrame
    reach: Reach
    month_ends: pd.DataFrame
    delays: pd.DataFrame
    signals: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def mean_delays(self) -> dict[str, float]:
        """The mean months to the first `warning`, the `call` and `green_shoots`, over the turns that were called."""
        return mean_delays(self.delays)

    @property
    def false_alarms(self) -> int:
        """The number of downturn calls that held but match no recession in the chronology."""
        return int((self.calls["verdict"] == "false alarm").sum())


def track_record(
    replay: Replay,
    today: Day,
    chronology: Chronology,
    forecasts: pd.DataFrame,
    outside: "Mapping[str, pd.Series[float]]",
    signals: "Mapping[str, pd.Series[bool]]",
) -> TrackRecord:
    """Score a replay, the GDP `forecasts`, `outside` probabilities and `signals`. `today` is for those in sample."""
    table = replay.table
    last_of_month = ~table["month"].duplicated(keep="last").to_numpy()
    ends, history = table[last_of_month], today.history
    history = history[(history.index >= table["latest_month"].min()) & (history.index <= table["month"].max())]
    series = {
        HEADLINE: table.set_index("month")["probability"],
        "real time: latest month": table.set_index("latest_month")["latest_probability"],
        MONTH_ENDS: ends.set_index("latest_month")["latest_probability"],
        "in sample: filtered": history["filtered"],
        "in sample: smoothed": history["smoothed"],
    }
    first_said = series[MONTH_ENDS][~series[MONTH_ENDS].index.duplicated()]
    for name, theirs in outside.items():
        shared = _checked(name, theirs).dropna().index.intersection(first_said.index)
        series |= {f"outside: {name}": theirs[shared], f"real time, on the months of {name}": first_said[shared]}
    scored = {name: scores(one.to_numpy(float), months_in(one.index), chronology) for name, one in series.items()}
    horizons, spans = month_end_errors(replay.paths, chronology), chronology.spans
    return TrackRecord(
        start=table.index[0].date(),
        end=table.index[-1].date(),
        chronology=chronology.name,
        dated_from=pd.Period(ordinal=spans[0][0], freq="M") if spans else None,
        dated_through=pd.Period(ordinal=spans[-1][-1], freq="M") if spans else None,
        coverage=chronology.coverage,
        basis=today.basis,
        probabilities=pd.DataFrame(scored.values(), pd.Index(list(scored), name="probability")),
        calibration=calibration(table["probability"].to_numpy(), months_in(table["month"]), chronology),
        horizons=horizons,
        calls=judge_calls(replay.calls, chronology),
        dating=chauvet_piger(replay, chronology),
        gdp=error_table(forecasts, chronology),
        nested_tests=nested_tests(forecasts),
        reach=reach(horizons, table.index, chronology),
        month_ends=month_end_scores(table, replay.paths, chronology),
        delays=delays(table["phase"], replay.calls, chronology),
        signals=score_signals(replay, signals, chronology),
    )


def _checked(name: str, probabilities: "pd.Series[float]") -> "pd.Series[float]":
    if probabilities.index.dtype != "period[M]" or probabilities.index.has_duplicates:
        raise MonitorError(f"'{name}' needs one figure per month. Index it by monthly periods.")
    if not probabilities.dropna().between(0, 1).all():
        raise MonitorError(f"'{name}' has figures outside 0 to 1, so it is not a probability. Rescale it.")
    return probabilities
