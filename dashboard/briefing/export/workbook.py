"""A briefing as an Excel workbook: the summary, then the numbers behind each chart."""

import io
import math
from datetime import date

import pandas as pd
from xlsxwriter import Workbook

from greenshoots.dashboard.briefing.document import Briefing, Section, Table
from greenshoots.dashboard.briefing.house import House
from greenshoots.model.charts.chart import Chart

from .numbers import flat_table

# Users' labels stay text, whatever they look like.
TEXT_STAYS_TEXT = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
_TABLE_ROW = 4


def _cell(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, int | float | date) else str(value)


def _chart_sheet(book: Workbook, name: str, chart: Chart) -> None:
    sheet, table = book.add_worksheet(name), flat_table(chart)
    header = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
    sheet.write_string(0, 0, chart.title, book.add_format({"bold": True, "font_size": 13}))
    sheet.write_string(1, 0, chart.subtitle)
    sheet.write_string(2, 0, chart.source)
    for column, heading in enumerate(table.columns):
        sheet.write_string(_TABLE_ROW, column, heading, header)
    for row, values in enumerate(table.itertuples(index=False), start=_TABLE_ROW + 1):
        for column, cell in enumerate(map(_cell, values)):
            if isinstance(cell, str):  # `write` would still take {=...} for a formula
                sheet.write_string(row, column, cell)
            elif cell is not None and cell is not pd.NaT:
                sheet.write(row, column, cell)
    sheet.set_column(0, 0, max(14, min(int(table.iloc[:, 0].astype(str).str.len().max()), 50)))
    sheet.set_column(1, len(table.columns), 14)
    sheet.freeze_panes(_TABLE_ROW + 1, 1)


def _table_sheet(book: Workbook, name: str, table: Table, source: str) -> None:
    sheet, header = book.add_worksheet(name), book.add_format({"bold": True, "bottom": 1})
    sheet.write_string(0, 0, table.heading, book.add_format({"bold": True, "font_size": 13}))
    sheet.write_string(1, 0, source)
    for column, texts in enumerate(zip(table.columns, *table.rows, strict=True)):
        sheet.set_column(column, column, min(max(map(len, texts)) + 2, 50))
        for row, text in enumerate(texts):
            sheet.write_string(_TABLE_ROW + row, column, text, None if row else header)


def _summary_sheet(book: Workbook, briefing: Briefing, house: House, sheets: dict[str, str]) -> None:
    sheet, page = book.add_worksheet("Summary"), briefing.first_page
    plain = book.add_format({"text_wrap": True, "valign": "top"})
    bold = book.add_format({"bold": True, "text_wrap": True})
    lines = [(house.heading(briefing.title), bold), (briefing.source, plain), ("", plain), (page.headline, bold)]
    lines += [(f"{one.label}: {one.value}. {one.detail}", plain) for one in page.figures]
    lines += [(text, plain) for text in (*page.warnings, page.footnote) if text]
    listing = Section("Sheets", tuple(f"{name}: {title}" for name, title in sheets.items()))
    closing = (briefing.method, briefing.reproduction("xlsx"), listing)
    for section in (*page.sections, *briefing.background, *closing):
        lines += [("", plain), (section.heading, bold), *((text, plain) for text in section.paragraphs)]
    for row, (text, style) in enumerate(lines):
        sheet.write_string(row, 0, text, style)
    sheet.set_column(0, 0, 120)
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
