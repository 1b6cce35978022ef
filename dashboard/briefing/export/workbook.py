"""A briefing as an Excel workbook: the summary, then the numbers behind each chart."""

import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from datetime import date

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from greenshoots.dashboard.briefing.document import Briefing, Section, Table
from greenshoots.dashboard.briefing.house import House
from greenshoots.data.support.legible import legible
from greenshoots.model.charts.chart import Chart

from .numbers import flat_table

# Users' labels stay text, whatever they look like.
TEXT_STAYS_TEXT = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
_TABLE_ROW = 4
_TEXT_COLUMNS, _LINE_POINTS, _TALLEST_ROW = 85, 15, 409
_PRINTED_COLUMNS, _USUAL_WIDTH, _LONGEST_CAPTION = 14, 8.43, 300
_RIGHT = {"align": "right", "indent": 1}  # clear of any text in the next column
_A4 = 9


def _cell(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, int | float | date) else legible(str(value))


def _fit_row(sheet: Worksheet, row: int, cells: Iterable[tuple[str, float]]) -> None:
    """Make room for these texts at their widths. LibreOffice would print them over the next row."""
    lines = max(len(textwrap.wrap(text, int(width))) for text, width in cells)
    sheet.set_row(row, min(_LINE_POINTS * max(lines, 1) + 1, _TALLEST_ROW))


def _data_sheet(book: Workbook, name: str, rows: int, widths: Sequence[int], title: str, *captions: str) -> Worksheet:
    sheet = book.add_worksheet(name)
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 13}))
    for row, caption in enumerate(captions, start=1):
        sheet.write_string(row, 0, caption)
    # The print reaches to the captions' end. Merged cells could wrap them, but programs would read empty columns.
    longest = min(max(1.3 * len(title), *map(len, captions)), _LONGEST_CAPTION)
    columns = max(len(widths) + max(math.ceil((longest - sum(widths)) / _USUAL_WIDTH), 0), _PRINTED_COLUMNS)
    sheet.set_paper(_A4)
    sheet.set_landscape()
    sheet.repeat_rows(_TABLE_ROW)
    sheet.print_area(0, 0, _TABLE_ROW + rows, columns - 1)
    sheet.fit_to_pages(math.ceil(len(widths) / _PRINTED_COLUMNS), 0)
    return sheet


def _is_numeric(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values) or pd.api.types.is_datetime64_any_dtype(values)


def _text_width(values: Iterable[object]) -> int:
    return min(max([14, *(len(str(value)) for value in values)]) + 2, 50)


def _chart_sheet(book: Workbook, name: str, chart: Chart) -> None:
    table = flat_table(chart)
    widths = [16 if _is_numeric(values) else _text_width(values) for _, values in table.items()]
    sheet = _data_sheet(book, name, len(table), widths, chart.title, chart.subtitle, chart.source)
    fraction = book.add_format({"num_format": "#,##0.0000"} | _RIGHT)  # the cell keeps every digit
    for column, (heading, values) in enumerate(table.items()):
        header = {"bold": True, "bottom": 1, "text_wrap": True} | (_RIGHT if _is_numeric(values) else {})
        sheet.write_string(_TABLE_ROW, column, legible(str(heading)), book.add_format(header))
        sheet.set_column(column, column, widths[column], fraction if pd.api.types.is_float_dtype(values) else None)
    _fit_row(sheet, _TABLE_ROW, zip(table.columns, widths, strict=True))
    for row, line in enumerate(table.itertuples(index=False), start=_TABLE_ROW + 1):
        for column, cell in enumerate(map(_cell, line)):
            if isinstance(cell, str):  # `write` would still take {=...} for a formula
                sheet.write_string(row, column, cell)
            elif cell is not None and cell is not pd.NaT:
                sheet.write(row, column, cell)
    sheet.freeze_panes(_TABLE_ROW + 1, 1)


def _table_sheet(book: Workbook, name: str, table: Table, source: str) -> None:
    rows = (table.columns, *table.rows)
    widths = [min(max(map(len, texts)) + 3, 50) for texts in zip(*rows, strict=True)]
    sheet = _data_sheet(book, name, len(table.rows), widths, table.heading, source)
    for column, width in enumerate(widths):
        style = {"text_wrap": True, "valign": "top"} | (_RIGHT if column in table.numeric else {})
        plain, header = book.add_format(style), book.add_format(style | {"bold": True, "bottom": 1})
        sheet.set_column(column, column, width)
        for row, texts in enumerate(rows):
            sheet.write_string(_TABLE_ROW + row, column, texts[column], plain if row else header)
    for row, texts in enumerate(rows, start=_TABLE_ROW):
        _fit_row(sheet, row, zip(texts, widths, strict=True))


def _summary_sheet(book: Workbook, briefing: Briefing, house: House, sheets: dict[str, str]) -> None:
    sheet, page = book.add_worksheet("Summary"), briefing.first_page
    plain = book.add_format({"text_wrap": True, "valign": "top"})
    bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
    lines = [(house.heading(briefing.title), bold), (briefing.source, plain), ("", plain), (page.headline, bold)]
    lines += [(f"{one.label}: {one.value}. {one.detail}", plain) for one in page.figures]
    lines += [(text, plain) for text in (*page.warnings, page.footnote) if text]
    listing = Section("Sheets", tuple(f"{name}: {title}" for name, title in sheets.items()))
    closing = (briefing.method, briefing.reproduction("xlsx"), listing)
    for section in (*page.sections, *briefing.background, *closing):
        lines += [("", plain), (section.heading, bold), *((text, plain) for text in section.paragraphs)]
    for row, (text, style) in enumerate(lines):
        sheet.write_string(row, 0, text, style)
        _fit_row(sheet, row, [(text, _TEXT_COLUMNS)])
    sheet.set_column(0, 0, _TEXT_COLUMNS)
    # LibreOffice shrinks a sheet only to save pages, so it would cut a lone column at the paper's edge.
    sheet.set_column(1, 1, 1)
    sheet.print_area(0, 0, len(lines) - 1, 1)
    sheet.set_paper(_A4)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)


def render(briefing: Briefing, house: House) -> bytes:
    """The workbook's bytes: a sheet of text, then one for each chart and table."""
    content, first = io.BytesIO(), briefing.first_page.chart
    charts = {f"Chart {position}": chart for position, chart in enumerate(briefing.charts.values(), start=1)}
    charts |= {"First page": first} if first else {}
    tables = {f"Table {position}": table for position, table in enumerate(briefing.tables, start=1)}
    titles = {name: one.title for name, one in charts.items()} | {name: one.heading for name, one in tables.items()}
    with Workbook(content, TEXT_STAYS_TEXT | {"default_date_format": "yyyy-mm-dd"}) as book:
        _summary_sheet(book, briefing, house, titles)
        for name, chart in charts.items():
            _chart_sheet(book, name, chart)
        for name, table in tables.items():
            _table_sheet(book, name, table, briefing.source)
    return content.getvalue()
