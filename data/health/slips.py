"""Single weeks or days that are not measurements: codes, stuck values, doubled weeks and slips of units.

A week can truly leap as no month does, and that is when it matters most. So the newest figure is doubted only if it
is about ten times the one before, or a tenth, and came out of the blue.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from greenshoots.data.calendar.periods import month_holding, period_name
from greenshoots.data.monitor.mends import power_of_ten
from greenshoots.data.monitor.readings import YEAR_OF_WEEKS

from .cells import BY_CHANCE, BY_CHANCE_AT_END, CODE_REASON, STUCK_REASON, code_kind, repeats
from .evidence import FEWEST, is_all_nines, missing_codes
from .findings import Edit, Finding, Mend
from .intramonthly import Intramonthly
from .jumps import GROSS, OUTLIER, PANDEMIC
from .spacing import is_week_53

Fault = tuple[Finding, list[int]]  # with the positions of the figures that later tests should not see

_LEAP, _GATHERING, _ABSURD = 6, 5, 100  # in robust deviations
_TENFOLD, _HUNDREDFOLD = 0.85, 1.85  # in powers of ten
_LEAST_STRAY, _LEAST_BREAK = 45, 15  # in log points: storms and strikes stay under these
_DOUBLED = (50, 90)
_NEARBY, _SETTLING = 26, 8  # figures


def codes(figures: Intramonthly) -> Iterator[Fault]:
    """Values that stand for no figure."""
    series = figures.series
    for value in missing_codes(figures.values):
        at = np.flatnonzero(figures.values == value).tolist()
        mends = [Mend.setting(f"Treat {value:.12g} as missing", series.id, "missing", value)]
        mends += [figures.leave_out(at)] if len(figures.stretches(at)) == 1 else []
        fact = f"{series.name} is {value:.12g} {figures.when(at)}"
        yield Finding(series.id, code_kind(value), fact, CODE_REASON, figures.stretches(at)[-1], tuple(mends)), at


def stuck(figures: Intramonthly) -> Iterator[Fault]:
    """Runs of one value that are too long for a series which so seldom stands still."""
    series, values = figures.series, figures.values
    if values.size <= FEWEST or (figures.is_held and not series.coincident):
        return
    for first, last, chance in repeats(values):
        # Days give chance five times the tries that weeks do, and calm spells last more of them.
        limit = (BY_CHANCE_AT_END if last == values.size - 1 else BY_CHANCE) / (1 if series.stride > 1 else 100)
        if chance < limit:
            at = list(range(first + 1, last + 1))
            fact = f"{series.name} repeats {values[first] + 0.0:.12g} {figures.when(at)}"
            serious = figures.is_recent(last) or bool(figures.periods[last] - figures.periods[first] >= YEAR_OF_WEEKS)
            yield _left_out(figures, at, Finding(series.id, "carried_forward", fact, STUCK_REASON, serious=serious))


def doubled(figures: Intramonthly) -> Iterator[Fault]:
    """A week that holds a missing 53rd week too: it is twice its neighbours, as it is not in other years."""
    series, periods = figures.series, figures.periods
    if series.frequency != "weekly" or periods.size <= FEWEST or figures.values.min() <= 0:
        return
    logs = 100 * np.log(figures.values)

    def excess(at: int) -> float:
        return float(logs[at] - np.median(np.r_[logs[max(at - 2, 0) : at], logs[at + 1 : at + 3]]))

    for before in np.flatnonzero(np.diff(periods) == 14).tolist():
        for at in (before, before + 1) if is_week_53(int(periods[before]) + 7) else ():
            other_years = np.flatnonzero(np.isin(periods, periods[at] + YEAR_OF_WEEKS * np.array([-2, -1, 1, 2])))
            usual = np.median([excess(other) for other in other_years.tolist()] or [0])
            if _DOUBLED[0] < excess(at) - usual < _DOUBLED[1] and excess(at) > 3 * np.median(np.abs(np.diff(logs))):
                fact = f"{series.name} is about twice its usual size {figures.when([at])}"
                reason = (
                    "The year's 53rd week is missing, and seems to be added into this one. It would pass for a boom."
                )
                yield _left_out(
                    figures, [at], Finding(series.id, "week_53", fact, reason, serious=figures.is_recent(at))
                )


def leaps(figures: Intramonthly) -> Iterator[Fault]:
    """Figures that leap out and back, and lasting changes of units or base."""
    if figures.values.size <= FEWEST:
        return
    sizes = figures.moves / figures.usual_move / np.maximum(np.diff(figures.periods, prepend=figures.periods[0]) / 7, 1)
    newest, done = sizes.size - 1, -1
    for at in np.flatnonzero(np.abs(sizes) > _LEAP).tolist():
        decades = _decades(figures, at, abs(sizes[at]))
        is_code = is_all_nines(float(figures.values[at])) and abs(figures.values[at]) >= 99
        if at <= done or not (decades or is_code or figures.series.coincident):  # markets do leap
            continue
        if decades < _HUNDREDFOLD and not is_code and _is_a_habit(figures, at):
            continue
        around = np.abs(np.r_[sizes[max(at - _NEARBY, 1) : at], sizes[at + 2 : at + _NEARBY]])
        size = abs(sizes[at]) / max(1.0, float(np.quantile(around, 0.85)) / 1.44)
        least = OUTLIER * (2 if figures.series.frequency == "daily" and not decades else 1)  # days have fatter tails
        if size < (_LEAP if is_code or (decades and figures.in_logs) else least):
            continue
        back, move = _way_back(figures, at), abs(figures.moves[at]) if figures.in_logs else np.inf
        is_plain = decades >= _HUNDREDFOLD or is_code or (bool(decades) and back == at + 1)
        gathering = back is None and sizes[at - 1] * np.sign(sizes[at]) > _GATHERING
        is_decision = back is None and figures.is_held and not figures.series.coincident  # a rate cut to a tenth
        if not is_plain and (gathering or is_decision or _in_the_pandemic(figures, at)):
            continue
        if back is None and _is_spliced(figures, at):
            continue
        if back is not None:
            if move > _LEAST_STRAY or is_code:
                done = back
                yield _stray(figures, list(range(at, back)), at - 1, size)
        elif at == 1 and decades:
            yield _stray(figures, [0], 1, size)
        elif at == newest and (decades or is_code):
            yield _stray(figures, [at], at - 1, size)
        elif _lasts(figures, at) and (decades or (move > _LEAST_BREAK and at + _SETTLING <= newest)):
            yield _break(figures, at, size), []


def _decades(figures: Intramonthly, at: int, size: float) -> float:
    """By how many powers of ten a figure differs from the one before, if that is about one or more; otherwise 0."""
    old, new = figures.values[at - 1 : at + 1].tolist()
    ordinary = (0, -1) if figures.values.min() < 0 < figures.values.max() else (0,)  # a spread can fall to a tenth
    if figures.in_logs:
        decades = abs(figures.moves[at]) / (100 * np.log(10))
    elif old and new and abs(old) > 3 * figures.usual_move and power_of_ten(new / old) not in ordinary:
        decades = abs(np.log10(new / old))
    else:  # beside zero, any move is a large multiple
        decades = float(size > _ABSURD and abs(new) > 10 * abs(old) and abs(new) > np.abs(figures.values[:at]).max())
    return float(decades) if decades > _TENFOLD else 0.0


def _is_a_habit(figures: Intramonthly, at: int) -> bool:
    """Whether the series leaps so most years, or did a year away: at Christmas, say."""
    alike = figures.periods[figures.moves / figures.moves[at] > 0.6]
    years = (figures.periods[-1] - figures.periods[0]) / 365
    a_year_away = np.abs(np.abs(alike - figures.periods[at]) - YEAR_OF_WEEKS) <= 7
    return bool(alike.size >= max(5, 0.8 * years) or a_year_away.any())


def _way_back(figures: Intramonthly, at: int) -> int | None:
    """The position at which one move undoes the leap."""
    leap, later = figures.moves[at], figures.moves[at + 1 : at + 1 + 2 * _NEARBY]
    undoes = (np.abs(later + leap) < 0.4 * abs(leap)) & (np.abs(later.cumsum() + leap) < 0.5 * abs(leap))
    return at + 1 + int(undoes.argmax()) if undoes.any() else None


def _in_the_pandemic(figures: Intramonthly, at: int) -> bool:
    echo = 0 if figures.in_logs else 12  # in rates on the year
    return bool(PANDEMIC[0] <= figures.months[at] <= PANDEMIC[1] + echo)


def _lasts(figures: Intramonthly, at: int) -> bool:
    """Whether the series stays where it leapt to, and had not just come from there."""
    before, after = figures.path[max(at - _SETTLING, 0) : at], figures.path[at : at + _SETTLING]
    return all(0.7 < (level - np.median(before)) / figures.moves[at] < 1.4 for level in (np.median(after), after[-1]))


def _left_out(figures: Intramonthly, at: list[int], finding: Finding) -> Fault:
    return replace(finding, period=figures.stretches(at)[-1], mends=(figures.leave_out(at),)), at


def _stray(figures: Intramonthly, at: list[int], beside: int, size: float) -> Fault:
    series, value, usual = figures.series, figures.values[at[0]], figures.values[beside]
    fact = f"{series.name} {'strays to' if at[1:] else 'has a stray figure of'} {value:.12g} {figures.when(at)}"
    power = power_of_ten(float(value / usual)) if usual else 0
    reason = (
        f"That is about {_factor(power)} than {usual:.12g} beside it, so it is most likely a slip of units."
        if power
        else f"Beside {usual:.12g}, that is {size:.0f} times its usual move, so it is most likely a slip."
    )
    serious = figures.is_recent(at[-1]) or size > GROSS or power > 0
    return _left_out(figures, at, Finding(series.id, "outlier", fact, reason, serious=bool(serious)))


def _factor(power: int) -> str:
    return f"{10 ** abs(power):,} times {'larger' if power > 0 else 'smaller'}"


def _break(figures: Intramonthly, at: int, size: float) -> Finding:
    series, (old, new) = figures.series, figures.values[at - 1 : at + 1].tolist()
    if power := power_of_ten(new / old) if old else 0:
        fact, reason = f"becomes about {_factor(power)}", "Its units seem to change there."
    else:
        fact = "jumps" if new > old else "drops"
        reason = f"That is {size:.0f} times its usual move, as if a new base or definition began."
    mends = [_splicing(figures, at)]
    if series.match_weeks:
        mends, reason = [], f"{reason} It spoils a year of changes on 52 weeks before. Import it all on one base."
    if figures.values.size - at <= _SETTLING:  # too soon to tell from a slip
        mends.insert(0, figures.leave_out(range(at, figures.values.size)))
    return Finding(
        series.id,
        "units" if power else "break",
        f"{series.name} {fact} {figures.when([at])}",
        f"It goes from {old:.12g} to {new:.12g}. {reason}",
        figures.period(at),
        tuple(mends),
        serious=bool(figures.is_recent(at) or size > GROSS or power),
    )


def _splicing(figures: Intramonthly, at: int) -> Mend:
    """A splice is between months, so the figures that would mix two bases within one are left out."""
    series, month = figures.series, int(figures.months[at])
    if series.gather == "end":  # a month's end lies between two weeks, or on one day
        months = {month_holding(int(figures.periods[at - 1]) + 1) if series.stride > 1 else month, month}
        return Mend.setting("Splice the break", series.id, "splice", *map(period_name, sorted(months)))
    mixing = np.flatnonzero(figures.months[:at] == month).tolist()
    mixing += [at] * (month_holding(int(figures.periods[at]) + 1 - series.stride) < month)
    edits = figures.leave_out(mixing).edits if mixing else ()
    return Mend("Splice the break", (*edits, Edit(series.id, "splice", period_name(month))))


def _is_spliced(figures: Intramonthly, at: int) -> bool:
    """Whether a new base is known to begin with the figure at this position."""
    between = range(int(figures.months[at - 1]), int(figures.months[at]) + 1)
    return any(period_name(month) in figures.series.splice for month in between)
