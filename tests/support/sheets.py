"""Small tables saved as people save them."""

import csv
import io
from datetime import date

import openpyxl
import xlwt

from greenshoots.data.readers import ReadOptions, read_file


def as_text(rows, separator=",", encoding="utf-8", **dialect):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, **dialect).writerows(rows)
    return out.getvalue().encode(encoding)


def as_xlsx(rows=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, cells in (sheets or {"Data": rows}).items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append(list(row))
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def as_xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    day = xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(line, column, cell, *([day] if isinstance(cell, date) else []))
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def read(content, **options):
    return read_file(content.encode() if isinstance(content, str) else content, "mine.csv", ReadOptions(**options))


def rows_of(reading):
    """Plain tuples, with None for a withdrawal."""
    return [(*key, None if value != value else value) for *key, value in reading.rows.itertuples(index=False)]


def series_of(reading):
    """Each series as its periods and values in one line, such as `2023Q4=1.5 2024Q1=2.5`."""
    found = {}
    for series, period, vintage, value in rows_of(reading):
        found.setdefault(series, []).append(
            f"{period}{f'@{vintage}' * bool(vintage)}={value and format(value, '.10g')}"
        )
    return {series: " ".join(figures) for series, figures in found.items()}
