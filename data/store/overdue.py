"""Figures that arrive long after they were due. Dated on that day, they would be missing from every replay."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby

from greenshoots.data.calendar.periods import is_day, last_day, month_of
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.transforms import TAKES_LOGS
from greenshoots.data.monitor.vintage_file import Row

from .merging import StandingFigures

_LONG_DAYS, _LONG_DAYS_FOR_WEEKS = 120, 30


def is_long_overdue(series: Series, period: int, day: date) -> bool:
    """Whether a period was due so long before `day` that no late release explains it."""
    return (day - _due(series, period)).days > (_LONG_DAYS_FOR_WEEKS if is_day(period) else _LONG_DAYS)


def backdated(series: Series, held: Sequence[Row], added: Sequence[Row], after: float = -math.inf) -> list[Row]:
    """The `added` rows, with the long overdue figures for periods past `after` in pseudo real time.

    Those that a `latest_source` has brought before, and that are `held` under the day of their download, get pseudo
    rows too.
    """
    if series.delay_days is None:
        return list(added)
    kind = any(is_day(row.period) for row in (*held, *added))  # a monthly history is apart from the weeks that follow
    rows = sorted((row for row in (*held, *added) if is_day(row.period) == kind), key=lambda row: row.vintage)
    more, needless, new = [], set(), set(added)
    for arrivals in _long_overdue(series, rows):
        late = [
            row
            for row in arrivals
            if row.period > after
            and (row.vintage == date.today() if row in new else series.latest_source and not _is_edition(row.vintage))
        ]
        if late:
            stand_ins = list(_stand_ins(series, rows, late))
            reached = StandingFigures(stand_ins).on()
            needless |= {row for row in late if row.value == reached[row.period]}
            more += stand_ins
    return more + [row for row in added if row not in needless]


def linked(value: float, old: float, new: float, series: Series) -> float:
    """The value on the base on which `old` reads `new`, so that its change from there stays the same."""
    if series.published_transform == "none" or old == new or value in series.missing:
        return value
    return float(f"{value * new / old if series.published_transform in TAKES_LOGS else value + new - old:.10g}")


def _due(series: Series, period: int) -> date:
    return last_day(period) + timedelta(days=series.delay_days or 0)


def _is_edition(day: date) -> bool:
    """An archive's snapshots are dated at month ends, and trail the publisher."""
    return day == last_day(month_of(day))


def _long_overdue(series: Series, rows: Sequence[Row]) -> Iterator[list[Row]]:
    """Day by day, the dated rows that extend the series long after they were due.

    A period that an earlier release still lacked after it was due was truly late, and would be a look ahead.
    """
    newest, released = math.inf, date.min
    for day, own in groupby((row for row in rows if not math.isnan(row.value)), key=lambda row: row.vintage):
        last = {row.period: row for row in own}
        gained = [row for row in last.values() if row.dated and row.period > newest]
        yield [
            row for row in gained if _due(series, row.period) > released and is_long_overdue(series, row.period, day)
        ]
        if not _is_edition(day) and (gained or (newest == math.inf and any(row.dated for row in last.values()))):
            released = day
        newest = max(last) if newest == math.inf else max(newest, *last)


def _stand_ins(series: Series, rows: Sequence[Row], late: Sequence[Row]) -> Iterator[Row]:
    """A pseudo row for each, on the base that stood on its day, and a dated one wherever that base then moved."""
    arrival, due = late[0].vintage, {_due(series, row.period): row for row in late}
    final, standing = StandingFigures(rows).on(arrival), StandingFigures(rows)
    first, shown, base = min(due), list[Row](), (1.0, 1.0)
    for day in sorted(due.keys() | {row.vintage for row in rows if first < row.vintage < arrival}):
        before, base = base, _join(series, final, standing.on(day))
        for row in shown if base != before else ():
            if (value := linked(row.value, *base, series)) != linked(row.value, *before, series):
                yield row._replace(vintage=day, value=value)
        if day in due:
            shown.append(due[day])
            yield due[day]._replace(vintage=day, value=linked(due[day].value, *base, series), dated=False)


def _join(series: Series, final: Mapping[int, float], stood: Mapping[int, float]) -> tuple[float, float]:
    """The newest figure that both views have, as each gives it."""
    for period in sorted(stood.keys() & final.keys(), reverse=True):
        if series.uses(period, final[period]) and series.uses(period, stood[period]):
            return final[period], stood[period]
    return 1.0, 1.0
