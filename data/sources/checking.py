"""Trying sources with small requests, to see whether an adapter meets its live service. No monitor is changed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from greenshoots.data import health
from greenshoots.data.calendar.periods import parse_any_period
from greenshoots.data.monitor.definition import FORMAT, Definition, Series
from greenshoots.data.monitor.transforms import RATE_FORMS, Form
from greenshoots.data.monitor.vintage_file import Row
from greenshoots.data.support.errors import MonitorError

from .client import Client, NotPublishedError, Waiting
from .connection import new_session
from .downloading import Downloader, stopped
from .figures import Editions, Figure, Wanted, standing
from .linking import usable
from .replies import SavedReplies
from .secret import redact

_YEARS_EXAMINED = 10
# The findings that say a series is not in the form that its settings expect.
_OF_UNITS = (
    "units",
    "logs",
    "year_on_year",
    "annualised",
    "year_to_date",
    "seasonal",
    "moving_holiday",
    "transform",
    "missing_code",
)
_AROUND: dict[Form | None, int] = {"annual_index": 100, "period_index": 100}  # other rates lie around zero
_LARGEST_USUAL_RATE = 50  # percent

EVERY_ADAPTER = (
    Series(id="US production", source="alfred:INDPRO"),
    Series(id="German production", source="eurostat:sts_inpr_m?geo=DE&indic_bt=PRD&nace_r2=B-D&unit=I21&s_adj=SCA"),
    Series(id="Euro area GDP", frequency="quarterly", source="ecb:RTD/Q.S0.S.G_GDPM_TO_C.E"),
    Series(id="Belgian survey", source="nbb:DF_BUSSURVM/M.SYNC.BE.A999.S"),
    Series(id="Japanese GDP", frequency="quarterly", source="oecd:REVISIONS/JPN.Q.B1GQ_Q.XDC._T"),
    Series(id="Japanese production", source="oecd:KEI/JPN.M.PRVM.IX.BTE.Y._Z"),
    Series(id="German GDP", frequency="quarterly", source="bundesbank:BBKRT/Q.DE.Y.A.AG1.CA010.A.I"),
    Series(id="Brazilian GDP", frequency="quarterly", source="ibge:t/1621/v/584/c11255/90707"),
    Series(id="Brazilian activity", source="bcb:24364"),
    Series(id="Brazilian construction", source="ipea:GAC12_INDFBCFCCDESSAZ12"),
)


@dataclass(frozen=True)
class SourceCheck:
    """What one source answered: its newest figure and the number of vintages in the reply, or the error."""

    series: str
    source: str
    period: str | None = None
    value: float | None = None
    vintage: str | None = None  # the newest in the reply
    vintages: int = 0
    error: str | None = None
    doubts: tuple[str, ...] = ()  # about its units or its recency
    note: str | None = None


def check_sources(
    series: Sequence[Series] = EVERY_ADAPTER,
    *,
    thorough: bool = False,
    save: Path | None = None,
    waiting: Waiting | None = None,
) -> Iterator[SourceCheck]:
    """Ask each source of these series once for its last few figures.

    A `thorough` check asks for ten years as patiently as a refresh does, and has `doubts` about figures that are old
    or not in the form that their series expects. The replies are kept in `save`. For `waiting`, see `refresh`.
    """
    first_year = date.today().year - _YEARS_EXAMINED if thorough else None
    wants = [Wanted("", one, first_year=first_year, sample=True) for one in series if one.source]
    with new_session() as session:
        client = Client(session, waiting, trial=not thorough, saved=SavedReplies(save) if save else None)
        downloader = Downloader(client)
        for wanted in wants:
            downloader.expect(wanted)
        for wanted in wants:
            yield from _checks(downloader, wanted, thorough)


def _checks(downloader: Downloader, wanted: Wanted, thorough: bool) -> Iterator[SourceCheck]:
    series, history = wanted.series, dict[str, float]()
    for source in filter(None, (series.source, series.latest_source)):
        is_archive = bool(series.latest_source) and source == series.source
        try:
            check, figures = _summary(series.id, source, downloader.reply(source, wanted))
            if thorough:
                doubts = _misfits(series, figures) + ([] if is_archive else stopped(series, history | figures))
                check = replace(check, doubts=tuple(map(str, doubts)))
                if history and not doubts:
                    downloader.in_units_of(history, figures, wanted)
            history = figures
        except MonitorError as error:
            check = SourceCheck(series.id, source, error=redact(str(error)))
            # Either of two sources will do, if it is up to date.
            if thorough and isinstance(error, NotPublishedError):
                if is_archive:
                    check = replace(check, error=None, note="It has no recent edition, so the other source must serve.")
                elif history and not stopped(series, history):
                    check = replace(check, error=None, note="It has no figures, and the archive serves alone.")
        yield check


def _summary(series: str, source: str, reply: list[Figure] | Editions) -> tuple[SourceCheck, dict[str, float]]:
    if isinstance(reply, dict):
        days, figures = {day.isoformat() for day in reply}, reply[max(reply)]
    else:
        days, figures = {figure.vintage for figure in reply} - {""}, standing(reply)
    if not figures:
        raise MonitorError("The reply has no recent figure. Check the source in monitor.toml.")
    return SourceCheck(series, source, max(figures), figures[max(figures)], max(days, default=None), len(days)), figures


def _misfits(series: Series, figures: Mapping[str, float]) -> list[str]:
    """How the figures differ from the form that the series expects, as the health check would find in a monitor."""
    middle = sorted(figures.values())[len(figures) // 2]
    if series.given_as in RATE_FORMS and abs(middle - _AROUND.get(series.given_as, 0)) > _LARGEST_USUAL_RATE:
        return [f"Its figures lie around {middle:.4g}, which does not fit given_as = {series.given_as}."]
    if len(kept := usable(figures, series)) < len(figures):
        return [f"It has {len(figures) - len(kept)} figures of zero or less, so it may not be a level."]
    rows = [Row(series.id, parse_any_period(period)[0], date.today(), value, True) for period, value in figures.items()]
    # Unchecked, since a real monitor could not consist of one financial series.
    alone = Definition.model_construct(
        format=FORMAT, name=series.name, series=[series.model_copy(update={"estimate_of": None})]
    )
    return [f"{one.fact}." for one in health.findings_for(alone, rows) if one.kind in _OF_UNITS and not one.mended]
