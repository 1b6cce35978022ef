"""The bundled figures, against an independent copy of the same series."""

from datetime import date

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.support.folders import BUNDLED

NOT_FREE = {"sentiment", "shares", "credit_spread"}


def test_us_has_the_free_series_of_the_reference_panel(reference):
    ours, theirs = read_dataset(BUNDLED / "us"), read_dataset(reference / "monitors" / "us-wide")
    our_figures, their_figures = (one.vintages.as_of(date.max).frame()["1967":"2019"] for one in (ours, theirs))
    assert not NOT_FREE & set(our_figures)
    for series in theirs.definition.series:
        if series.id not in NOT_FREE:
            own = ours.definition[series.id]
            assert (own.role, own.transform) == (series.role, series.transform), series.id
            assert our_figures[series.id].corr(their_figures[series.id]) > 0.98, series.id
