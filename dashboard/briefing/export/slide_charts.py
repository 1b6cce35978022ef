"""A chart as a native PowerPoint chart, with its data in an embedded workbook.

Lines, points and bars are chart series. PowerPoint has no shading, so recessions and bands are shapes
behind the chart, placed by fixing its plot area and axes.
"""

import io
import math
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches, Length, Pt
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from greenshoots.dashboard.charts.chart import Axis, Band, Bars, Chart, Line, Points, Rule, Shade
from greenshoots.dashboard.charts.palette import GREY
from greenshoots.data.arrays import Floats

from .image import GRID, INK, MUTED
from .workbook import TEXT_STAYS_TEXT

_PLOT = (0.07, 0.1, 0.91, 0.76)  # left, top, width and height of the plot area, as shares of the chart
_EXCEL_EPOCH = np.datetime64("1899-12-30")
_DAYS_IN_A_WEEK = 7
_MARKERS = {"circle": "CIRCLE", "up": "TRIANGLE", "down": "SQUARE", "diamond": "DIAMOND"}


class Box(NamedTuple):
    """A rectangle on a slide, in inches from its top left corner."""

    left: float
    top: float
    width: float
    height: float

    @property
    def emus(self) -> list[Length]:
        """The four lengths in English Metric Units, which python-pptx takes."""
        return [Inches(inches) for inches in self]


def rgb(colour: str, opacity: float = 1.0) -> RGBColor:
    """The colour as it looks at this opacity on white."""
    return RGBColor(*(round(255 + opacity * (part - 255)) for part in bytes.fromhex(colour[1:])))


def flatten(shape: Any) -> None:
    """Take off the template's drop shadow."""
    shape._element.find(qn("p:style")).find(qn("a:effectRef")).set("idx", "0")


class _TextStaysText:
    """python-pptx would let a series named `=1+1` become a formula in the embedded workbook."""

    _workbook_writer: Any

    @property
    def xlsx_blob(self) -> bytes:
        content = io.BytesIO()
        with Workbook(content, TEXT_STAYS_TEXT) as book:
            sheet = book.add_worksheet()
            sheet.add_write_handler(str, Worksheet.write_string)
            self._workbook_writer._populate_worksheet(book, sheet)
        return content.getvalue()


class _XyData(_TextStaysText, XyChartData):
    pass


class _CategoryData(_TextStaysText, CategoryChartData):
    pass


def _numbers(positions: Any) -> Floats:
    array = np.asarray(positions)
    return np.asarray(
        (array - _EXCEL_EPOCH) / np.timedelta64(1, "D") if array.dtype.kind == "M" else array, dtype=float
    )


def add_native_chart(slide: Any, chart: Chart, box: Box) -> None:
    """Put the chart in the box as one that PowerPoint can edit: a waterfall, columns or a scatter."""
    bars = [mark for mark in chart.marks if isinstance(mark, Bars)]
    if chart.y.ticks:
        _waterfall(slide, chart, bars, box)
    elif bars and bars[0].base is not None:
        _columns(slide, chart, bars, box)
    else:
        _scatter(slide, chart, box)


def _insert(slide: Any, kind: XL_CHART_TYPE, data: Any, box: Box, keyed: list[bool]) -> Any:
    native = slide.shapes.add_chart(kind, *box.emus, data).chart
    native.font.size, native.font.color.rgb, native.has_title = Pt(12), rgb(MUTED), False
    native.has_legend = any(keyed)
    if native.has_legend:
        native.legend.position, native.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
        for position in reversed([k for k, shown in enumerate(keyed) if not shown]):
            entry = f'<c:legendEntry {nsdecls("c")}><c:idx val="{position}"/><c:delete val="1"/></c:legendEntry>'
            native.legend._element.insert(1, parse_xml(entry))
    for axis in (native.category_axis, native.value_axis):
        axis.tick_label_position, axis.major_tick_mark = XL_TICK_LABEL_POSITION.LOW, XL_TICK_MARK.NONE
        axis.format.line.fill.background()
    native.category_axis.has_major_gridlines, native.value_axis.has_major_gridlines = False, True
    native.value_axis.major_gridlines.format.line.color.rgb = rgb(GRID)
    return native


