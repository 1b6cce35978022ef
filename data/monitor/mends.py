"""A series' mends: how figures that are given in another form, broken or seasonal become what the model reads.

All work on one vintage's column, with a row per month from `start`. A new figure never changes how an earlier one is
mended, except while the first years of a seasonal series are still coming in. So a release is news, not a revision.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from greenshoots.data.calendar.periods import parse_period
from greenshoots.data.support.arrays import Floats

from .blur import blur
from .definition import Series
from .holiday_effects import OPENING_YEARS, without_holidays
from .panel import Panel, Span, spread
from .readings import Readings
from .transforms import LOG_FORMS, RATE_FORMS, TAKES_LOGS, apply_transform, months_back

_FEWEST_YEARS, _SEASONAL_YEARS = 3, 10
_NEAR_A_POWER = 0.15  # in powers of ten


def transformed(published: Floats, start: int, series: Series) -> tuple[Floats, dict[int, Span]]:
    """What a model reads of a published column: each period's own figure, and the changes across gaps."""
    values = (
        mended(published, start, series)
        if series.reshaped
        else apply_transform(published, series.transform, series.frequency)
    )
    return values, spans_in(published, start, series)


def by_month(readings: Readings) -> Panel:
    """What a model reads of a weekly or daily series. An unfinished month is set against whole ones, as a span."""
    series = readings.series
    source = readings.on_the_year if series.match_weeks else readings
    if source is None:
        return Panel((series.id,), readings.months.start, np.empty((0, 1)))
    start, levels, share = source.months
    values, spans = transformed(levels.copy(), start, source.series)
    last = start + len(values) - 1
    if share < 1 and (last in spans or not np.isnan(values[-1])):
        so_far, values[-1] = spans.get(last, Span(float(values[-1]), 1)), np.nan
        spans[last] = so_far._replace(share=share, blur=blur(source, values) if series.coincident else 0.0)
    return Panel((series.id,), start, values[:, None], {(series.id, month): span for month, span in spans.items()})


def mended(published: Floats, start: int, series: Series) -> Floats:
    """The published column after the series' mends and its transform."""
    if series.is_adjusted:
        values, shared = _adjusted_throughout(published, start, series)
        return np.where(np.isnan(values), np.nan, shared)
    values = restated(published, start, series)
    if series.given_as not in RATE_FORMS:
        values = apply_transform(values, series.transform, series.frequency)
        if series.transform in ("growth", "difference"):
            values[splice_rows(start, len(values), series)] = np.nan  # nobody knows the change across a break
    return values


def _adjusted_throughout(published: Floats, start: int, series: Series) -> tuple[Floats, Floats]:
    """The column before adjusting; and after it, with each span shared among its periods.

    Spans must count towards the seasons. If two months come as one, the leap into them offsets the fall after.
    """
    values, spans = transformed(published, start, series.unadjusted)
    return values, adjusted(spread(values, start, spans, series.step), start, series)


def adjusted(values: Floats, start: int, series: Series) -> Floats:
    """A transformed column without the moving holidays and the seasons for which the series is adjusted."""
    if series.moving_holidays:
        first, step, values = -(start + 1) % series.step, series.step, values.copy()
        lag = months_back(series.transform, series.frequency) or lag_as_published(series)
        values[first::step] = without_holidays(values[first::step], start + first, step, lag, series.moving_holidays)
    return without_seasons(values, series.step) if series.adjust_seasons else values


def lag_as_published(series: Series) -> int:
    """How many months back the restated figures themselves look: none for a level, one period for a change."""
    if series.given_as in RATE_FORMS:
        return months_back(series.transform, series.frequency)
    return series.step if (series.transform, series.role) == ("none", "hard") else 0


def spans_in(published: Floats, start: int, series: Series) -> dict[int, Span]:
    """The changes across the column's gaps, mended like the others, by the month in which each ends."""
    if not series.is_change:
        return {}
    levels = restated(published, start, series) if series.reshaped else published
    known = np.flatnonzero(~np.isnan(levels))
    if not known.size or known[-1] - known[0] == (known.size - 1) * series.step:
        return {}
    gaps, breaks = np.flatnonzero(np.diff(known) > series.step), splice_rows(start, len(levels), series)
    changes = np.diff(100 * np.log(levels[known]) if takes_ratios(series) else levels[known])[gaps]
    spans = {
        start + after: Span(change, after - before)
        for before, after, change in zip(known[gaps].tolist(), known[gaps + 1].tolist(), changes.tolist(), strict=True)
        if not any(before < row <= after for row in breaks)
    }
    if not series.is_adjusted:
        return spans
    shared = _adjusted_throughout(published, start, series)[1]
    sums = {
        month: float(shared[month - start : month - start - span.months : -series.step].sum())
        for month, span in spans.items()
    }
    return {month: Span(total, spans[month].months) for month, total in sums.items() if not np.isnan(total)}


