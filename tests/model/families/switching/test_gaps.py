"""The default model reads a change across a gap, on made-up files."""

import pandas as pd
import pytest

from greenshoots.model import Monitor

from ....support.commands import run


@pytest.fixture
def today(tmp_path_factory):
    def of(table):
        folder = tmp_path_factory.mktemp("gaps")
        table.to_csv(folder / "figures.csv")
        made = run("new", folder / "monitor", folder / "figures.csv")
        assert made.code == 0, made.err
        return Monitor.open(folder / "monitor").as_of()

    return of


def test_a_fall_across_a_gap_counts_as_it_would_month_by_month(reference, today):
    gap, filled, control = (
        today(pd.read_csv(reference / "cases" / "figure-after-gap" / f"{name}.csv", index_col=0))
        for name in ("all_fall", "all_fall_filled", "control")
    )
    assert control.probability < 0.1 < 0.6 < filled.probability
    assert gap.probability == pytest.approx(filled.probability, abs=0.1)
    assert gap.latest_probability == pytest.approx(filled.latest_probability, abs=0.1)


@pytest.mark.parametrize("month", ["2000-03", "2008-12", "2017-12", "2018-01"])
def test_each_figure_of_a_quarterly_stretch_tells_on_its_own_months(reference, today, month):
    table = pd.read_csv(reference / "cases" / "frequency-change" / "quarterly_to_monthly.csv", index_col=0)
    before = today(table).history["factor"]
    table.loc[month, "sales"] *= 0.9
    moved = (today(table).history["factor"] - before).abs()
    assert moved.max() > 0.05
    assert abs((moved.idxmax() - pd.Period(month)).n) <= 3
