"""A big file reports its progress and is refused early, and the short cuts for big files change no result."""

import random
from itertools import product

import pandas as pd
import pytest

from greenshoots.data.notation.parts import bare, parse_part, part_of
from greenshoots.data.readers import read_file
from greenshoots.data.readers.parsing import limits
from greenshoots.data.readers.parsing.grid import Grid
from greenshoots.data.readers.tables import axes, contents
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listening


def long_file(series):
    months = pd.period_range("1990-01", periods=200, freq="M")
    rows = (f"s{k},{month},{k}.{n}\n" for k in range(series) for n, month in enumerate(months))
    return ("series,period,value\n" + "".join(rows)).encode()


def reports(content):
    shares = []
    with listening(lambda done, total: shares.append(done / total)):
        read_file(content)
    return shares


def test_only_a_big_file_reports_and_its_progress_never_goes_back():
    assert reports(long_file(2)) == []
    shares = reports(long_file(40))
    assert shares == sorted(shares)
    assert shares[0] < 0.2 < 0.8 < shares[-1] < 1


def test_reading_can_be_cancelled():
    def cancel(done, total):
        raise InterruptedError

    with listening(cancel), pytest.raises(InterruptedError):
        read_file(long_file(40))


def test_too_many_series_are_refused_before_their_values_are_read(monkeypatch):
    monkeypatch.setattr(limits, "SERIES", 5)
    monkeypatch.delattr(contents, "read_values")
    with pytest.raises(MonitorError, match="more than 5 series"):
        read_file(long_file(6))


def test_no_decimal_names_a_month_or_a_quarter():
    for sign, whole, decimals in product(("", "-"), [*range(14), "03"], [*range(1, 14), "00", "03", 2011]):
        written = f"{sign}{whole}.{decimals}"
        assert parse_part(written) is part_of(bare(written)) is None


def test_giving_up_early_on_a_column_of_figures_loses_no_axis(monkeypatch):
    rng, grids = random.Random(0), []
    for _ in range(300):
        months = pd.period_range("2001-01", periods=rng.randint(1, 30), freq="M")
        rows = [[str(month) if rng.random() < 0.78 else rng.choice(["1.5", "7", "7", "", "x"])] for month in months]
        grids.append(Grid("test", rows, range(len(rows))))
    quick = [axes._axis(grid, 0, set()) for grid in grids]
    monkeypatch.setattr(axes, "islice", lambda *_: iter(()))
    assert quick == [axes._axis(grid, 0, set()) for grid in grids]
    assert 50 < quick.count(None) < 250
