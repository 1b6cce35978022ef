"""What a day's view rests on: the figures, their revisions, and how well the model fits them."""

from datetime import date

import pandas as pd

from greenshoots.data.headline import headline_of
from greenshoots.data.periods import parse_period, period_name
from greenshoots.data.vintages import Basis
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
        return tuple(filter(None, (*of_data, *fit.warnings, self._refits.family.caution)))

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
        """The figures by month, after their transforms; a quarter sits in its last month."""
        return self._panel.frame()[[series.id for series in self._definition.series]]

    @property
    def headlines(self) -> pd.DataFrame:
        """The figures by month as their publishers state them, in `units`; a quarter sits in its last month."""
        return self._headlines.copy()

    @lazy
    def _headlines(self) -> pd.DataFrame:
        conversions = (headline_of(self._definition, one.id).on(self._published) for one in self._definition.series)
        return pd.concat([conversion.history().frame() for conversion in conversions], axis=1)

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
        """Figures whose influence on the probability was limited, with their size in deviations and their headline."""
        rows = [
            (
                name,
                period_name(month, self._definition[name].frequency),
                self._panel.value(name, month),
                size,
                self._headlines[name].iloc[month - self._published.start],
            )
            for name, month, size in self._inference.outliers()
        ]
        return pd.DataFrame(rows, columns=["series", "period", "value", "deviations", "headline"])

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
            By period: the day it was `published`, its `first` figure and its `latest`.
        """
        frequency = self._definition[series].frequency
        releases = self._refits.dataset.vintages.first_releases(series, self.as_of)
        rows = [
            (period_name(month, frequency), day, panel.value(series, month), self._panel.value(series, month))
            for month, (day, panel) in sorted(releases.items())
            if month == panel.last_month()  # history that arrived in one piece was not seen at its first release
        ]
        if headline:
            form, published = headline_of(self._definition, series), self._refits.dataset.vintages.published
            latest = form.on(self._published).history()
            rows = [
                (period, day, form.on(published(day)).stated(month, first), latest.value(series, month))
                for period, day, first, _ in rows
                for month in parse_period(period)[:1]
            ]
        return pd.DataFrame(rows, columns=["period", "published", "first", "latest"]).dropna().set_index("period")