def restated(published: Floats, start: int, series: Series) -> Floats:
    """Each period's own level, or its rate in percent, on one base throughout."""
    with np.errstate(all="ignore"):
        values = _in_usual_form(published, start, series)
    values = np.where(np.isfinite(values), values, np.nan)
    if takes_ratios(series):
        values[values <= 0] = np.nan  # a year-to-date total can fall
    for row in splice_rows(start, len(values), series):
        _link(values, row, series)
    return values


def takes_ratios(series: Series) -> bool:
    """Whether the restated figures are a positive level, whose moves are proportions."""
    return series.transform in TAKES_LOGS and series.given_as not in RATE_FORMS


def splice_rows(start: int, length: int, series: Series) -> list[int]:
    """The rows at which a new base begins, in order."""
    return sorted(row for period in series.splice if 0 < (row := parse_period(period)[0] - start) < length)


def power_of_ten(ratio: float) -> int:
    """The power of ten that `ratio` is near to, as after a change of units; 0 if there is none."""
    exponent = float(np.log10(ratio)) if 0 < ratio < np.inf else 0.0
    return round(exponent) if abs(exponent - round(exponent)) < _NEAR_A_POWER else 0


def _in_usual_form(published: Floats, start: int, series: Series) -> Floats:
    match series.given_as:
        case form if form in LOG_FORMS:
            return np.exp(published * LOG_FORMS[form])
        case "year_to_date":
            return _each_period(published, start, series)
        case "annualised_rate":
            return np.asarray(100 * (np.power(1 + published / 100, series.step / 12) - 1))
        case "annual_index" | "period_index":
            return published - 100
        case "fraction":
            return 100 * published
    return published


def _each_period(totals: Floats, start: int, series: Series) -> Floats:
    """After a gap, such as China's missing January, a period gets the average since the total before."""
    rows = np.flatnonzero(~np.isnan(totals))
    year, month = np.divmod(start + rows - (series.year_starts - 1), 12)
    follows = np.diff(year, prepend=year[:1] - 1) == 0
    amounts = np.where(follows, np.diff(totals[rows], prepend=0.0), totals[rows])
    months = np.where(follows, np.diff(month, prepend=0), month + 1)
    if rows.size and months[0] > max(
        series.step, 2
    ):  # a series that begins late in a year may not count from its start
        amounts[0] = np.nan
    values = np.full_like(totals, np.nan)
    values[rows] = amounts * series.step / months
    return values


def _link(values: Floats, row: int, series: Series) -> None:
    """Put the figures from `row` on the base of those before, in place."""
    known = np.flatnonzero(~np.isnan(values))
    position = int(np.searchsorted(known, row))
    if not 0 < position < known.size:
        return
    before, after = known[position - 1], known[position]
    ratio = values[after] / values[before] if values[before] else np.nan
    if takes_ratios(series):
        # The same move a year earlier stands in for the unknown one, which keeps the seasons in step.
        usual = values[after - 12] / values[before - 12] if before >= 12 and after - before <= 12 else np.nan
        values[after:] *= np.nan_to_num(usual, nan=1.0) / ratio
    elif (values[known[:position]] > 0).all() and (power := power_of_ten(ratio)):
        values[after:] /= 10.0**power
    else:
        values[after:] -= values[after] - values[before]


def without_seasons(values: Floats, step: int) -> Floats:
    """Take from each figure what is usual for its time of year: the midmean over the ten years before.

    The first five years share one pattern, drawn from themselves. With under three years there is no answer.
    """
    known = np.flatnonzero(~np.isnan(values))
    rest = np.full_like(values, np.nan)
    if not known.size:
        return rest
    own, per_year = values[known[0] :: step], 12 // step
    years = np.append(own, np.full(-own.size % per_year, np.nan)).reshape(-1, per_year)
    deviations = years - _row_means(years)
    padded = np.vstack([np.full((_SEASONAL_YEARS, per_year), np.nan), deviations])
    ends = np.minimum(np.maximum(np.arange(len(years)), OPENING_YEARS), len(years))
    pattern = _midmeans(sliding_window_view(padded, _SEASONAL_YEARS, axis=0)[ends])
    rest[known[0] :: step] = (years - pattern + _row_means(pattern)).ravel()[: own.size]
    return rest


def _row_means(table: Floats) -> Floats:
    return np.asarray(np.nansum(table, 1) / np.maximum((~np.isnan(table)).sum(1), 1))[:, None]


def _midmeans(samples: Floats) -> Floats:
    """Along the last axis, the mean without the highest and lowest quarter, so that a crash leaves no echo."""
    counts = (~np.isnan(samples)).sum(-1, keepdims=True)
    cut, rank = (counts + 1) // 4, np.arange(samples.shape[-1])
    middle = (rank >= cut) & (rank < counts - cut)
    means = np.where(middle, np.sort(samples), 0).sum(-1) / np.maximum(middle.sum(-1), 1)
    return np.where(counts[..., 0] >= _FEWEST_YEARS, means, np.nan)
