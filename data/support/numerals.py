"""Numbers as they are printed."""

import math
from collections.abc import Iterable


def number(value: float, decimals: int = 2, *, signed: bool = False) -> str:
    """`−1,234.50`, with a true minus sign, and a dash for NaN. `signed` puts a plus before a positive one."""
    if math.isnan(value):
        return "–"
    rounded = round(value, decimals) + 0.0
    return f"{rounded:{'+' if signed and rounded else ''},.{decimals}f}".replace("-", "−")


def decimals_for(value: float, among: Iterable[float] = ()) -> int:
    """The decimals that suit a figure's size and that of the figures it is shown `among`."""
    size = max([abs(value), *(min(abs(other), 10) for other in among if not math.isnan(other))])
    if 1e-9 < size < 0.1:  # it may be a series of fractions: keep two digits
        return 1 - math.floor(math.log10(size))
    return 0 if size >= 1000 else 1 if size >= 10 else 2


def figure(value: float, among: Iterable[float] = (), *, signed: bool = False) -> str:
    """A figure of unknown units, with `decimals_for` it."""
    return number(value, decimals_for(value, among), signed=signed)


def percent(probability: float) -> str:
    """A probability in whole percent, and never as a certainty: `under 1%`, `37%`, `over 99%`."""
    if math.isnan(probability):
        return "no probability"
    return "under 1%" if probability < 0.005 else "over 99%" if probability >= 0.995 else f"{probability:.0%}"
