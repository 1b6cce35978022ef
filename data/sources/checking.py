"""Trying sources with one small request each, to see whether an adapter meets its live service. Nothing is stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from greenshoots.data.monitor.definition import Series
from greenshoots.data.support.errors import MonitorError

from .client import Client
from .connection import new_session
from .downloading import Downloader
from .figures import Editions, Figure, Wanted, standing
from .secret import redact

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


def check_sources(series: Sequence[Series] = EVERY_ADAPTER) -> Iterator[SourceCheck]:
    """Ask each source of these series once for its last few figures."""
    wants = [Wanted("", one, sample=True) for one in series if one.source]
    with new_session() as session:
        downloader = Downloader(Client(session, trial=True))
        for wanted in wants:
            downloader.expect(wanted)
        for wanted in wants:
            for source in filter(None, (wanted.series.source, wanted.series.latest_source)):
                try:
                    yield _summary(wanted.series.id, source, downloader.reply(source, wanted))
                except MonitorError as error:
                    yield SourceCheck(wanted.series.id, source, error=redact(str(error)))


def _summary(series: str, source: str, reply: list[Figure] | Editions) -> SourceCheck:
    if isinstance(reply, dict):
        days, figures = {day.isoformat() for day in reply}, reply[max(reply)]
    else:
        days, figures = {figure.vintage for figure in reply} - {""}, standing(reply)
    if not figures:
        raise MonitorError("The reply has no recent figure. Check the source in monitor.toml.")
    return SourceCheck(series, source, max(figures), figures[max(figures)], max(days, default=None), len(days))
