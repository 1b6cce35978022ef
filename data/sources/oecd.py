"""The OECD's SDMX service: monthly editions in its revisions database, and current figures in its other flows.

It allows 60 downloads an hour, so series that will be wanted are announced first, and asked for together.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from operator import itemgetter

from greenshoots.data.calendar.periods import last_day, month_of, parse_period, period_name
from greenshoots.data.support.errors import MonitorError

from .client import Client, NotPublishedError, Publisher
from .figures import Editions, Figure, Wanted, checked, csv_lines, not_published, number, sdmx_period

_COMMON = ("REF_AREA", "FREQ", "MEASURE", "UNIT_MEASURE", "ACTIVITY")
_KEI = (*_COMMON, "ADJUSTMENT", "TRANSFORMATION")
_STES = (*_KEI, "TIME_HORIZ", "METHODOLOGY")
_REVISIONS = "REVISIONS"
_FLOWS = {
    _REVISIONS: ("DSD_STES_REVISIONS@DF_STES_REVISIONS,4.0", _COMMON),
    "KEI": ("DSD_KEI@DF_KEI,4.0", _KEI),
    # Their versions move, and an empty one means the latest.
    "INDSERV": ("DSD_STES@DF_INDSERV,", _STES),
    "FINMARK": ("DSD_STES@DF_FINMARK,", _STES),
    "CLI": ("DSD_STES@DF_CLI,", _STES),
}
_FIRST_EDITION = parse_period("1999-02")[0]
_FIRST_YEAR = 1955
_MOST_EDITIONS_NAMED = 12
_LONGEST_KEY = 250  # characters: its kind of web server refuses a longer part of a path
_MOST_ROWS = 600_000  # by estimate, in one reply: some 80 MB


def _judge(status: int, text: str) -> None:
    if status == 404 and re.search(r"No ?(Records|Results) ?Found", text[:200], re.IGNORECASE):
        raise not_published("the OECD")


OECD = Publisher(
    "the OECD",
    "GREENSHOOTS_OECD_URL",
    "https://sdmx.oecd.org/public/rest",
    timeout=300,
    limits=((60, 3600), (10, 60)),  # bursts of 15 are refused too
    rate_limit_wait=90,
    judge=_judge,
)

_Answer = dict[str, dict[str, float]]  # by edition and period; current figures have the edition ""


@dataclass(frozen=True)
class _Ask:
    """One series' part of a request, or a whole request."""

    flow: str
    key: tuple[frozenset[str], ...]  # the codes that will do, for each dimension
    first_year: int
    first_edition: int | None  # a month; None for current figures

    def joined(self, other: "_Ask") -> "_Ask | None":
        """One request for both, if it is small enough. It also brings every other combination of their codes."""
        if self.flow != other.flow or bool(self.editions) != bool(other.editions):
            return None
        both = _Ask(
            self.flow,
            tuple(mine | theirs for mine, theirs in zip(self.key, other.key, strict=True)),
            min(self.first_year, other.first_year),
            self.first_edition and other.first_edition and min(self.first_edition, other.first_edition),
        )
        return both if both.rows <= _MOST_ROWS and len(both.written) <= _LONGEST_KEY else None

    @property
    def _edition_months(self) -> range:
        return range(self.first_edition, month_of(date.today()) + 1) if self.first_edition else range(0)

    @property
    def editions(self) -> list[str]:
        """Those to name in the key; none where all are wanted."""
        months = self._edition_months
        return [_edition(month) for month in months] if len(months) <= _MOST_EDITIONS_NAMED else []

    @property
    def rows(self) -> int:
        """About how many rows the reply has, if every area has every measure by month."""
        now = month_of(date.today())
        ends = [now] if self.flow != _REVISIONS else range(_FIRST_EDITION, now + 1)[-len(self.editions) :]
        return len(self.key[0]) * len(self.key[2]) * sum(max(end - (self.first_year - 1970) * 12, 0) for end in ends)

    @property
    def written(self) -> str:
        """The key as it stands in the address."""
        parts = [*self.key, self.editions] if self.flow == _REVISIONS else self.key
        return ".".join("+".join(sorted(codes)) for codes in parts)


class Oecd:
    """One refresh's downloads from the OECD."""

    def __init__(self) -> None:
        self._expected: dict[_Ask, None] = {}
        self._answers: dict[_Ask, _Answer | MonitorError] = {}

    def expect(self, wanted: Wanted) -> None:
        """Announce a series, so that an earlier request may bring it too."""
        if (ask := _ask(wanted)) not in self._answers:
            self._expected[ask] = None

    def download(self, client: Client, wanted: Wanted) -> Editions | list[Figure]:
        """The editions that the series lacks, or its current figures."""
        ask = _ask(wanted)
        if ask not in self._answers:
            self._request(client, ask)
        # Editions are large. Current figures are kept, since several series may need one exchange rate.
        answer = self._answers.pop(ask) if ask.flow == _REVISIONS else self._answers[ask]
        if isinstance(answer, MonitorError):
            raise answer
        if not answer and (wanted.sample or not ask.editions or not wanted.rows):
            raise not_published(OECD.name)
        if ask.flow == _REVISIONS:
            # An edition is up early in its month, on a day that is not recorded.
            ends = {last_day(parse_period(f"{name[:4]}-{name[4:]}")[0]): name for name in sorted(answer)}
            return {min(end, date.today()): answer[name] for end, name in ends.items()}
        rates = "G1" in ask.key[6] and wanted.series.published_transform == "growth"
        return [Figure(period, "", value) for period, value in (_index(answer[""]) if rates else answer[""]).items()]

    def _request(self, client: Client, first: _Ask) -> None:
        request, asks = first, [first]
        for other in self._expected:
            if other != first and (both := request.joined(other)):
                request = both
                asks.append(other)
        for ask in asks:
            self._expected.pop(ask, None)
        path = f"data/OECD.SDD.STES,{_FLOWS[request.flow][0]}/{request.written}"
        query = {"format": "csvfile", "startPeriod": str(request.first_year)}
        try:
            self._answers |= client.get(OECD, path, query, partial(_parse, asks))
        except NotPublishedError:
            self._answers |= {ask: {} for ask in asks}
        except MonitorError as error:
            self._answers |= dict.fromkeys(asks, error)


