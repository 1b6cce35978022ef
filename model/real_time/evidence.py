"""What a day's view rests on: the figures, their revisions, and how well the model fits them."""

from collections.abc import Iterator
from datetime import date

import pandas as pd

from greenshoots.data.calendar.periods import last_day, period_name
from greenshoots.data.monitor.conversion import Conversion
from greenshoots.data.monitor.dataset import MONTHS_FOR_A_MODEL, MONTHS_FOR_A_SERIES
from greenshoots.data.monitor.headline import headline_of
from greenshoots.data.monitor.panel import change_of, months_of
from greenshoots.data.monitor.readings import Readings
from greenshoots.data.monitor.vintages import Basis
from greenshoots.model.preparation.sample import left_out
from greenshoots.model.runtime.lazy import lazy

from .doubts import doubts_on
from .snapshot import Snapshot

_STALE_DAYS = 120  # even a quarterly series has come out again by then


class Evidence(Snapshot):
    """The part of a `Day` that describes its data."""

    @lazy
    def basis(self) -> Basis:
        """How the days of publication are known: "true vintages", "pseudo real time", "mixed" or "simulated".

        In pseudo real time, revised figures are taken to have come out after each series' usual delay.
        """
        return self.origin.basis

    @property
    def refit_day(self) -> date:
        """The day whose data gave the parameters and scaling."""
        return self._refits.refit_day(self.as_of)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sentences on what to be careful of: in the data, in the fit, or in reading this model's probability."""
        fit = self._fit  # first, so that a view that is abandoned while it waits costs no health check
        of_data = (self.doubts, self._staleness, *self._refits.dataset.notices)
        return tuple(
            filter(None, (*of_data, *self._after_gaps, *fit.warnings, *self._not_yet_read, self._refits.family.caution))
        )

    @lazy
    def _after_gaps(self) -> tuple[str, ...]:
        panel, sample, target = self._panel, self._fit.sample, self._definition.target
        newest = [(name, month) for name in panel.ids if (month := panel.last_month(name)) in panel.spans_of(name)]
        # An old gap hardly moves the outlook, and is not worth a warning on every day since.
        cells = newest if sample.reads_spans else [cell for cell in panel.spans if cell[1] >= sample.panel.start]
        said = self._unread({cell: panel.spans[cell] for cell in cells})
        return said + tuple(
            f"{self._named(name, month)} is a change over {panel.spans[name, month].months} months, "
            "so its growth by quarter is the model's estimate."
            for name, month in newest
            if name == target and self._definition[name].step > 1 and sample.reads_spans_of(name)
        )

    @lazy
    def _not_yet_read(self) -> tuple[str, ...]:
        """Of the series that the fit does not mention, since it may do without them."""
        sample, definition, said = self._fit.sample, self._definition, []
        for series in map(definition.__getitem__, self._refits.reads):
            is_lead = series.role not in self._refits.family.roles
            may_be_absent = (is_lead or series.optional) and not (
                series.estimate_of or self._refits.family.reads_one_series
            )
            if may_be_absent and series.id not in sample.ids + sample.left_out and self._panel.months(series.id).size:
                needed = MONTHS_FOR_A_MODEL if is_lead else MONTHS_FOR_A_SERIES
                said.append(left_out(series, needed))
        return tuple(said)

    @lazy
    def _staleness(self) -> str:
        last = self._refits.dataset.vintages.last_release(self._refits.reads, self.as_of)
        if last is None or (days := (self.as_of - last).days) <= _STALE_DAYS:
            return ""
        return (
            f"{self.as_of} is {days:,} days after the last release, of {last}, so this is a forecast from old figures "
            "and not a reading of that day. Check the day, or update the data."
        )

    @lazy
    def doubts(self) -> str:
        """The first of the `warnings`, if the health check finds a serious fault in a series that the model reads."""
        return doubts_on(self._refits.dataset, self.as_of, self._refits.reads)

    @property
    def data(self) -> pd.DataFrame:
        """The figures by month, after their transforms; a quarter sits in its last month.

        Each is one period's. A change across a gap is NaN here, and is in `spans`; so is a month that is in `so_far`.
        """
        return self._panel.frame()[[series.id for series in self._definition.series]]

    @property
    def headlines(self) -> pd.DataFrame:
        """The figures by month as their publishers state them, in `units`; a quarter sits in its last month.

        A figure that follows a gap is here too, but in the unit that `spans` gives it.
        """
        return self._headlines.copy()

    @lazy
    def _headlines(self) -> pd.DataFrame:
        return pd.concat([self._conversions[one.id].history().frame() for one in self._definition.series], axis=1)

    @lazy
    def _conversions(self) -> dict[str, Conversion]:
        return {name: headline_of(self._definition, name).on(self._published) for name in self._published.ids}

    @property
    def spans(self) -> pd.DataFrame:
        """The figures that follow a gap, and so are changes over more than a period.

        Each has its `series`, `period` and `months`, its `value` after the transform, and its `headline` in `unit`.
        """
        return self._spans.copy()

    @lazy
    def _spans(self) -> pd.DataFrame:
        rows = [
            (*self._described(name, month), months, self._headline(name, month), one.headline.over(months).unit)
            for name, one in self._conversions.items()
            for month, months in one.after_gaps().items()
        ]
        return pd.DataFrame(rows, columns=["series", "period", "value", "months", "headline", "unit"])

    @property
    def so_far(self) -> pd.DataFrame:
        """The unfinished month of each weekly or daily series.

        By series: the `month`, the day `through` which it is published, and the `share` of it that this is. Its `value`
        after the transform is that of the month so far, and the whole month's will differ by about its `deviation`,
        which is zero for a series that moves only the outlook.
        """
        rows = {
            name: (
                period_name(month),
                last_day(self._published.readings[name].last),
                one.share,
                one.change,
                one.blur**0.5,
            )
            for (name, month), one in self._panel.unfinished().items()
        }
        return pd.DataFrame(
            rows.values(), pd.Index(list(rows), name="series"), ["month", "through", "share", "value", "deviation"]
        )

    def readings(self, series: str) -> "pd.Series[float]":
        """A weekly or daily series as published, by the day that ends each period. Empty for any other series."""
        own = self._published.readings.get(self._definition[series].id)
        days = pd.DatetimeIndex(list(map(last_day, own.periods.tolist())) if own else [], name="period")
        return pd.Series(own.values if own else [], days, float, series, copy=True)

    def _described(self, name: str, month: int) -> tuple[str, str, float]:
        return name, period_name(month, self._definition[name].frequency), change_of(self._panel.figure(name, month))

    def _headline(self, name: str, month: int) -> float:
        return float(self._headlines[name].iloc[month - self._published.start])

    @property
    def units(self) -> dict[str, str]:
        """By series id, the unit of its `headlines`, such as "% at an annual rate"."""
        return {one.id: headline_of(self._definition, one.id).unit for one in self._definition.series}

    @property
    def diagnostics(self) -> pd.DataFrame:
        """By series: tests of its one-step errors for normality, autocorrelation and constant variance.

        The errors are those of the true figures, also where the model tempers extreme ones for its probability.
        """
        from greenshoots.model.numerics.residual_tests import residual_tests  # needs scipy, which is slow to import

        return residual_tests(self._inference.residuals()).rename_axis("series")

    @property
    def outliers(self) -> pd.DataFrame:
        """Figures whose influence on the probability was limited, with their size in deviations and their headline.

        `months` is more than a period for a change across a gap.
        """
        rows = [
            (*self._described(name, month), size, self._headline(name, month), self._conversions[name].months(month))
            for name, month, size in self._inference.outliers()
        ]
        return pd.DataFrame(rows, columns=["series", "period", "value", "deviations", "headline", "months"])

    def revisions(self, series: str, *, headline: bool = False) -> pd.DataFrame:
        """How one series has been revised.

        Parameters
        ----------
        series : str
            Its id.
        headline : bool
            State the figures as its publisher does, and not after the transform.

        Returns
        -------
        DataFrame
            By period: the day it was `published`, its `first` figure and its `latest`. A change across a gap is left
            out once the gap is filled, since the two no longer compare.
        """
        frequency, columns = self._definition[series].frequency, ["period", "published", "first", "latest"]
        if readings := self._published.readings.get(series):
            return (
                pd.DataFrame(self._revised_readings(readings, headline), columns=columns).dropna().set_index("period")
            )
        releases = self._refits.dataset.vintages.first_releases(series, self.as_of)
        form, published, rows = headline_of(self._definition, series), self._refits.dataset.vintages.published, []
        for month, (day, panel) in sorted(releases.items()):
            if month != panel.last_month():  # history that arrived in one piece was not seen at its first release
                continue
            first, latest = panel.figure(series, month), self._panel.figure(series, month)
            if months_of(first, form.step) != months_of(latest, form.step) and (form.is_step or not headline):
                continue
            if headline:
                first, latest = form.on(published(day)).stated(month, first), self._headline(series, month)
            rows.append((period_name(month, frequency), day, change_of(first), change_of(latest)))
        return pd.DataFrame(rows, columns=columns).dropna().set_index("period")

    def _revised_readings(self, readings: Readings, headline: bool) -> Iterator[tuple[str, date, float, float]]:
        vintages, name = self._refits.dataset.vintages, readings.series.id
        for period, day, first in vintages.first_readings(name, self.as_of):
            latest = readings.value(period)
            if not headline and (then := vintages.readings(name, day)):
                first, latest = then.change(period, first), readings.change(period, latest)
            yield period_name(period), day, first, latest
