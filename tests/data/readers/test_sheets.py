"""One small table, saved in every way, must give the same rows."""

import calendar
import csv
import gzip
import io
import zipfile
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ...support.sheets import as_text, as_xls, as_xlsx, read, rows_of

MONTHS = [(2011, 8), (2011, 9), (2011, 10), (2011, 11), (2011, 12), (2012, 1)]
OUTPUT = [1101.5, 1102.25, 1099.0, 1098.125, 1097.5, 1096.5]
JOBLESS = [-0.5, 9.25, None, 10.0, 0.125, 10.5]
HEADER = ["date", "Chômage", "output"]


def iso(year, month):
    return f"{year}-{month:02d}"


def end(year, month):
    return date(year, month, calendar.monthrange(year, month)[1])


def table(period=iso, number=lambda value: value, missing=""):
    rows = zip(MONTHS, JOBLESS, OUTPUT, strict=True)
    return [HEADER] + [[period(*month), *(missing if v is None else number(v) for v in row)] for month, *row in rows]


def comma(value):
    return str(value).replace(".", ",")


def zipped(content):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("README.txt", "About the data")
        archive.writestr("data.csv", content)
    return out.getvalue()


EXPECTED = [(name, row[0], "", row[c]) for c, name in enumerate(HEADER) if c for row in table()[1:] if row[c] != ""]
LONG = [[name, period, value] for name, period, _, value in EXPECTED]
ACROSS = list(zip(*table(), strict=True))
TITLES, NOTES = [["Ruritania, monthly"], ["March 2012"], []], [[], ["Source: the bureau, 2012"], ["Note", "rounded"]]

