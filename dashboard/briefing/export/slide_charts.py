"""A chart as a native PowerPoint chart, with its data in an embedded workbook.

Lines, points and bars are chart series. The plot area and the axes are fixed, so that shapes can add the other marks.
"""

import io
import math
from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import replace
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_MARKER_STYLE, XL_TICK_LABEL_POSITION, XL_TICK_MARK
from pptx.enum.dml import MSO_LINE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from greenshoots.dashboard.charts.palette import GREY
from greenshoots.dashboard.wording.formats import day_name, period_label
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.legible import shortened
from greenshoots.model.charts.chart import Axis, Band, Bars, Chart, Line, Points, Position, Rule, Shade

from .image import chart_image
from .lettering import INK, MUTED, text_width
from .slide_marks import LABEL_SIZE, Plot, Scale, add_key, fill, see_through
from .slide_text import Box, Typesetter, add_run, paint
from .workbook import TEXT_STAYS_TEXT

_EXCEL_EPOCH = np.datetime64("1899-12-30")
_DAYS_IN_A_WEEK = 7
_MARKERS = {"circle": "CIRCLE", "up": "TRIANGLE", "down": "SQUARE", "diamond": "DIAMOND"}
_INCHES_A_TICK = 0.95
_THICKEST_BAR_INCHES = 0.55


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


def _linear(low: float, high: float) -> Scale:
    return lambda positions: (_numbers(positions) - low) / (high - low)


def _ends(bars: Bars) -> tuple[Floats, Floats]:
    base = np.zeros(len(bars.size)) if bars.base is None else bars.base
    return base, base + bars.size


def _heights(chart: Chart) -> Floats:
    """All that the vertical axis must reach."""
    parts: list[Any] = [mark.y for mark in chart.marks if isinstance(mark, Line | Points)]
    parts += [edge for mark in chart.marks if isinstance(mark, Band) for edge in (mark.low, mark.high)]
    parts += [edge for mark in chart.marks if isinstance(mark, Bars) for edge in _ends(mark)]
    parts += [[mark.at] for mark in chart.marks if isinstance(mark, Rule) and mark.axis == "y"]
    return np.concatenate(parts, dtype=float)


def add_chart(slide: Any, typesetter: Typesetter, chart: Chart, box: Box) -> None:
    """Put the chart in the box: as bars, columns or a scatter that PowerPoint can edit, or else as a picture."""
    bars = [mark for mark in chart.marks if isinstance(mark, Bars)]
    if not all(isinstance(mark, Line | Band | Bars | Points | Shade | Rule) for mark in chart.marks):
        draw = None
    elif bars and all(mark.horizontal for mark in bars):
        draw = _Native.rows if chart.y.ticks and not any(isinstance(mark, Line) for mark in chart.marks) else None
    elif bars:
        draw = _Native.columns if chart.x.kind == "date" else None
    else:
        draw = None if chart.y.ticks else _Native.scatter
    if draw is None:
        inches = (box.width / typesetter.scale, box.height / typesetter.scale)
        image = chart_image(chart, "png", captions=False, inches=inches)
        shape = slide.shapes.add_picture(io.BytesIO(image), *box.emus)
    else:
        native = _Native(slide, typesetter, chart, box.below(add_key(slide, typesetter, chart, box)))
        draw(native)
        shape = native.frame
    shape._element.xpath(".//p:cNvPr")[0].set("descr", f"{chart.title}. {chart.subtitle}")