def _set_axis(native: Any, axis: Axis, values: Floats) -> tuple[float, float]:
    """Fix round limits and steps, and return the limits."""
    low, high = _numbers(axis.limits) if axis.limits is not None else (np.nanmin(values), np.nanmax(values))
    if axis.kind == "date":
        years = (high - low) / 365.25
        months = next((step for step in (1, 3, 6, 12, 24, 60) if 12 * years / step <= 11), 120)
        first = int((_EXCEL_EPOCH + int(low)).astype("datetime64[M]").astype(int)) // min(months, 12) * min(months, 12)
        # A few days in, so that evenly spaced ticks stay inside their month.
        low, step = min(float(_numbers(np.datetime64(first, "M").astype("datetime64[D]"))) + 4, low), 30.4375 * months
        high, number_format = high + 0.01 * (high - low), "yyyy" if months >= 12 else "mmm yyyy"
    else:
        if axis.kind == "percent":
            low, high = max(low, 0.0), min(high, 1.0)
        ticks = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(low, high)
        low, high, step = ticks[0], ticks[-1], ticks[1] - ticks[0]
        decimals = max(-math.floor(math.log10(step * 1.001)) - 2 * (axis.kind == "percent"), 0)
        number_format = f"{0:.{decimals}f}" + "%" * (axis.kind == "percent")
    native.minimum_scale, native.maximum_scale, native.major_unit = (round(float(v), 10) for v in (low, high, step))
    native.tick_labels.number_format, native.tick_labels.number_format_is_linked = number_format, False
    _title(native, axis.title)
    return float(low), float(high)


def _title(native: Any, title: str) -> None:
    if title:
        run = native.axis_title.text_frame.paragraphs[0].add_run()
        run.text, run.font.size, run.font.bold, run.font.color.rgb = title, Pt(12), False, rgb(MUTED)


def _as_series(mark: object) -> Line | Points | None:
    if isinstance(mark, Bars):
        return Line(mark.name, mark.position, mark.size, mark.colour, keyed=mark.keyed)
    if isinstance(mark, Line) and mark.steps:
        return replace(mark, x=np.repeat(mark.x, 2)[1:], y=np.repeat(mark.y, 2)[:-1])
    return mark if isinstance(mark, Line | Points) else None


def _scatter(slide: Any, chart: Chart, box: Box) -> None:
    marks = [series for mark in chart.back_to_front if (series := _as_series(mark)) is not None and len(series.x)]
    marks.sort(key=lambda mark: -len(mark.x))  # LibreOffice loses a series that is longer than the first
    data = _XyData()
    for mark in marks:
        series = data.add_series(mark.name)
        for x, y in zip(_numbers(mark.x).tolist(), _numbers(mark.y).tolist(), strict=True):
            if y == y:
                series.add_data_point(x, round(y, 6))
    native = _insert(slide, XL_CHART_TYPE.XY_SCATTER_LINES, data, box, [mark.keyed for mark in marks])
    frame = slide.shapes[-1]._element
    for series, mark in zip(native.plots[0].series, marks, strict=True):
        _style_series(series, mark, range(len(mark.x)))
    bands = [mark for mark in chart.marks if isinstance(mark, Band)]
    heights = [*(mark.y for mark in marks), *(band.low for band in bands), *(band.high for band in bands)]
    x_limits = _set_axis(native.category_axis, chart.x, np.concatenate([_numbers(mark.x) for mark in marks]))
    y_limits = _set_axis(native.value_axis, chart.y, np.concatenate(heights))
    sizes = "".join(f'<c:{name} val="{share}"/>' for name, share in zip("xywh", _PLOT, strict=True))
    modes = '<c:layoutTarget val="inner"/><c:xMode val="edge"/><c:yMode val="edge"/>'
    area = native._chartSpace.chart.plotArea
    for old in area.findall(qn("c:layout")):
        area.remove(old)
    area.insert(0, parse_xml(f"<c:layout {nsdecls('c')}><c:manualLayout>{modes}{sizes}</c:manualLayout></c:layout>"))
    _Backdrop(slide, box, x_limits, y_limits).draw(chart)
    frame.getparent().append(frame)  # in front of its backdrop


