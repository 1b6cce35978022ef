"""A briefing as an Excel workbook: the summary, then the numbers behind each chart."""

import io
import math
from datetime import date

import pandas as pd
from xlsxwriter import Workbook

from greenshoots.dashboard.briefing.contents import Briefing
from greenshoots.dashboard.charts.chart import Chart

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


def render(briefing: Briefing) -> bytes:
    """The workbook's bytes: a sheet of text, then one for each chart."""
    content = io.BytesIO()
    with Workbook(content, TEXT_STAYS_TEXT | {"default_date_format": "yyyy-mm-dd"}) as book:
        summary = book.add_worksheet("Summary")
        plain, bold = (
            book.add_format({"text_wrap": True, "valign": "top"}),
            book.add_format({"bold": True, "text_wrap": True}),
        )
        lines = [(briefing.title, bold), (briefing.caveat, plain), ("", plain), (briefing.headline, bold)]
        for section in (*briefing.summary, briefing.method):
            lines += [("", plain), (section.heading, bold), *((text, plain) for text in section.paragraphs)]
        lines += [
            ("", plain),
            ("Sheets", bold),
            *((f"Chart {k}: {c.title}", plain) for k, c in enumerate(briefing.charts.values(), 1)),
        ]
        for row, (text, style) in enumerate(lines):
            summary.write_string(row, 0, text, style)
        summary.set_column(0, 0, 120)
        summary.hide_gridlines(2)
        for position, chart in enumerate(briefing.charts.values(), start=1):
            _chart_sheet(book, f"Chart {position}", chart)
    return content.getvalue()
