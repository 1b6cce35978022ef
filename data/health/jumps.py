"""Moves too large to be the economy's: breaks in level or units, and figures that leap out and back.

A true crash is told from a fault in that it builds up, other series move with it, it fades, or it is the pandemic's.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from greenshoots.data.calendar.periods import parse_period, parse_stretch
from greenshoots.data.monitor.mends import power_of_ten, takes_ratios
from greenshoots.data.support.arrays import Floats

from .evidence import FEWEST, known, spread
from .findings import Finding, in_words
from .subject import Subject

# In robust deviations.
_BREAK, _LARGE_BREAK, OUTLIER, _UNUSUAL = 8, 5.5, 14, 3
_LARGE_PERCENT = 25
_BEYOND_THE_STIR = 3  # a move that others share, or that has been gathering pace, must be this many times theirs
GROSS = 40
_LEAST_BREAK_PERCENT, _LEAST_OUTLIER_PERCENT = 4, 12  # strikes, storms and tax changes stay under these
_NEARBY_MONTHS, _SETTLING = 18, 6
PANDEMIC = parse_stretch("2020-01..2020-09")[:2]


def _surprises(subject: Subject) -> Floats:
    """Each move in robust deviations from the usual one; 0 where there is none."""
    moves = subject.moves
    if known(moves).size < FEWEST:
        return np.zeros(moves.size)
    finest = np.abs(known(moves))
    scale = max(spread(moves), float(finest[finest > 1e-9].min(initial=np.inf)) / 2)
    filled = np.flatnonzero(~np.isnan(subject.path))
    spans = np.ones(moves.size)
    if not subject.is_rate:
        spans[filled[1:]] = np.diff(filled)
    sizes = np.nan_to_num((moves - np.median(known(moves))) / (scale * spans))
    sizes[np.isin(subject.months, [parse_period(period)[0] for period in subject.series.splice])] = 0
    return np.asarray(sizes)


class _Leap(NamedTuple):
    at: int  # the position of the figure that leaps
    before: int  # that of the figure it leaps from
    back: int | None  # that of the figure with which it returns, if it does
    is_break: bool
    size: float  # in robust deviations of its time
    power: int  # of ten, if that is about how far it leaps


def jumps(subjects: Sequence[Subject]) -> Iterator[Finding]:
    """The breaks and outliers of each series, judged beside the others."""
    surprises = {one: _surprises(one) for one in subjects}
    for subject, sizes in surprises.items():
        yield from _jumps_of(subject, sizes, {one: theirs for one, theirs in surprises.items() if one is not subject})


def _jumps_of(subject: Subject, sizes: Floats, others: Mapping[Subject, Floats]) -> Iterator[Finding]:
    their_months = np.concatenate([np.zeros(0), *(one.months for one in others)])
    their_sizes, done = np.abs(np.concatenate([np.zeros(0), *others.values()])), -1
    for at in np.flatnonzero(np.abs(sizes) > _LARGE_BREAK).tolist():
        # Weeks and days are judged singly. Here it is only their monthly history, and how they join it.
        if at <= done or (subject.readings and not _joins_history(subject, at)):
            continue
        leap, month, step = _leap(subject, sizes, at), int(subject.months[at]), subject.series.step
        shared = their_sizes[np.abs(their_months - month) <= step].tolist()
        if not _stands_out(subject, leap, sizes, shared) or _could_be_real(subject, leap, shared):
            continue
        if not leap.is_break:
            done = leap.back or at
            yield _outlier(subject, leap)
        elif _persists(subject, leap):
            yield _break(subject, leap)


def _joins_history(subject: Subject, at: int) -> bool:
    return bool(subject.months[0] < subject.gathered_from and subject.months[at] <= subject.gathered_from + 1)


def _leap(subject: Subject, sizes: Floats, at: int) -> _Leap:
    size, back = abs(sizes[at]) / _local_scale(subject, sizes, at), _way_back(subject, at)
    if subject.is_rate:
        return _Leap(at, at, None, False, size, 0)
    earlier = np.flatnonzero(~np.isnan(subject.path[:at]))
    old, new = subject.restated[earlier[-1]], subject.restated[at]
    has_units = subject.series.published_transform != "none" or size > GROSS
    power = power_of_ten(float(new / old)) if old and has_units else 0
    return _Leap(at, int(earlier[-1]), back, back is None and earlier.size > 1, size, power)


def _stands_out(subject: Subject, leap: _Leap, sizes: Floats, shared: Sequence[float]) -> bool:
    """It takes more if the move had been gathering pace or others share it, unless theirs are in doubt themselves."""
    large = takes_ratios(subject.series) and abs(subject.moves[leap.at]) > _LARGE_PERCENT
    limit = OUTLIER if not leap.is_break else _LARGE_BREAK if large else _BREAK
    gathering = sizes[max(leap.at - 2, 0) : leap.at] * np.sign(sizes[leap.at])
    stir = max((size for size in (*gathering, *shared) if _UNUSUAL < size < GROSS), default=0)
    return bool(leap.size > np.clip(_BEYOND_THE_STIR * stir, limit, 2 * limit))


def _local_scale(subject: Subject, sizes: Floats, at: int) -> float:
    """How much more the series moves in these years than in general."""
    reach = max(_NEARBY_MONTHS // subject.series.step, FEWEST)
    around = np.r_[max(at - reach, 0) : at, at + 2 : min(at + reach, sizes.size)]
    return max(1.0, float(np.quantile(np.abs(sizes[around]), 0.85)) / 1.44) if around.size else 1.0


def _way_back(subject: Subject, at: int) -> int | None:
    """The position at which one move undoes the leap, within a year."""
    if subject.is_rate:
        return None
    later = subject.moves[at + 1 : at + 1 + subject.per_year]
    leap = subject.moves[at]
    undoes = (np.abs(later + leap) < 0.3 * abs(leap)) & (np.abs(np.nancumsum(later) + leap) < 0.5 * abs(leap))
    return at + 1 + int(undoes.argmax()) if undoes.any() else None


def _could_be_real(subject: Subject, leap: _Leap, shared: Sequence[float]) -> bool:
    series, move = subject.series, abs(float(subject.moves[leap.at]))
    first, last = PANDEMIC
    echo = 12 if series.published_transform == "none" and not subject.is_rate else 0  # in rates on the year
    if first <= subject.months[leap.at] <= last + echo and not _fault_in_the_pandemic(subject, leap, shared):
        return True
    if not series.coincident:  # markets do leap
        return not leap.power
    if takes_ratios(series):
        least = _LEAST_BREAK_PERCENT if leap.is_break else _LEAST_OUTLIER_PERCENT
        return move < (least / 2 if leap.size > GROSS / 3 and leap.is_break else least)
    return subject.is_rate and leap.size < 1.5 * OUTLIER


def _fault_in_the_pandemic(subject: Subject, leap: _Leap, shared: Sequence[float]) -> bool:
    """Lockdowns did divide series by ten. They did not multiply them for one period, or spare all the others."""
    if abs(leap.power) > 1 or (leap.power > 0 and leap.back == leap.at + 1):
        return True
    if subject.is_rate:
        return bool(abs(subject.moves[leap.at]) > 1000)
    if not shared or max(shared) > _UNUSUAL:
        return False
    return bool(leap.power) or (leap.is_break and subject.months[-1] - subject.months[leap.at] >= 12)


def _persists(subject: Subject, leap: _Leap) -> bool:
    """Whether the series stays where it leapt to, and had not just come from there."""
    moves, at = subject.moves, leap.at
    if np.nansum(moves[max(leap.before - 2, 0) : at]) / moves[at] <= -0.4:
        return False
    # A recession that was under way goes on after a break, and must not pass for its fading.
    for drift in (known(moves), known(moves[max(at - _SETTLING, 0) : at])):
        after = np.nancumsum(moves[at : at + _SETTLING] - (np.median(drift) if drift.size else 0)) / moves[at]
        if np.median(after) > 0.7 and after[-1] > 0.6:
            return True
    return False


def _break(subject: Subject, leap: _Leap) -> Finding:
    at, before, _, _, size, power = leap
    series, period = subject.series, subject.period(at)
    old, new = subject.restated[before], subject.restated[at]
    mends = [subject.mend("Splice the break", "splice", period)]
    if power:
        factor = f"{10 ** abs(power):,} times {'larger' if power > 0 else 'smaller'}"
        fact, reason = f"{series.name} is about {factor} from {period}", "Its units seem to change there."
    else:
        amount = f"{abs(new / old - 1):,.0%}" if takes_ratios(series) else f"by {abs(new - old):.3g}"
        fact = f"{series.name} {'jumps' if subject.moves[at] > 0 else 'drops'} {amount} in {period}"
        reason = f"That is {size:.0f} times its usual move, as if a new base or definition began."
    if at == subject.months.size - 1:
        mends.insert(0, subject.leave_out(period))
        reason += " It is the latest figure, so it may also be a slip."
    return Finding(
        series.id,
        "units" if power else "break",
        fact,
        f"It goes from {old:.6g} to {new:.6g}. {reason}",
        period,
        tuple(mends),
        serious=subject.is_recent(at) or size > GROSS,
    )


def _outlier(subject: Subject, leap: _Leap) -> Finding:
    # With no way back and no past, it is the series' first figure that is astray.
    first, beside = (leap.at, leap.before) if leap.back else (leap.before, leap.at)
    last, size = leap.back - 1 if leap.back else first, leap.size
    series, (stretch,) = subject.series, subject.periods(np.arange(first, last + 1))
    verb = "has a stray figure of" if first == last else "strays to"
    usual = np.median(known(subject.published)) if subject.is_rate else subject.published[beside]
    return Finding(
        series.id,
        "outlier",
        f"{series.name} {verb} {subject.published[first]:.6g} in {in_words([stretch])}",
        f"Beside {usual:.6g}, that is {size:.0f} times its usual move, so it is most likely a slip.",
        stretch,
        (subject.leave_out(stretch),),
        serious=subject.is_recent(last) or size > GROSS,
    )
