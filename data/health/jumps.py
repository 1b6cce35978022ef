"""Moves too large to be the economy's: breaks in level or units, and figures that leap out and back.

A true crash is told from a fault in that it builds up, other series move with it, it fades, or it is the pandemic's.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.data.mends import power_of_ten, takes_ratios
from greenshoots.data.periods import parse_period, parse_stretch

from .evidence import FEWEST, known, spread
from .findings import Finding, in_words
from .subject import Subject

# In robust deviations.
_BREAK, _LARGE_BREAK, _OUTLIER, _UNUSUAL = 8, 5.5, 14, 3
_LARGE_PERCENT = 25
_BEYOND_THE_STIR = 3  # a move that others share, or that has been gathering pace, must be this many times theirs
_GROSS = 40
_LEAST_PERCENT = {"break": 4, "outlier": 12}  # strikes, storms and tax changes stay under these
_NEARBY_MONTHS, _SETTLING = 18, 6
_PANDEMIC = parse_stretch("2020-01..2020-09")[:2]


def surprises(subject: Subject) -> Floats:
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


def jumps(subject: Subject, sizes: Floats, others: Sequence[tuple[int, float]]) -> Iterator[Finding]:
    """`sizes` are the series' surprises, and `others` the other series' `stirs`."""
    done = -1
    for at in np.flatnonzero(np.abs(sizes) > _LARGE_BREAK).tolist():
        if at <= done:
            continue
        size = abs(sizes[at]) / _local_scale(subject, sizes, at)
        back = _way_back(subject, at)
        before = int(np.flatnonzero(~np.isnan(subject.path[:at]))[-1]) if not subject.is_rate else at
        lone_first = np.isnan(subject.path[:before]).all() and not subject.is_rate
        kind = "outlier" if back is not None or subject.is_rate or lone_first else "break"
        ratio = subject.restated[at] / subject.restated[before] if subject.restated[before] else 1.0
        power = power_of_ten(float(ratio)) if subject.series.published_transform != "none" or size > _GROSS else 0
        large = takes_ratios(subject.series) and abs(subject.moves[at]) > _LARGE_PERCENT
        limit = _OUTLIER if kind == "outlier" else _LARGE_BREAK if large else _BREAK
        limit = np.clip(_BEYOND_THE_STIR * _stir_around(subject, sizes, at, others), limit, 2 * limit)
        if size < limit or _could_be_real(subject, at, kind, power, size):
            continue
        if kind == "break":
            if _persists(subject, at, before):
                yield _break(subject, at, before, power, size)
        else:
            first, done = (before, at) if lone_first and back is None else (at, back or at)
            yield _outlier(subject, first, max(first, done - 1), at if first == before else before, size)


def _stir_around(subject: Subject, sizes: Floats, at: int, others: Sequence[tuple[int, float]]) -> float:
    """The largest unusual move of another series at that time, or of this one just before and the same way."""
    gathering = (sizes[max(at - 2, 0) : at] * np.sign(sizes[at])).tolist()
    shared = [size for month, size in others if abs(month - subject.months[at]) <= subject.series.step]
    return float(max((size for size in (*gathering, *shared) if size > _UNUSUAL), default=0))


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


def _could_be_real(subject: Subject, at: int, kind: str, power: int, size: float) -> bool:
    series, month, move = subject.series, int(subject.months[at]), float(subject.moves[at])
    first, last = _PANDEMIC
    echo = 12 if series.published_transform == "none" and not subject.is_rate else 0  # in rates on the year
    if first <= month <= last + echo + 3 * (series.step > 1):
        return abs(power) < 2 and not (subject.is_rate and abs(move) > 1000)
    if not series.coincident:  # markets do leap
        return not power
    if takes_ratios(series):
        return abs(move) < _LEAST_PERCENT[kind]
    return subject.is_rate and size < 1.5 * _OUTLIER


def _persists(subject: Subject, at: int, before: int) -> bool:
    """Whether the series stays where it leapt to, and had not just come from there."""
    move = subject.moves[at]
    after = np.nancumsum(subject.moves[at : at + _SETTLING] - np.median(known(subject.moves))) / move
    earlier = np.nansum(subject.moves[max(before - 2, 0) : at]) / move
    return bool(np.median(after) > 0.7 and after[-1] > 0.6 and earlier > -0.4)


def _break(subject: Subject, at: int, before: int, power: int, size: float) -> Finding:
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
        serious=subject.is_recent(at) or size > _GROSS,
    )


def _outlier(subject: Subject, first: int, last: int, beside: int, size: float) -> Finding:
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
        serious=subject.is_recent(last) or size > _GROSS,
    )


def stirs(subject: Subject, sizes: Floats) -> list[tuple[int, float]]:
    """The months in which the series moved unusually, and how far; less moves so gross that they are in doubt."""
    unusual = (np.abs(sizes) > _UNUSUAL) & (np.abs(sizes) < _GROSS)
    return list(zip(subject.months[unusual].tolist(), np.abs(sizes[unusual]).tolist(), strict=True))