def _style_series(series: Any, mark: Line | Points, places: Iterable[int]) -> None:
    """`places` says which of the series' points each of the mark's is."""
    series.smooth = False
    if isinstance(mark, Line):
        series.marker.style = XL_MARKER_STYLE.NONE
        series.format.line.color.rgb, series.format.line.width = rgb(mark.colour), Pt(1 if mark.thin else 2.25)
        series.format.line.dash_style = MSO_LINE.DASH if mark.dashed else MSO_LINE.SOLID
        return
    series.format.line.fill.background()
    series.marker.style, series.marker.size = XL_MARKER_STYLE[_MARKERS[mark.symbol]], 9
    _paint(series.marker.format, mark.colour)
    for position, label in zip(places, mark.labels, strict=False):
        _label(series.points[position], label).position = XL_LABEL_POSITION.ABOVE


def _paint(shape: Any, colour: str, opacity: float = 1.0) -> None:
    shape.fill.solid()
    shape.fill.fore_color.rgb = rgb(colour, opacity)
    shape.line.fill.background()


def _label(point: Any, text: str) -> Any:
    run = point.data_label.text_frame.paragraphs[0].add_run()
    run.text, run.font.size, run.font.color.rgb = text, Pt(12), rgb(INK)
    return point.data_label


class _Backdrop:
    def __init__(self, slide: Any, box: Box, x_limits: tuple[float, float], y_limits: tuple[float, float]) -> None:
        self._shapes, self._box, self._x, self._y = slide.shapes, box, x_limits, y_limits

    def _place(self, x: Any, y: Any) -> list[tuple[int, int]]:
        box, (left, top, width, height) = self._box, _PLOT
        across = box.left + box.width * (left + width * np.interp(_numbers(x), self._x, (0, 1)))
        down = box.top + box.height * (top + height * np.interp(_numbers(y), self._y, (1, 0)))
        return [(Inches(a), Inches(b)) for a, b in zip(across, down, strict=True)]

    def _area(self, name: str, x: Any, y: Any, colour: str, opacity: float) -> None:
        first, *rest = self._place(x, y)
        shape = self._shapes.build_freeform(*first).add_line_segments(rest).convert_to_shape()
        shape.name = name
        flatten(shape)
        _paint(shape, colour, opacity)

    def draw(self, chart: Chart) -> None:
        notes, cover = [], 0.0
        for mark in sorted(chart.marks, key=lambda mark: not isinstance(mark, Shade)):
            if isinstance(mark, Shade):
                for start, end in mark.spans:
                    self._area(mark.name, [start, end, end, start], np.repeat(self._y, 2), mark.colour, mark.opacity)
            elif isinstance(mark, Band):
                cover += (1 - cover) * mark.opacity
                self._area(mark.name, np.r_[mark.x, mark.x[::-1]], np.r_[mark.low, mark.high[::-1]], mark.colour, cover)
            elif isinstance(mark, Rule):
                ends = self._place(*((self._x, [mark.at] * 2) if mark.axis == "y" else ([mark.at] * 2, self._y)))
                line = self._shapes.add_connector(1, *ends[0], *ends[1])
                line.line.color.rgb, line.line.width, line.line.dash_style = rgb(GREY), Pt(0.75), MSO_LINE.SQUARE_DOT
                flatten(line)
            if isinstance(mark, Shade | Band) and mark.keyed:
                notes.append(mark.name)
        if notes:
            box = self._box
            frame = self._shapes.add_textbox(*Box(box.left, box.top + box.height - 0.28, 4.4, 0.28).emus).text_frame
            run = frame.paragraphs[0].add_run()
            frame.word_wrap, run.text, run.font.size, run.font.color.rgb = (
                True,
                f"Shaded: {', '.join(notes)}",
                Pt(11),
                rgb(MUTED),
            )


