"""What a series' numbers show. Each test rests on ranks or quantiles, so that one bad cell cannot decide it.

Arrays hold one figure per period, with NaN in the gaps.
"""

import re
from typing import Literal

import numpy as np

from greenshoots.data.support.arrays import Flags, Floats, Ints

FEWEST = 12  # figures from which to tell anything

_NINES = re.compile(r"-1|-?9{2,}(\.9+)?|-9(\.9+)?|-(8{3,}|7{3,}|6{3,})")
_MOST_DECIMALS = 6
_FAR_OUT = 3.5  # times the median move


def known(values: Floats) -> Floats:
    """The figures without their gaps."""
    return np.asarray(values[~np.isnan(values)])


def spread(values: Floats) -> float:
    """A robust deviation. The wider quantile serves coarsely rounded figures, most of which equal their median."""
    distances = np.abs(known(values) - np.median(known(values)))
    usual, wide = np.quantile(distances, [0.68, 0.9])
    return float(max(usual, wide / 1.645))


def ranks(values: Floats) -> Floats:
    """Each figure's place in order; equal figures share one, and gaps stay gaps."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.where(np.isnan(values), np.nan, (counts.cumsum() - counts / 2)[which])


def correlation(first: Floats, second: Floats) -> float:
    """The rank correlation over the periods that both have; 0 if there are too few to tell."""
    both = ~np.isnan(first + second)
    if both.sum() < FEWEST:
        return 0.0
    x, y = (ranks(values[both]) - both.sum() / 2 for values in (first, second))
    return float(x @ y / (np.sqrt((x @ x) * (y @ y)) or np.inf))


def persistence(values: Floats, lag: int = 1) -> float:
    """The rank correlation of each figure with the one `lag` periods before."""
    return correlation(values[lag:], values[:-lag])


def trends(values: Floats) -> bool:
    """Whether the figures mostly rise, or mostly fall, from first to last."""
    return abs(correlation(values, np.arange(float(values.size)))) > 0.8


def is_seasonal(changes: Floats, per_year: int) -> bool:
    """Whether the time of year explains much of the changes, and far more than chance would."""
    places = np.flatnonzero(~np.isnan(changes))
    ordered = ranks(changes)[places] - places.size / 2
    if places.size < 3 * per_year or not ordered.any():
        return False
    if per_year == 12 and _leaps_every_year(changes):  # ranks make little of one month, however far it leaps
        return True
    sums, counts = np.bincount(places % per_year, ordered), np.bincount(places % per_year)
    explained = float((sums**2 / np.maximum(counts, 1)).sum() / (ordered @ ordered))
    least_ratio = 6 if per_year == 12 else 9  # of the F test
    return explained > 0.3 and explained * (places.size - per_year) > least_ratio * (1 - explained) * (per_year - 1)


def by_year(values: Floats, per_year: int = 12) -> Floats:
    """A row for each year from the first figure on."""
    return np.append(values, np.full(-values.size % per_year, np.nan)).reshape(-1, per_year)


def far_out(changes: Floats) -> Floats:
    """1 for a change far above the usual ones, −1 for one far below, and otherwise 0. A third of them may be such."""
    distances = changes - np.median(known(changes))
    sizes = np.abs(known(distances))
    usual = max(np.median(sizes), sizes[sizes > 1e-9].min(initial=np.inf))  # most may be equal, if coarsely rounded
    return np.asarray(np.sign(distances) * (np.abs(distances) > _FAR_OUT * usual))


def _leaps_every_year(changes: Floats) -> bool:
    years = by_year(far_out(changes))
    counts = (~np.isnan(years)).sum(0)
    return bool((np.abs(np.nansum(years, 0)) >= np.maximum(0.85 * counts, 4)).any())


def is_level(values: Floats, per_year: int) -> bool:
    """Whether the figures are positive and large beside their own changes, as a rate of growth is not."""
    figures = known(values)
    if figures.size < 3:
        return bool((figures > 0).all())
    if (_steadied(figures) <= 0).any() or (figures <= 0).sum() > max(2, figures.size // 50):
        return False
    on_the_year = known(values[per_year:] - values[:-per_year])
    moves = [np.median(np.abs(changes)) for changes in (np.diff(figures), on_the_year) if changes.size]
    return bool(min(moves) < 0.2 * np.median(figures))


def _steadied(figures: Floats) -> Floats:
    """The median of each figure and its neighbours."""
    padded = np.concatenate([figures[2:3], figures, figures[-3:-2]])
    before, after = padded[:-2], padded[2:]
    return np.asarray(np.clip(figures, np.minimum(before, after), np.maximum(before, after)))


def is_all_nines(value: float) -> bool:
    """Whether a value looks like a code, such as -999."""
    return bool(_NINES.fullmatch(f"{value:.15g}"))


def missing_codes(values: Floats) -> tuple[float, ...]:
    """The values, such as 0 or -999, that stand for no figure: the series never comes near them."""
    figures = known(values)
    distinct = np.unique(figures).tolist()
    suspects = [value for value in distinct[:3] + distinct[-3:] if value == 0 or is_all_nines(value)]
    real = ~np.isin(figures, suspects)
    if not suspects or real.sum() < FEWEST:
        return ()
    rest, places = figures[real], np.flatnonzero(real)
    moves, steady = np.abs(np.diff(rest)), _steadied(rest)
    usual = float(np.median(moves[moves > 0])) if moves.any() else np.inf  # a policy rate mostly stands still
    large = max(2 * float(np.quantile(moves, 0.95)), 6 * usual)
    codes = []
    for value in sorted(set(suspects)):
        after = np.searchsorted(places, np.flatnonzero(figures == value))
        neighbours = rest[np.clip([after - 1, after], 0, rest.size - 1)]
        leap = float(np.median(np.abs(neighbours - value).min(0)))
        # A fall of 1 or 9.9 can be real, so in a series that does go negative it must lie far from all the rest.
        clear = max(steady.min() - value, value - steady.max())
        margin = 0 if value <= 0 < steady.min() or value <= -99 else 3 * np.ptp(steady)
        if (leap > large and clear > margin) or (leap > 5 * large and abs(value) > 900):
            codes.append(value)
    return tuple(codes)


def year_start(values: Floats, months: Ints, step: int) -> int | None:
    """The month, 1 to 12, in which the figures start again from nothing, if they are totals for the year to date."""
    filled = values > 0
    totals, months = values[filled], months[filled]
    if totals.size * step < 20 or totals.size < 0.9 * known(values).size:
        return None
    ratios = totals[1:] / totals[:-1]
    if not (ratios < 0.5).any():
        return None
    for first in range(1, 13, step):
        year, month = np.divmod(months - (first - 1), 12)
        restarts = np.diff(year) > 0
        if not restarts.any() or restarts.all():
            continue
        # Per month covered, a total is about as large at the year's start as at its end.
        evenness = np.median((ratios * (month[:-1] + 1) / (month[1:] + 1))[restarts])
        falls, rises = (ratios[restarts] < 0.5).mean(), (ratios[~restarts] > 1).mean()
        if falls > 0.6 and rises > 0.9 and 0.3 < evenness < 2.5:
            return first
    return None


def annual_rate_signs(values: Floats, per_year: int) -> Literal["none", "some", "clear"]:
    """How plainly each move is undone a year later, when the period that caused it drops out of the comparison.

    Rates on the year also share most of their periods with their neighbours, and none with the figure a year before.
    """
    changes = np.diff(values)
    pairs = known(changes[per_year:] + changes[:-per_year]).size
    if pairs < 2 * FEWEST or (half := persistence(values, per_year // 2)) < 0.1:
        return "none"
    near, undone = persistence(values), -persistence(changes, per_year)
    beside = -(persistence(changes, per_year - 1) + persistence(changes, per_year + 1)) / 2
    fading = half - persistence(values, per_year)
    least_near = max(0.6, half + 0.08) if per_year == 4 else max(0.15, half - 0.1)
    if undone < 2 / np.sqrt(pairs) or undone - beside < 0.1 or near < least_near:
        return "none"
    if undone > max(0.27, 2.8 / np.sqrt(pairs)) and (near > 0.4 or fading > 0.4):
        return "clear"
    return "some" if fading > 0.3 and half > 0.25 else "none"


def decimals(figures: Floats) -> int:
    """How many decimals nearly all the figures are rounded to, up to six."""
    for places in range(_MOST_DECIMALS):
        if (np.abs(figures - figures.round(places)) < 1e-9).mean() > 0.9:
            return places
    return _MOST_DECIMALS


def are_logs_of_round_numbers(figures: Floats, scale: float) -> bool:
    """Whether the figures, times `scale`, are exactly the natural logs of rounded ones: chance would not give that."""
    logs = np.unique(figures) * scale
    levels = np.exp(logs[(logs > 1) & (logs < 40)])
    error = levels * scale * 0.501 * 10.0 ** -decimals(figures)
    for unit in (1, 0.1, 0.01):
        telling = error < unit / 5
        # Levels that lie within a few units of each other could be round by their rounding alone.
        if telling.sum() >= 2 * FEWEST and np.ptp(levels[telling]) > 2 * FEWEST * unit:
            fits: Flags = np.abs(levels - (levels / unit).round() * unit) <= error
            if fits[telling].mean() > 0.9:
                return True
    return False


def look_like_logs(figures: Floats, step: int) -> bool:
    """Whether the figures are small, finely stated and too flat for a level, but would do for its log."""
    if figures.size < 2 * FEWEST:
        return False
    low, middle, high = np.quantile(figures, [0.05, 0.5, 0.95])
    if not 3 < low <= high < min(35, 1.6 * low) or decimals(figures) < 3:
        return False
    move = float(np.median(np.abs(np.diff(figures))))
    return move / middle < (0.0025 if step > 1 else 0.004) and 0.0004 < move < 0.06


def is_too_still_for_gdp(figures: Floats) -> bool:
    """Whether nine in ten quarterly moves are under 0.35%. No economy is so calm, but the log of any is."""
    if figures.size < 2 * FEWEST or np.median(figures) <= 0:
        return False
    return bool(np.quantile(np.abs(np.diff(figures)), 0.9) < 0.0035 * np.median(figures))
