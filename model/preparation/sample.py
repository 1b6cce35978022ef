"""The data a model is estimated on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from greenshoots.data.calendar.periods import parse_period, period_name
from greenshoots.data.monitor.dataset import MONTHS_FOR_A_MODEL, MONTHS_FOR_A_SERIES, Dataset, is_constant
from greenshoots.data.monitor.definition import Definition, Role, Series
from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import joined, unquoted

_SHARE_OF_A_LATEST_MONTH = 0.51  # more than half, so that a first week or two cannot move the phase on


class ShortSampleError(MonitorError):
    """Too little had been published to estimate a model."""


@dataclass(frozen=True, eq=False)
class Sample:
    """One day's figures for the series that a model can use, with the choices that govern its estimation."""

    definition: Definition
    panel: Panel  # transformed, from the first month modelled to the last with data
    robust: bool
    options: Mapping[str, str] = field(default_factory=dict)  # those given with the model's name
    left_out: tuple[str, ...] = ()  # series with too short a history so far
    countercyclical: bool = False  # its one series falls as activity rises
    leads: Panel | None = None  # series that bear only on the months ahead, from the same first month
    reads_spans: bool = False  # if so, `panel` and `align` keep those that lie wholly within their months

    @property
    def ids(self) -> tuple[str, ...]:
        """Every series that a fit to it reads."""
        return self.panel.ids + (self.leads.ids if self.leads else ())

    @property
    def series(self) -> list[Series]:
        """The definition of each of the panel's columns, in order."""
        return [self.definition[name] for name in self.panel.ids]

    def reads_spans_of(self, series_id: str) -> bool:
        """Whether a fit to it reads this series' spans. The outlook reads only a month so far."""
        return self.reads_spans and series_id in self.panel.ids

    def align(self, panel: Panel) -> Panel:
        """Another day's figures for this sample's series, from its start to their last month."""
        chosen = _readable(panel, self.panel.start, self.reads_spans).select(self.panel.ids)
        start, last = self.panel.start, chosen.last_month()
        return chosen.between(start, (start if last is None else max(start, last)) + 1)

    def months(self, panel: Panel) -> range:
        """From the sample's start through the latest month with data in another day's figures."""
        aligned = self.align(panel.finished(_SHARE_OF_A_LATEST_MONTH))
        return range(aligned.start, aligned.stop)

    @property
    def warnings(self) -> tuple[str, ...]:
        """A sentence for each series that was left out."""
        return tuple(left_out(self.definition[name], MONTHS_FOR_A_SERIES) for name in self.left_out)


def left_out(series: Series, months: int) -> str:
    """The warning on a series that has not yet had so many months."""
    return f"{series.name} is left out until a refit finds {months} months of it."


def draw_sample(
    dataset: Dataset,
    day: date,
    roles: Sequence[Role],
    robust: bool,
    options: Mapping[str, str],
    reads_spans: bool = False,
) -> Sample:
    """What was published by `day`, for the series with enough of a history."""
    definition = dataset.definition
    panel = dataset.vintages.as_of(day).finished()
    if definition.start is not None:
        panel = panel.between(parse_period(definition.start)[0], panel.stop)
    panel = _readable(panel, panel.start, reads_spans)
    wanted = [definition[name] for name in panel.ids if definition[name].role in roles]
    lengths = {
        one.id: _months_covered(panel, definition.final_of(one)) * _is_published(panel, one, wanted) for one in wanted
    }
    # A model of one series is estimated once that series is long enough.
    deciding = [_only(definition[options["series"]], wanted)] if "series" in options else wanted
    longest = max((series.id for series in deciding if series.coincident), key=lambda name: lengths[name])
    if lengths[longest] < MONTHS_FOR_A_MODEL:
        since = f" from start = {period_name(panel.start)}" if definition.start else ""
        raise ShortSampleError(
            f"The sample is too short on {day}: the longest series, ",
            definition[longest],
            f", has {lengths[longest]} months of usable data{since}, and the model needs {MONTHS_FOR_A_MODEL}. "
            "Add earlier history, or set an earlier start.",
        )
    panel = panel.select(tuple(name for name in lengths if lengths[name] >= MONTHS_FOR_A_SERIES))
    filled = (panel.start + np.flatnonzero(~np.isnan(panel.values).all(1))).tolist()
    filled += [month - back for (_, month), span in panel.spans.items() for back in (0, span.months - 1)]
    # An early start with no data behind it is kept for a year at most: it adds only empty months.
    start = min(filled) if definition.start is None else max(panel.start, min(filled) - 12)
    short = tuple(n for n in lengths if n not in panel.ids and (lengths[n] or not _may_be_empty(definition[n])))
    return Sample(definition, panel.between(start, max(filled) + 1), robust, options, short, reads_spans=reads_spans)


def possible_days(dataset: Dataset) -> list[date]:
    """The release days, less the first ones on which no series can be long enough. It draws no sample, so is quick."""
    definition = dataset.definition
    # The level before the start can open a change across a gap, and a quarter covers two months before its last.
    since = parse_period(definition.start)[0] - 1 if definition.start else None
    return dataset.vintages.days_spanning(
        [one.id for one in definition.series if one.coincident], MONTHS_FOR_A_MODEL - 3, since
    )


def with_leads(sample: Sample, published: Panel, roles: Sequence[Role]) -> Sample:
    """The sample with those series of `published` that have one of these roles, and enough of a history."""
    panel, definition = published.without_spans().between(sample.panel.start, sample.panel.stop), sample.definition
    finals = [one for one in map(definition.__getitem__, panel.ids) if one.role in roles and one.estimate_of is None]
    ids = tuple(one.id for one in finals if _months_covered(panel, one) >= MONTHS_FOR_A_MODEL)
    return replace(sample, leads=panel.select(ids)) if ids else sample


def _readable(panel: Panel, start: int, reads_spans: bool) -> Panel:
    """The panel with only those spans that a model whose months begin in `start` can read."""
    if not (reads_spans and panel.spans):
        return panel.without_spans()
    return replace(
        panel, spans={cell: span for cell, span in panel.spans.items() if cell[1] - span.months >= start - 1}
    )


def _only(series: Series, readable: list[Series]) -> Series:
    finals = [one for one in readable if one.estimate_of is None]
    if series not in finals:
        raise MonitorError(
            "The model cannot read ",
            series,
            " alone: it needs a hard or soft series, and not an early estimate. Choose from: ",
            joined(", ", map(unquoted, finals)),
            ".",
        )
    return series


def _may_be_empty(series: Series) -> bool:
    return series.optional or series.estimate_of is not None


def _is_published(panel: Panel, series: Series, among: list[Series]) -> bool:
    """It has figures, or an earlier estimate that has them leads through it."""
    earlier = (one for one in among if one.estimate_of == series.id)
    return panel.last_month(series.id) is not None or any(_is_published(panel, one, among) for one in earlier)


def _months_covered(panel: Panel, series: Series) -> int:
    values = panel.spread(series.id, series.step)
    values = values[~np.isnan(values)]
    return 0 if values.size > 1 and is_constant(values) else values.size * series.step