def _columns(slide: Any, chart: Chart, bars: list[Bars], box: Box) -> None:
    """Stacked columns with any lines and points over them. Narrow bars stand on an axis of every day."""
    over = [mark for mark in chart.marks if isinstance(mark, Line | Points) and len(mark.x)]
    days = pd.DatetimeIndex(np.unique(np.concatenate([bars[0].position, *(mark.x for mark in over)])))
    data = _CategoryData()
    if monthly := bars[0].width > _DAYS_IN_A_WEEK:
        data.categories = list(days.strftime("%b %Y"))
    else:
        days = pd.date_range(days[0], days[-1])
        data.categories = list(days.date)
    marks: list[Bars | Line | Points] = [*bars, *over]
    for mark in marks:
        x, y = (mark.position, mark.size) if isinstance(mark, Bars) else (mark.x, mark.y)
        values = pd.Series(y, pd.DatetimeIndex(x)).groupby(level=0).last().reindex(days).round(6)
        values = values.ffill(limit_area="inside") if isinstance(mark, Line) else values
        data.add_series(mark.name, [None if math.isnan(value) else value for value in values])
    native = _insert(slide, XL_CHART_TYPE.COLUMN_STACKED, data, box, [mark.keyed for mark in marks])
    columns = native.plots[0]
    columns.gap_width = 45 if monthly else 10
    if not monthly:
        labels = native.category_axis.tick_labels
        labels.number_format, labels.number_format_is_linked = "d mmm yy", False
    _title(native.value_axis, chart.y.title)
    for series, bar in zip(columns.series, bars, strict=False):
        series.invert_if_negative = False
        _paint(series.format, bar.colour)
    if over:
        _as_lines(columns, len(over))
        for series, mark in zip(native.plots[1].series, over, strict=True):
            _style_series(series, mark, days.get_indexer(pd.DatetimeIndex(mark.x)).tolist())


def _as_lines(columns: Any, count: int) -> None:
    """Move a column plot's last series to a line plot on the same axes; python-pptx makes no such combination."""
    lines = parse_xml(f'<c:lineChart {nsdecls("c")}><c:grouping val="standard"/><c:varyColors val="0"/></c:lineChart>')
    for series in columns._element.findall(qn("c:ser"))[-count:]:
        for of_bars_only in series.findall(qn("c:invertIfNegative")):
            series.remove(of_bars_only)
        lines.append(series)
    lines.append(parse_xml(f'<c:marker {nsdecls("c")} val="1"/>'))
    lines.extend(map(deepcopy, columns._element.findall(qn("c:axId"))))
    columns._element.addnext(lines)


def _waterfall(slide: Any, chart: Chart, bars: list[Bars], box: Box) -> None:
    """Stacked bars on an invisible base. A step that crosses zero has a part on each side."""
    levels = chart.numbers["level"].to_numpy()
    starts = np.r_[levels[0], levels[:-1]]
    low, high = np.minimum(starts, levels), np.maximum(starts, levels)
    parts = {
        "Base": np.maximum(low, 0) + np.minimum(high, 0),
        "Step, above zero": np.maximum(high, 0) - np.maximum(low, 0),
        "Step, below zero": np.minimum(low, 0) - np.minimum(high, 0),
    }
    data = _CategoryData()
    changes = ["", *(f": {mark.labels[0]}" for mark in bars), ""]
    data.categories = [name + change for (_, name), change in zip(chart.y.ticks, changes, strict=True)]
    for name, sizes in parts.items():
        data.add_series(name, sizes.round(6).tolist())
    native = _insert(slide, XL_CHART_TYPE.BAR_STACKED, data, box, [])
    native.plots[0].gap_width, native.category_axis.reverse_order = 45, True
    native.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH
    _set_axis(native.value_axis, chart.x, levels)
    base, *steps = native.plots[0].series
    base.invert_if_negative = False
    base.format.fill.background()
    for series in steps:
        series.invert_if_negative = False
        for position, mark in enumerate(bars, start=1):
            _paint(series.points[position].format, mark.colour)
