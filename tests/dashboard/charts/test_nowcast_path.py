import io

import numpy as np
import pandas as pd
import pytest
from pptx import Presentation

from greenshoots.dashboard.briefing.export.image import chart_image
from greenshoots.dashboard.charts.nowcast_path import path_chart
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.model.charts.chart import Bars, Line

from ...support.commands import run
from ...support.monitors import wide_economy
from ...support.pages import drawn

FORECASTS = """published,quarter,=Staff
2008-05-01,2008Q4,0.9
2008-08-01,2008Q4,0.7
2008-10-15,2008Q4,0.1
2008-10-15,2009Q1,0.3
2008-12-15,2008Q4,-0.4
"""


@pytest.fixture(scope="module")
def folder(economy, tmp_path_factory):
    folder = economy.write(tmp_path_factory.mktemp("path"))
    (folder / "forecasts.csv").write_text(FORECASTS)
    return folder


def line(chart, name):
    return next(mark for mark in chart.marks if isinstance(mark, Line) and mark.name == name)


def test_outside_forecasts_are_those_for_the_quarter_that_had_been_made_by_the_day(folder):
    chart = drawn(path_chart, Workspace([folder]), "day=2008-12-01")
    staff = line(chart, "=Staff")
    assert staff.x.astype(str).tolist() == ["2008-08-31", "2008-10-15", "2008-12-01"]
    assert staff.y.tolist() == [0.7, 0.1, 0.1]
    assert chart.numbers["=Staff"].dropna().rename("{:%F}".format).to_dict() == {"2008-08-01": 0.7, "2008-10-15": 0.1}


@pytest.mark.parametrize(
    ("search", "quarter"),
    [("day=2009-05-01&quarter=2008Q2", "2008 Q2"), ("day=2007-01-01&quarter=2008Q2", "2007 Q1")],
)
def test_the_quarter_follows_the_url_unless_the_day_is_before_it(folder, search, quarter):
    chart = drawn(path_chart, Workspace([folder]), search)
    assert quarter in chart.title
    assert chart_image(chart, "png").startswith(b"\x89PNG")


def test_the_bars_of_a_wide_panel_are_merged_and_still_add_up(tmp_path):
    wide = wide_economy(12, 100, vintages=3).headed(target="s0")
    chart = drawn(path_chart, Workspace([wide.write(tmp_path)]), "day=2150-12-20&model=linear")
    bars = [mark for mark in chart.marks if isinstance(mark, Bars)]
    assert [len(bars), bars[-1].name, len(chart.numbers.columns)] == [9, "Other indicators", 1 + 12]
    assert sum(bar.size for bar in bars)[1:] == pytest.approx(np.diff(line(chart, "Nowcast").y))
    tops = np.max([bar.base + bar.size for bar in bars], axis=0).clip(0)
    assert tops == pytest.approx(sum(bar.size.clip(0) for bar in bars))


def test_a_slide_has_the_lines_over_the_columns_in_one_native_chart(folder, tmp_path):
    assert run("export", folder, "--chart", "gdp-path.2008Q4", "--out", tmp_path / "a.pptx").code == 0
    (chart,) = (shape.chart for shape in Presentation(tmp_path / "a.pptx").slides[2].shapes if shape.has_chart)
    columns, lines = chart.plots
    assert [series.name for series in lines.series] == ["Nowcast", "Nowcast", "First published figure", *["=Staff"] * 2]
    moves = np.nansum(np.array([series.values for series in columns.series], float), axis=0)
    assert np.diff(lines.series[0].values[3:-7]) == pytest.approx(moves[4:-7], abs=1e-4)  # within the margins
    days = pd.read_excel(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob), engine="openpyxl").iloc[:, 0]
    assert days.tolist() == list(pd.date_range("2008-08-28", "2009-02-14"))
