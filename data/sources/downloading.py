"""From a series' `source` and `latest_source` to figures that can be imported."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date

from greenshoots.data.calendar.periods import is_day, month_holding, parse_any_period, period_name
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.vintage_file import Row
from greenshoots.data.store.guards import stride_of
from greenshoots.data.store.overdue import is_long_overdue
from greenshoots.data.support.errors import MonitorError, suggest
from greenshoots.data.support.messages import Message, aside

from . import alfred, brazil, bundesbank, ecb, eurostat, nbb
from .client import Client, NotPublishedError
from .figures import Editions, Figure, Wanted, not_published, standing
from .linking import agree, are_the_same, as_dated, from_editions, newer_figures, past_the_archive
from .oecd import Oecd, exchange_rate
from .secret import api_key

_KEYLESS = Message(
    "Without FRED_API_KEY, true vintages begin a year back, and earlier days stay pseudo real time. "
    "For more, set a key, which is free",
    aside(", or add --since DAY"),
    ".",
)


class OtherUnitsError(MonitorError):
    """A series' latest source cannot be joined to its history."""


@dataclass
class Download:
    """One series' new figures, and what there is to say about them."""

    figures: list[Figure] = field(default_factory=list)
    error: str | None = None  # there may be figures all the same
    lacking: list[str] = field(default_factory=list)  # those of its sources that the publisher does not have
    dated_through: str | None = None  # the last period for which its source gives days of publication
    kept: set[Row] = field(default_factory=set)  # pseudo rows that these figures must not replace
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def wanted_series(
    definition: Definition, rows: Mapping[str, Sequence[Row]], since: date | None = None
) -> Iterator[Wanted]:
    """Each series that names a source, with what its monitor has of it. `Downloader` fills in the code."""
    first_year = int(definition.start[:4]) - 1 if definition.start else None
    last_update = max((row.vintage for own in rows.values() for row in own if row.dated), default=None)
    for series in definition.series:
        if series.source:
            yield Wanted("", series, rows.get(series.id, ()), first_year, last_update, since)


class Downloader:
    """Every adapter, for one refresh."""

    def __init__(self, client: Client) -> None:
        self._client, self._oecd = client, Oecd()
        self._adapters: dict[str, Callable[[Client, Wanted], list[Figure] | Editions]] = {
            "alfred": alfred.download,
            "fred": alfred.download,
            "eurostat": eurostat.download,
            "ecb": ecb.download,
            "nbb": nbb.download,
            "oecd": self._oecd.download,
            "bundesbank": bundesbank.download,
            "ibge": brazil.from_ibge,
            "bcb": brazil.from_central_bank,
            "ipea": brazil.from_ipea,
        }

    def expect(self, wanted: Wanted) -> None:
        """Announce a series that will be downloaded, so that requests can be joined."""
        series = wanted.series
        rate, _ = exchange_rate(series.source or "", series.latest_source or "") or (None, 0)
        for source, one in ((series.source, wanted), (series.latest_source, _recent(wanted)), (rate, _recent(wanted))):
            if source and source.startswith("oecd:"):
                with suppress(MonitorError):  # reported when its turn comes
                    self._oecd.expect(replace(one, code=source.removeprefix("oecd:")))

    def reply(self, source: str, wanted: Wanted) -> list[Figure] | Editions:
        """What one source has."""
        publisher, _, code = source.partition(":")
        if publisher not in self._adapters:
            raise MonitorError(f"There is no publisher '{publisher[:40]}'. {suggest(publisher, self._adapters)}")
        reply = self._adapters[publisher](self._client, replace(wanted, code=code))
        periods = [max(one) for one in reply.values()] if isinstance(reply, dict) else [one.period for one in reply]
        if periods:
            _check_frequency(max(periods), wanted)
        return reply

    def download(self, wanted: Wanted) -> Download:
        """The series from its source, continued from its latest source. A failure is reported, not raised."""
        download = Download()
        try:
            self._fill(download, wanted)
        except MonitorError as error:
            download.error = str(error)
        else:
            download.warnings += stopped(wanted.series, _standing_with(wanted, download.figures))
        return download

    def _fill(self, download: Download, wanted: Wanted) -> None:
        series, source = wanted.series, wanted.series.source or ""
        try:
            reply = self.reply(source, wanted)
        except NotPublishedError:
            download.lacking.append(source)
            if not series.latest_source:
                raise
            reply = []
        if isinstance(reply, dict):
            if series.latest_source:
                download.kept = past_the_archive(wanted.rows, reply)
                wanted = replace(wanted, rows=as_dated(wanted.rows, download.kept))
            download.figures, reach = from_editions(reply, wanted), max(reply[max(reply)]) if reply else None
        else:
            reach = max(standing(reply), default=None)
            if reply and reach is None:
                raise not_published("its publisher")
            if reach and not series.latest_source:
                _check_reach(reach, wanted)
            download.figures = reply
        download.dated_through = reach if any(figure.vintage for figure in download.figures) else None
        if source.startswith(("alfred:", "fred:")) and not (api_key() or wanted.since or wanted.last_dated):
            download.notes.append(_KEYLESS)
        if series.latest_source:
            self._continue(download, wanted, series.latest_source, reach)

    def _continue(self, download: Download, wanted: Wanted, source: str, reach: str | None) -> None:
        series, stands = wanted.series, _standing_with(wanted, download.figures)
        try:
            reply = self.reply(source, _recent(wanted))
        except NotPublishedError:
            download.lacking.append(source)
            if len(download.lacking) == 2:
                raise
            download.notes.append(Message(series, f" comes from its archive alone, as {source} has no figures."))
            return
        latest = standing(from_editions(reply, wanted) if isinstance(reply, dict) else reply)
        if download.lacking:
            download.notes.append(Message(series, f" comes from {source} alone, as {series.source} has no figures."))
        if not stands:
            download.figures = [Figure(period, "", value) for period, value in latest.items()]
            return
        try:
            if reach or not are_the_same(stands, latest):  # or else no archive ever gave the history
                latest = self.in_units_of(stands, latest, wanted)
        except OtherUnitsError as error:
            download.warnings.append(str(error))
            return
        if (newer := newer_figures(stands, reach, latest, series)) is None:
            download.warnings.append(
                Message(series, f" has no period in common with {source}, so it is not continued.")
            )
        else:
            restated = {figure[:2] for figure in newer}
            download.figures = [figure for figure in download.figures if figure[:2] not in restated] + newer

    def in_units_of(self, history: Mapping[str, float], latest: dict[str, float], wanted: Wanted) -> dict[str, float]:
        """The figures of a series' latest source, such that only their base may differ from its `history`.

        Linking takes out a constant factor, but would leave every move of an exchange rate to be read as growth.
        """
        series = wanted.series
        refusal = Message(series, f" is not continued from {series.latest_source}, which ")
        if conversion := exchange_rate(series.source or "", series.latest_source or ""):
            source, power = conversion
            try:
                reply = self.reply(source, _recent(wanted))
            except NotPublishedError:
                raise OtherUnitsError(refusal, f"is in another currency, as {source} has no exchange rate.") from None
            rates = standing(reply) if isinstance(reply, list) else {}
            latest = {period: v * rates[period] ** power for period, v in latest.items() if rates.get(period, 0) > 0}
        if not agree(history, latest, series):
            raise OtherUnitsError(
                refusal, "moves so differently that it seems to be in other units. Check latest_source in monitor.toml."
            )
        return latest