def exchange_rate(history: str, latest: str) -> tuple[str, int] | None:
    """If one of two sources is in dollars and the other in national currency: the source of the rate between them.

    With it comes the power of that rate which puts `latest` in the currency of `history`.
    """
    keys = [re.match(r"oecd:\w+/(\w+\.\w+)\.[\w+]+\.(XDC|USD)\.", source) for source in (history, latest)]
    if not (keys[0] and keys[1]) or keys[0][2] == keys[1][2] or keys[1][1].startswith("USA."):
        return None
    return f"oecd:KEI/{keys[1][1]}.CC.XDC_USD._Z._Z._Z", 1 if keys[0][2] == "XDC" else -1


def _ask(wanted: Wanted) -> _Ask:
    example = "oecd:REVISIONS/DEU.Q.B1GQ_Q.XDC._T or oecd:KEI/GBR.M.IRLT.PA._Z._Z._Z"
    match = checked(wanted.code, rf"({'|'.join(_FLOWS)})/(\w{{1,20}}(?:[.+]\w{{1,20}}){{1,20}})\.?", example)
    flow, key = match[1], tuple(frozenset(part.split("+")) for part in match[2].split("."))
    if len(key) != len(_FLOWS[flow][1]):
        raise MonitorError(f"A key of the OECD's {flow} has the parts {'.'.join(_FLOWS[flow][1])}. Give each a code.")
    first_year = wanted.sample_year if wanted.sample else wanted.first_year or _FIRST_YEAR
    return _Ask(flow, key, first_year, _first_edition(wanted) if flow == _REVISIONS else None)


def _first_edition(wanted: Wanted) -> int:
    """The one before the month of the series' last row, which may have come from a quicker source."""
    now = month_of(date.today())
    if wanted.sample:
        return now - 2
    if wanted.since:
        return min(max(month_of(wanted.since), _FIRST_EDITION), now - 1)
    days = {row.vintage for row in wanted.rows if row.dated}
    if not any(day == last_day(month_of(day)) for day in days):  # so it has no edition yet
        return _FIRST_EDITION
    last, others = month_of(max(days)), month_of(wanted.last_update or max(days))
    # A series that has stopped must not cost every edition at each refresh.
    return min(last if others - last < _MOST_EDITIONS_NAMED / 2 else others, now) - 1


def _edition(month: int) -> str:
    return period_name(month).replace("-", "")


def _parse(asks: Sequence[_Ask], text: str) -> dict[_Ask, _Answer]:
    """Each series' rows, which come in no order, among those of series that nobody wants."""
    lines, flow = csv_lines(text), asks[0].flow
    header = next(lines)
    key_of = itemgetter(*map(header.index, _FLOWS[flow][1]))
    period, value = header.index("TIME_PERIOD"), header.index("OBS_VALUE")
    edition = header.index("EDITION") if flow == _REVISIONS else None
    series: dict[tuple[str, ...], _Answer] = defaultdict(lambda: defaultdict(dict))
    period_named = cache(sdmx_period)

    @cache
    def askers(key: tuple[str, ...]) -> list[_Ask]:
        return [ask for ask in asks if all(code in codes for code, codes in zip(key, ask.key, strict=True))]

    for line in lines:
        if askers(key := key_of(line)) and not math.isnan(figure := number(line[value])):
            series[key]["" if edition is None else line[edition]][period_named(line[period])] = figure
    answers: dict[_Ask, _Answer] = {ask: {} for ask in asks}
    # Where a key offers a choice of codes and several exist, always the same one is taken.
    for key in sorted(series, reverse=True):
        if _riddled(series[key]):
            raise ValueError("cut off")
        for ask in askers(key):
            answers[ask] = _own_part(series[key], ask)
    return answers


def _riddled(answer: _Answer) -> bool:
    """Whether most editions have holes that a neighbour fills, as when unordered rows end early on a whole line."""
    editions, holed = [answer[name] for name in sorted(answer)], 0
    for k, edition in enumerate(editions):
        first, last = min(edition), max(edition)
        around = set[str]().union(*editions[max(k - 1, 0) : k + 2])
        holed += any(first < period < last for period in around - edition.keys())
    return holed > len(editions) / 2


def _own_part(answer: _Answer, ask: _Ask) -> _Answer:
    """What the series would have got alone, so that its figures never depend on its company."""
    first_edition, first_year = _edition(ask.first_edition) if ask.first_edition else "", str(ask.first_year)
    own = {
        edition: {period: value for period, value in figures.items() if period >= first_year}
        for edition, figures in answer.items()
        if edition >= first_edition
    }
    return {edition: figures for edition, figures in own.items() if figures}


def _index(rates: dict[str, float]) -> dict[str, float]:
    """Percent changes on the period before, compounded from 100 over their last unbroken run."""
    index: dict[str, float] = {}
    for period, rate in sorted(rates.items()):
        month, frequency = parse_period(period)
        before = period_name(month - (1 if frequency == "monthly" else 3), frequency)
        if before not in index:
            index = {before: 100.0}
        index[period] = index[before] * (1 + rate / 100)
    return index