class _Native:
    """Builds one chart on a slide."""

    def __init__(self, slide: Any, typesetter: Typesetter, chart: Chart, box: Box) -> None:
        self._slide, self._typesetter, self._chart, self._box = slide, typesetter, chart, box
        self._size = LABEL_SIZE * typesetter.scale
        self._line = self._size / 72
        self.frame: Any = None

    def _insert(self, kind: XL_CHART_TYPE, data: Any, beside: float = 3.6) -> tuple[Any, Box]:
        """The native chart and its plot area, with `beside` font sizes for the labels of the vertical axis."""
        self.frame = self._slide.shapes.add_chart(kind, *self._box.emus, data)
        native, box, line = self.frame.chart, self._box, self._line
        native.font.size, native.has_title, native.has_legend = Pt(round(self._size, 1)), False, False
        paint(native.font.color, MUTED)
        for axis in (native.category_axis, native.value_axis):
            axis.tick_label_position, axis.major_tick_mark = XL_TICK_LABEL_POSITION.LOW, XL_TICK_MARK.NONE
            axis.format.line.fill.background()
        native.category_axis.has_major_gridlines, native.value_axis.has_major_gridlines = False, True
        paint(grid := native.value_axis.major_gridlines.format.line.color, GREY)
        see_through(grid, 0.3)
        left = line * (beside + 2.0 * bool(self._chart.y.title))
        below = line * (2.2 + 1.9 * bool(self._chart.x.title))
        above = line * (1 + 0.7 * self._chart.names_a_rule)
        plot = Box(box.left + left, box.top + above, box.width - left - 2.4 * line, box.height - above - below)
        shares = (left / box.width, above / box.height, plot.width / box.width, plot.height / box.height)
        sizes = "".join(f'<c:{name} val="{share:.5f}"/>' for name, share in zip("xywh", shares, strict=True))
        modes = '<c:layoutTarget val="inner"/><c:xMode val="edge"/><c:yMode val="edge"/>'
        area = native._chartSpace.chart.plotArea
        for old in area.findall(qn("c:layout")):
            area.remove(old)
        area.insert(
            0, parse_xml(f"<c:layout {nsdecls('c')}><c:manualLayout>{modes}{sizes}</c:manualLayout></c:layout>")
        )
        return native, plot

    def _finish(self, box: Box, across: Scale, up: Scale, ticks: Sequence[tuple[Position, str]]) -> Plot:
        plot = Plot(self._slide, self._typesetter, box, across, up)
        plot.backdrop(self._chart)
        self._slide.shapes.element.insert_element_before(self.frame._element, "p:extLst")  # in front of its backdrop
        if ticks:
            axes = self.frame.chart
            axis = axes.value_axis if self._chart.y.ticks else axes.category_axis
            axis.tick_label_position, axis.has_major_gridlines = XL_TICK_LABEL_POSITION.NONE, False
            plot.ticks(ticks)
        return plot

    def _ticks(self, x: Floats) -> Sequence[tuple[Position, str]]:
        """The chart's own, or else round dates: PowerPoint's even steps would drift out of their months."""
        axis = self._chart.x
        if axis.ticks or axis.kind != "date":
            return axis.ticks
        first, last = (
            _EXCEL_EPOCH + int(day) for day in (x if axis.limits is None else _numbers(axis.limits))[[0, -1]]
        )
        most = self._box.width / (_INCHES_A_TICK * self._typesetter.scale)
        months = np.arange((first - 1).astype("datetime64[M]") + 1, last.astype("datetime64[M]") + 1)
        if len(months) < 3:
            days = np.arange(first, last + 1)
            return [(day, day_name(day.item(), short=True)) for day in days[:: math.ceil(1.3 * len(days) / most)]]
        step = next((step for step in (1, 2, 3, 6, 12, 24, 60, 120) if len(months) / step <= most), 600)
        return [
            (np.datetime64(month, "D"), str(month)[:4] if step >= 12 else period_label(str(month), short=True))
            for month in months[months.astype(int) % step == 0]
        ]

    def _set_axis(self, native: Any, axis: Axis, values: Floats) -> Scale:
        """Fix round limits and steps."""
        low, high = _numbers(axis.limits) if axis.limits is not None else (np.nanmin(values), np.nanmax(values))
        if axis.kind == "date":
            margin = 0.01 * (high - low) + 0.5
            low, high, step, number_format = low - margin, high + margin, 365.25, "mmm yyyy"
        else:
            if axis.kind == "percent" and low > -0.05 and high < 1.15:  # a probability, with margins
                low, high = max(low, 0.0), min(high, 1.0)
            ticks = MaxNLocator(8 if self._box.height > 4 else 6, steps=[1, 2, 5, 10]).tick_values(low, high)
            low, high, step = ticks[0], ticks[-1], ticks[1] - ticks[0]
            decimals = max(-math.floor(math.log10(step * 1.001)) - 2 * (axis.kind == "percent"), 0)
            number_format = f"#,##{0:.{decimals}f}" + "%" * (axis.kind == "percent")
            number_format = f'{number_format};"−"{number_format}'
        native.minimum_scale, native.maximum_scale, native.major_unit = (round(float(v), 12) for v in (low, high, step))
        native.tick_labels.number_format, native.tick_labels.number_format_is_linked = number_format, False
        if axis.title:
            add_run(native.axis_title.text_frame.paragraphs[0], shortened(axis.title, 90), self._size, MUTED)
        return _linear(low, high)

    def _style(self, series: Any, mark: Line | Points, places: Iterable[int]) -> None:
        """`places` says which of the series' points each of the mark's is."""
        series.smooth = False
        if isinstance(mark, Line):
            series.marker.style = XL_MARKER_STYLE.NONE
            paint(series.format.line.color, mark.colour)
            series.format.line.width = Pt(1 if mark.thin else 2.25)
            series.format.line.dash_style = MSO_LINE.DASH if mark.dashed else MSO_LINE.SOLID
            return
        paint(series.format.line.color, mark.colour)  # LibreOffice takes the marker's colour from here
        see_through(series.format.line.color, 0)
        if mark.symbol == "down" and not mark.labels:  # PowerPoint has no such marker, but it has the letter
            series.marker.style = XL_MARKER_STYLE.NONE
            self._label(series, places, ["▼"] * len(mark.x), mark.colour, repeat(XL_LABEL_POSITION.CENTER))
            return
        series.marker.style, series.marker.size = XL_MARKER_STYLE[_MARKERS[mark.symbol]], 9
        fill(series.marker.format, mark.colour)
        self._label(series, places, mark.labels, INK, map(self._clear_side, _numbers(mark.x), _numbers(mark.y)))

    def _clear_side(self, x: float, y: float) -> XL_LABEL_POSITION:
        """A point's label goes above it, unless a line falls steeply to it."""
        heights = _heights(self._chart)
        for line in (mark for mark in self._chart.marks if isinstance(mark, Line) and len(mark.x) > 1):
            along = _numbers(line.x)
            before, here = np.interp([x - 0.02 * np.ptp(along), x], along, line.y)
            step = 0.02 * (np.nanmax(heights) - np.nanmin(heights))
            if abs(here - y) < step < before - y:
                return XL_LABEL_POSITION.RIGHT
        return XL_LABEL_POSITION.ABOVE

    def _label(
        self, series: Any, places: Iterable[int], texts: Iterable[str], colour: str, sides: Iterable[object]
    ) -> None:
        for position, text, side in zip(places, texts, sides, strict=False):
            label = series.points[position].data_label
            add_run(label.text_frame.paragraphs[0], text, self._size, colour)
            label.position = side

    def scatter(self) -> None:
        """Lines and points on two scales."""
        chart, data = self._chart, _XyData()
        marks = [_stepped(mark) for mark in chart.back_to_front if isinstance(mark, Line | Points) and len(mark.x)]
        marks.sort(key=lambda mark: -len(mark.x))  # LibreOffice loses a series that is longer than the first
        for mark in marks:
            series = data.add_series(mark.name)
            for x, y in zip(_numbers(mark.x).tolist(), _numbers(mark.y).tolist(), strict=True):
                series.add_data_point(x, None if math.isnan(y) else round(y, 6))
        native, box = self._insert(XL_CHART_TYPE.XY_SCATTER_LINES, data)
        for series, mark in zip(native.plots[0].series, marks, strict=True):
            self._style(series, mark, range(len(mark.x)))
        places = np.sort(np.concatenate([_numbers(mark.x) for mark in marks]))
        across = self._set_axis(native.category_axis, chart.x, places)
        self._finish(box, across, self._set_axis(native.value_axis, chart.y, _heights(chart)), self._ticks(places))

    def columns(self) -> None:
        """Stacked columns with any lines and points over them. Narrow bars stand on an axis of every day."""
        chart, data = self._chart, _CategoryData()
        bars = [mark for mark in chart.marks if isinstance(mark, Bars)]
        over = [mark for mark in chart.marks if isinstance(mark, Line | Points) and len(mark.x)]
        days = pd.DatetimeIndex(np.unique(np.concatenate([*(mark.position for mark in bars), *(m.x for m in over)])))
        if daily := bars[0].width <= _DAYS_IN_A_WEEK:
            days = pd.date_range(*(chart.x.limits or days[[0, -1]]))
        data.categories = list(days.date) if daily else list(days.strftime("%b %Y"))
        marks: list[Bars | Line | Points] = [*bars, *over]
        for mark in marks:
            x, y = (mark.position, mark.size) if isinstance(mark, Bars) else (mark.x, mark.y)
            values = pd.Series(y, pd.DatetimeIndex(x)).groupby(level=0).last().reindex(days).round(6)
            values = values.ffill(limit_area="inside") if isinstance(mark, Line) else values
            data.add_series(mark.name, [None if math.isnan(value) else value for value in values])
        native, box = self._insert(XL_CHART_TYPE.COLUMN_STACKED, data)
        columns = native.plots[0]
        columns.gap_width = 0 if daily else 55
        for series, bar in zip(columns.series, bars, strict=False):
            series.invert_if_negative = False
            fill(series.format, bar.colour)
        if over:
            _as_lines(columns, len(over))
            for series, mark in zip(native.plots[1].series, over, strict=True):
                self._style(series, mark, days.get_indexer(pd.DatetimeIndex(mark.x)).tolist())
        centres, shares = _numbers(days.to_numpy()), (np.arange(len(days)) + 0.5) / len(days)
        up = self._set_axis(native.value_axis, chart.y, _heights(chart))
        ticks = self._ticks(centres) if daily else chart.x.ticks
        self._finish(box, lambda positions: np.interp(_numbers(positions), centres, shares), up, ticks)

    def rows(self) -> None:
        """Horizontal bars on an invisible base, as in a waterfall. One across zero has a part on each side."""
        chart, data = self._chart, _CategoryData()
        downwards = chart.y.limits is not None and chart.y.limits[0] > chart.y.limits[1]
        ticks = sorted(chart.y.ticks, key=lambda tick: float(tick[0]), reverse=not downwards)
        places = [float(at) for at, _ in ticks]
        spans, colours = np.zeros((len(ticks), 2)), {}
        for mark in (mark for mark in chart.marks if isinstance(mark, Bars)):
            for at, *ends in zip(mark.position.tolist(), *_ends(mark), strict=True):
                spans[row := places.index(at)], colours[row] = sorted(ends), mark.colour
        low, high = spans.T
        data.categories = names = [shortened(name) for _, name in ticks]
        data.add_series("Base", (np.maximum(low, 0) + np.minimum(high, 0)).round(6).tolist())
        data.add_series("Above zero", (np.maximum(high, 0) - np.maximum(low, 0)).round(6).tolist())
        data.add_series("Below zero", (np.minimum(low, 0) - np.minimum(high, 0)).round(6).tolist())
        wanted = max(map(text_width, names)) * self._typesetter.spread + 1.5
        beside = min(wanted, 0.45 * self._box.width / self._line)
        native, box = self._insert(XL_CHART_TYPE.BAR_STACKED, data, beside)
        row_inches = box.height / len(ticks)
        native.plots[0].gap_width = min(max(45, round(100 * (row_inches / _THICKEST_BAR_INCHES - 1))), 500)
        native.category_axis.reverse_order = True
        native.category_axis.tick_labels.font.size = Pt(
            round(min(self._size, 72 * row_inches / 1.35, self._size * beside / wanted), 1)
        )
        native.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH
        points = [mark.x for mark in chart.marks if isinstance(mark, Points)]
        across = self._set_axis(native.value_axis, chart.x, np.concatenate([*spans[list(colours)], *points]))
        base, *parts = native.plots[0].series
        base.invert_if_negative = False
        base.format.fill.background()
        for series in parts:
            series.invert_if_negative = False
            for row, colour in colours.items():
                fill(series.points[row].format, colour)
            for point in series._element.findall(qn("c:dPt")):  # or PowerPoint paints a negative one white
                point.insert(1, parse_xml(f'<c:invertIfNegative {nsdecls("c")} val="0"/>'))
        step = 0.5 if downwards else -0.5
        self._finish(box, across, _linear(places[-1] + step, places[0] - step), chart.x.ticks).beside_bars(chart)


def _stepped(mark: Line | Points) -> Line | Points:
    if isinstance(mark, Line) and mark.steps:
        return replace(mark, x=np.repeat(mark.x, 2)[1:], y=np.repeat(mark.y, 2)[:-1])
    return mark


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
