"""The groups into which a monitor's series fall, such as labour or housing."""

import re
from functools import lru_cache

from .definition import Definition, Series

OTHER = "other"
# For a series that names no block: the first whose words its id or label has.
_WORDS = {
    "surveys": r"confidence|sentiment|survey|climate|pmi",
    "finance": r"spread|yield|money|credit growth|loans?|(share|stock) prices?",
    "housing": r"hous(e|es|ing)|houst\w*|homes?|permits?|building|construction|dwellings?|baugewerbe",
    "labour": r"\w*employ\w*|jobs?|jobless|payrolls?|payems|unrate|claims\w*|[ic]csa|hours|labou?r|vacanc\w+|wages?",
    "trade": r"exports?|imports?|foreign|external|extra|(?<!retail )(?<!wholesale )(?<!and )trade(?! sales)",
    "spending": r"retail|sales|consum\w+|spending|income|cars?|vehicles?|registrations|cards?|invest\w+|touris\w+",
    "production": r"\w*gdp\w*|gnp|ip|indpro|industr\w+|production|output|manufactur\w+|orders?|inventories|services"
    r"|activity|ibc|electricity|energy|capacity|tolls?|freight|trucks?|steel|cement|mining",
}
USUAL = ("labour", "production", "spending", "housing", "trade", "surveys", "finance", OTHER)


def block_of(definition: Definition, series_id: str) -> str:
    """A series' key `block`; or else that of the figure it is an estimate of, or what its role and names suggest."""
    return _block(definition, definition[series_id])


def _block(definition: Definition, series: Series) -> str:
    if series.block:
        return series.block
    if series.estimate_of:
        return block_of(definition, series.estimate_of)
    return suggested_block(series, is_target=series.id == definition.target)


def suggested_block(series: Series, *, is_target: bool = False) -> str:
    """One of the `USUAL` blocks."""
    if series.role in ("soft", "financial"):
        return "surveys" if series.role == "soft" or _named_in(series.words) == "surveys" else "finance"
    return _named_in(series.words) or ("production" if is_target else OTHER)


@lru_cache(maxsize=4096)  # every mark of every chart asks
def _named_in(words: str) -> str | None:
    words = re.sub(r"\b(without|excluding|excl|ex|except) \w+", "", words)
    return next((block for block, pattern in _WORDS.items() if re.search(rf"\b({pattern})\b", words)), None)


def blocks(definition: Definition) -> dict[str, tuple[str, ...]]:
    """Each block's series: the usual blocks in their order, and then the user's own by name."""
    own = {series.id: _block(definition, series) for series in definition.series}
    names = sorted(set(own.values()), key=lambda name: (USUAL.index(name) if name in USUAL else len(USUAL), name))
    return {name: tuple(one for one, block in own.items() if block == name) for name in names}