SAVED = {
    **{f"separator {mark!r}": as_text(table(), mark) for mark in ",;\t|"},
    **{name: as_text(table(), encoding=name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    **{f"missing {mark}": as_text(table(missing=mark)) for mark in (".", ":", "na", "NA", "#N/A", "..", "-", ": c")},
    **{f"decimal comma with {mark!r}": as_text(table(number=comma), mark) for mark in ",;\t"},
    "spaces": as_text(table(missing="."), " "),
    "declared separator": b"sep=;\r\n" + as_text(table(), ";"),
    "thousands": as_text(table(number="{:,}".format)),
    "continental thousands": as_text(table(number=lambda v: f"{v:,}".translate({44: 46, 46: 44})), ";"),
    "spaced thousands": as_text(table(number=lambda v: comma(f"{v:_}").replace("_", "\xa0").replace("-", "−")), ";"),
    "flags": as_text(table(number="{} p".format), "\t"),
    "quoted": as_text(table(), quoting=csv.QUOTE_ALL),
    "old Mac lines": as_text(table(), lineterminator="\r"),
    "gzip": gzip.compress(as_text(table())),
    "zip": zipped(as_text(table())),
    "titles and notes": as_text(TITLES + table() + NOTES),
    "units under the header": as_text([HEADER, ["", "%", "2010 = 100"], *table()[1:]]),
    "units in words": as_text([["when", *HEADER[1:]], ["", "percent", "index"], *table()[1:]]),
    "dated and numbered notes": as_text([*table(), ["1) Provisional", "2012"], [], ["2012-03-05"]]),
    "year written once": as_text(table(lambda y, m: end(y, m).strftime("%Y %b" if m in (1, 8) else "%b"))),
    "empty rows": as_text([cells for row in table() for cells in (row, [], ["", "", ""])]),
    "newest first": as_text([HEADER, *table()[:0:-1]]),
    "no heading for the dates": as_text([["", *HEADER[1:]], *table()[1:]]),
    "dates last": as_text([[*row[1:], row[0]] for row in table()]),
    "numbered rows": as_text([[number or "", *row] for number, row in enumerate(table())]),
    "year and month": as_text([["Year", "Month", *HEADER[1:]], *([*r[0].split("-"), *r[1:]] for r in table()[1:])]),
    "side by side": as_text([[row[0], row[1], "", row[0], row[2]] for row in table()]),
    "across": as_text(ACROSS),
    "across with titles": as_text(TITLES + ACROSS + NOTES, ";"),
    "across with units": as_text([[r[0], unit, *r[1:]] for r, unit in zip(ACROSS, ["unit", "%", "%"], strict=True)]),
    "long": as_text([["series", "period", "value"], *LONG]),
    "long with other headings": as_text([["Reihe", "Wann", "Stand"], *LONG]),
    "long with no header": as_text(LONG),
    "xlsx": as_xlsx(table(end)),
    "xlsx with titles": as_xlsx([["", *row] for row in TITLES + table(end, missing="#N/A") + NOTES]),
    "xlsx across": as_xlsx(zip(*table(end), strict=True)),
    "xlsx with 2011.1": as_xlsx(table(lambda year, month: float(f"{year}.{month:02d}"))),
    "xlsx with unpadded 2011.1": as_xlsx(table(lambda year, month: float(f"{year}.{month}"))),
    "xls": as_xls(table(end)),
    "serial days": as_text(table(lambda *month: (end(*month) - date(1899, 12, 30)).days)),
}
MONTH_FORMATS = (
    "%YM%m|%Y.%m|%Y:%m|%Y/%m|%Y%m|%m/%Y|%m.%Y|%b %Y|%B %Y|%b-%y|%Y %b|%d/%m/%Y|%m/%d/%Y|01/%m/%Y|%m/01/%Y|%d.%m.%y|"
    "%Y-%m-%d|%Y%m%d|%Y-%m-01 00:00:00|%Y-%m-%dT00:00:00Z|%d %b %Y|%b %d, %Y"
)


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving(way):
    assert rows_of(read(SAVED[way])) == EXPECTED


@pytest.mark.parametrize("form", MONTH_FORMATS.split("|"))
def test_every_way_of_writing_a_month(form):
    rows = table(lambda *month: end(*month).strftime(form))
    assert rows_of(read(as_text(rows))) == EXPECTED
    assert rows_of(read(as_text(zip(*rows, strict=True)))) == EXPECTED


@pytest.mark.parametrize(
    "written",
    [
        "2011Q3|2011Q4|2012Q1",
        "2011-Q3|2011-Q4|2012-Q1",
        "2011:Q3|2011:Q4|2012:Q1",
        "Q3 2011|Q4 2011|Q1 2012",
        "3Q11|4Q11|1Q12",
        "2011T3|2011T4|2012T1",
        "2011.3|2011.4|2012.1",
        "2011.5|2011.75|2012",
        "2011-07-01|2011-10-01|2012-01-01",
        "2011-09|2011-12|2012-03",
        "30/09/2011|31/12/2011|31/03/2012",
        "1/7/2011|1/10/2011|1/1/2012",
        "juil. 2011|Okt 2011|enero de 2012",
    ],
)
def test_every_way_of_writing_a_quarter(written):
    rows = [["when", "gdp"], *zip(written.split("|"), [1, 2, 3], strict=True)]
    expected = [("gdp", "2011Q3", "", 1), ("gdp", "2011Q4", "", 2), ("gdp", "2012Q1", "", 3)]
    assert rows_of(read(as_text(rows))) == expected


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1254", "İşsizlik oran\u0131"), ("cp1251", "Промышленное производство"), ("cp1252", "Produção, €")],
)
def test_code_pages_are_named_in_a_notice(encoding, name):
    reading = read(as_text([["date", name], ["2011-09", 1]], encoding=encoding))
    assert rows_of(reading) == [(name, "2011-09", "", 1)]
    assert "--encoding" in reading.notices[0]


@given(
    columns=st.lists(st.lists(st.floats(-1e12, 1e12), min_size=14, max_size=14), min_size=1, max_size=3),
    year=st.integers(1950, 2030),
    form=st.sampled_from([form for form in MONTH_FORMATS.split("|") if "%y" not in form]),
    separator=st.sampled_from(",;\t"),
    decimal=st.sampled_from(".,"),
    across=st.booleans(),
    newest_first=st.booleans(),
)
def test_any_table_survives_saving(columns, year, form, separator, decimal, across, newest_first):
    months = [(year + month // 12, month % 12 + 1) for month in range(14)]
    names = ["a", "b", "c"][: len(columns)]
    rows = [
        [end(*month).strftime(form), *(repr(value).replace(".", decimal) for value in values)]
        for month, *values in zip(months, *columns, strict=True)
    ]
    rows = [["date", *names], *(rows[::-1] if newest_first else rows)]
    content = as_text(zip(*rows, strict=True) if across else rows, separator)
    assert rows_of(read(content, decimal=decimal)) == [
        (name, iso(*month), "", value)
        for name, values in zip(names, columns, strict=True)
        for month, value in zip(months, values, strict=True)
    ]


@given(st.lists(st.lists(st.sampled_from([None, 1.0, 2.0]), min_size=3, max_size=3), min_size=1, max_size=5))
def test_a_log_has_a_row_only_for_each_change(vintages):
    days = [f"2012-01-{day}" for day in range(13, 13 + len(vintages))]
    rows = [["series", "period", "vintage", "value"], ["x", "2010-01", "2010-02-15", 5]]
    expected = [("x", "2010-01", "2010-02-15", 5)]
    for month, values in enumerate(zip(*vintages, strict=True), 1):
        for day, before, value in zip(days, [None, *values], values, strict=False):
            rows.append(["x", iso(2011, month), day, value])
            expected += [tuple(rows[-1])] if value != before else []
    assert rows_of(read(as_text(rows))) == expected