def _check_frequency(period: str, wanted: Wanted) -> None:
    """A monthly source may go on with a series' monthly history, but only until its weeks or days begin."""
    series, (number, frequency) = wanted.series, parse_any_period(period)
    has_days = series.intramonthly and any(is_day(row.period) for row in wanted.rows)
    if not series.has_periods(frequency) or (has_days and not is_day(number)):
        raise MonitorError(
            f"The source is {frequency}, but ", series, f" is {series.frequency}. Correct one of them in monitor.toml."
        )


def _recent(wanted: Wanted) -> Wanted:
    """As far back as a latest source has to go, to overlap with the figures held."""
    if not wanted.rows:
        return wanted
    return replace(wanted, first_year=1970 + month_holding(max(row.period for row in wanted.rows)) // 12 - 2)


def _standing_with(wanted: Wanted, figures: Sequence[Figure] = ()) -> dict[str, float]:
    """The latest value of each period, once the monitor has these figures too."""
    latest = {row.period: row for row in sorted(wanted.rows, key=lambda row: (row.dated, row.vintage))}
    held = [
        Figure(period_name(row.period, wanted.series.frequency), row.vintage.isoformat() * row.dated, row.value)
        for row in latest.values()
    ]
    # Undated figures are today's, unless they only stand in for dated ones.
    dated = [one for one in figures if one.vintage] or [
        one._replace(vintage=date.today().isoformat()) for one in figures
    ]
    return standing(held + dated)


def _check_reach(reach: str, wanted: Wanted) -> None:
    published = replace(wanted, rows=[row for row in wanted.rows if row.vintage <= date.today()])
    if reach < (held := max(_standing_with(published), default=reach)):
        raise MonitorError(
            f"The reply ends at {reach}, before the monitor's {held}, "
            "so it is cut off or the series has stopped. Try again later, or check the source."
        )


def stopped(series: Series, stands: Mapping[str, float]) -> list[str]:
    """A warning if the next figure is long overdue, unless the monitor lets that stand."""
    if not stands:
        return []
    last = max(stands)
    period = parse_any_period(last)[0]
    if f"stopped {last}" in series.accepted or not is_long_overdue(
        series, period + stride_of(series, [period]), date.today()
    ):
        return []
    return [Message(series, f" has stopped at {last}. Its code, area or base year may have changed: check its source.")]
