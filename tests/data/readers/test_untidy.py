"""Rows and columns that are not what they seem, each beside its honest twin."""

from datetime import date, timedelta

import pytest

from greenshoots.data.readers import KnownSeries
from greenshoots.data.readers.outside import outside_series
from greenshoots.data.store.forecasts import read_forecasts
from greenshoots.data.support.errors import MonitorError

from ...support.sheets import as_text, read, rows_of, series_of

NAMES = ["Farming", "Government", "Mining", "Stocks"]
YEARS = [[year, 1.5, 2.5, 3.5, year / 7] for year in range(2010, 2014)]
MONTHS = [(1952 + k // 12, k % 12 + 1) for k in range(1, 25)]


def ids(rows, **options):
    return list(series_of(read(as_text(rows), **options)))


def dated(periods, **options):
    return read(as_text([["date", "x"], *([period, k + 1] for k, period in enumerate(periods))]), **options)


@pytest.mark.parametrize("numbers", [["", 1, 2, 3, 4], [1, 2, 3, 4, 5], ["", "I", "II", "III", "IV"]], ids=str)
@pytest.mark.parametrize("order", [1, -1])
def test_numbered_columns_keep_their_names(numbers, order):
    rows = [*[["Year", *NAMES], numbers][::order], *YEARS]
    assert ids(rows, annual="keep") == ids(zip(*rows, strict=True), annual="keep") == NAMES


@pytest.mark.parametrize("numbers", ["1,2,3,4,", "1,2,3,4,5=1+2+3+4", "1,2,3,4,(1 to 4)", "1,2,3,4,1,2,3,4"])
def test_numbers_may_skip_a_total_or_start_again(numbers):
    names = [*NAMES, "Total", "Use", "Waste", "Yield"][: numbers.count(",") + 1]
    rows = [["Year", *names], ["", *numbers.split(",")], *([*row, *row[1:]][: len(names) + 1] for row in YEARS)]
    assert ids(rows, annual="keep") == names


def test_numbered_columns_of_years_and_months():
    rows = [["Year", "Month", "a", "b"], [1, 2, 3, 4], *([y, m, m / 2, m / 4] for y, m in MONTHS)]
    assert rows_of(read(as_text(rows)))[0] == ("a", "1952-02", "", 1)
    grid = [["Year", "Q1", "Q2", "Q3", "Q4"], [1, 2, 3, 4, 5], *YEARS]
    assert rows_of(read(as_text(grid)))[1] == ("mine", "2010Q2", "", 2.5)


def test_numbered_years_are_no_quarters():
    rows = [["Year", 2010, 2011, 2012, 2013], ["", 1, 2, 3, 4], ["x", 1.5, 2.5, 4.5, 8.5]]
    assert series_of(read(as_text(rows), annual="keep")) == {"x": "2010=1.5 2011=2.5 2012=4.5 2013=8.5"}


@pytest.mark.parametrize("above", [[], ["", "Quarter"], ["", "1st half", "", "2nd half"], ["Unit", *"%%%%"]], ids=str)
def test_numbers_with_no_names_are_quarters(above):
    reading = read(as_text([above, ["Year", 1, 2, 3, 4], *YEARS]))
    assert rows_of(reading)[1] == ("mine", "2010Q2", "", 2.5)
    assert "read as quarters" in reading.notices[0]


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        (",Price,Bond,,Real\nDate,Index,Yield,Sales,Index", "Bond Yield|Price Index|Real Index|Sales"),
        (",Farm,,,\n,Gate,Long,Net,Real\nd,Index,Yield,Pay,Index", "Farm Gate Index|Long Yield|Net Pay|Real Index"),
        (",Farm,,,Share\n,Price,,,Price\nd,Index,Pay,Jobs,Index", "Farm Price Index|Jobs|Pay|Share Price Index"),
        ("Date,Farm,Long,Real,Real\n,Pay,Bond,Pay,Sales\n,,Yield,,", "Farm Pay|Long Bond Yield|Real Pay|Real Sales"),
        ("Date,BE,,FR,\n,ip,cpi,ip,cpi", "BE / cpi|BE / ip|FR / cpi|FR / ip"),
        (",BE,,FR,\nDate,ip,cpi,ip,jobs", "BE / cpi|BE / ip|FR / ip|FR / jobs"),
        (",BE,,,FR\nDate,ip,cpi,jobs,ip", "BE / cpi|BE / ip|BE / jobs|FR / ip"),
        (",BE,,FR,\nDate,ip,cpi,ip,cpi\n,1,2,3,4", "BE / cpi|BE / ip|FR / cpi|FR / ip"),
    ],
)
def test_a_heading_spans_only_names_that_come_again(header, expected):
    reading = read(f"{header}\n2011-01,1.5,2.5,3.5,4.5")
    assert "|".join(series_of(reading)) == expected
    assert any("read down each column" in notice for notice in reading.notices) == ("/" not in expected)
    assert any("to its right too" in notice for notice in reading.notices) == ("/ jobs" in expected)


def test_a_monitor_keeps_the_names_that_headings_once_gave():
    known = (KnownSeries(frozenset(["bond / sales"]), "monthly"),)
    reading = read(",Price,Bond,,Real\nDate,Index,Yield,Sales,Index\n2011-01,1.5,2.5,3.5,4.5", known=known)
    assert series_of(reading)["Bond / Sales"] == "2011-01=3.5"


@pytest.mark.parametrize(
    ("heading", "cell", "count", "is_code"),
    [
        ("LOC", 276, 8, True),
        ("LOC", "040", 3, True),
        ("LOC", "276.0", 8, True),
        ("region", 11, 3, True),
        ("NACE", 47.1, 3, True),
        ("plants", 11, 3, False),
        ("policy rate", 5, 24, False),
        ("peg", 7.8, 24, False),
        ("strikes", 0, 24, False),
    ],
)
def test_a_constant_is_a_code_unless_it_may_stand_still(heading, cell, count, is_code):
    rows = [["date", heading, "x"], *([f"{y}-{m:02}", cell, m / 2] for y, m in MONTHS[:count])]
    assert (heading not in ids(rows)) == is_code == any(heading in notice for notice in read(as_text(rows)).notices)
    assert heading in ids(rows, known=(KnownSeries(frozenset([heading.casefold()]), "monthly"),))


def test_a_panels_numeric_code_is_no_series():
    rows = [[geo, f"{y}-{m:02}", code, m / 2] for geo, code in (("DE", 276), ("FR", 250)) for y, m in MONTHS]
    assert ids([["geo", "date", "LOC", "x"], *rows]) == ["DE", "FR"]


def test_a_fraction_is_a_date_and_figures_near_the_year_are_not():
    rows = [[f"{y}.{m:02}", round(y + (m - 0.5) / 12, 2), y + m % 3 / 2.5] for y, m in MONTHS]
    reading = read(as_text([["Date", "Fraction", "x"], *rows]))
    assert list(series_of(reading)) == ["x"]
    assert "gives the date again" in reading.notices[0]


def test_a_spreadsheets_count_of_days_is_a_date_and_so_is_no_series():
    rows = [[f"{y}-{m:02}", (date(y, m, 1) - date(1899, 12, 30)).days, 19025 + m] for y, m in MONTHS]
    assert ids([["date", "serial", "x"], *rows]) == ["x"]


def test_a_slip_of_the_decimal_mark_costs_only_its_series():
    rows = [[f"{y}-{m:02}", m + 0.5, "4,5" if (y, m) == MONTHS[5] else m / 8] for y, m in MONTHS]
    reading = read(as_text([["date", "good", "bad"], *rows]))
    assert (list(series_of(reading)), "does not fit the decimal mark" in reading.notices[0]) == (["good"], True)


def test_figures_left_of_the_first_dates_are_kept():
    rows = [[m / 2, f"{y}-{m:02}", m / 4, f"{y + 1}-{m:02}", m / 8] for y, m in MONTHS]
    assert ids([["a", "date", "b", "date", "c"], *rows]) == ["a", "b", "c"]


@pytest.mark.parametrize("order", [(0, 2, 1, 3), (1, 0, 3, 2)], ids=["together", "after their figures"])
def test_two_calendars_that_do_not_lead_their_figures_are_refused(order):
    rows = [[f"{y}.{m:02}", k + 0.5, f"{1952 + k // 4}.{k % 4 + 1}", k / 4] for k, (y, m) in enumerate(MONTHS)]
    with pytest.raises(MonitorError, match="do not keep step"):
        ids([row[column] for column in order] for row in [["month", "ip", "quarter", "gdp"], *rows])


@pytest.mark.parametrize("headings", [("month", "week"), ("Monat", "KW-Ende"), ("", "Viikko")])
@pytest.mark.parametrize("form", ["%Y-%m-01", "%b %Y", "%Y%m"])
def test_weeks_date_the_figures_beside_their_months(headings, form):
    weeks = [date(2023, 1, 6) + timedelta(weeks=k) for k in range(14)]
    rows = [[(week - timedelta(days=4)).strftime(form), week, k + 1] for k, week in enumerate(weeks)]
    assert rows_of(read(as_text([[*headings, "x"], *rows]), for_monitor=True)) == rows_of(
        dated(weeks, for_monitor=True)
    )


@pytest.mark.parametrize(
    "periods",
    [
        "00-Nov|00-Dec|01-Jan|01-Feb",
        "Nov-00|Dec-00|1-Jan|1-Feb",
        "Novermber 2000|2000 Dbre|2001 01 - Jan|Feburary 2001",
        "2000.833|2000.917|2001|2001.083",
        "2000.875|2000.958|2001.042|2001.125",
        "30:11:2000|31:12:2000|31:01:2001|28:02:2001",
    ],
)
def test_more_spellings_of_months(periods):
    assert series_of(dated(periods.split("|"))) == {"x": "2000-11=1 2000-12=2 2001-01=3 2001-02=4"}


@pytest.mark.parametrize("periods", ["21-Nov|22-Nov|23-Nov|24-Nov", "01-Jan|01-Feb|01-Mar", "2011 P1|2011 P2|2011 P3"])
def test_what_is_no_month_stays_refused(periods):
    with pytest.raises(MonitorError, match="no column or row of periods"):
        dated(periods.split("|"))


def test_numbers_beside_named_months_are_months():
    periods = ["2011-01", "2011-04", "Jul 2011", "Oct 2011", "2012-01"]
    assert series_of(dated(periods)) == {"x": "2011Q1=1 2011Q2=2 2011Q3=3 2011Q4=4 2012Q1=5"}


@pytest.mark.parametrize(
    ("periods", "last", "words"),
    [
        ("2022-09|2022-10|2022-11|2022-11-08", "2022-11=4", "replaces"),
        ("01/11/2021|01/12/2021|01/01/2022|08/01/2022", "2022-01=4", "replaces"),
        ("11/01/2021|12/01/2021|01/01/2022|01/08/2022", "2022-01=4", "replaces"),
        ("2022-08-31|2022-09-30|2022-10-31|2022-11-08", "2022-11=4", "is taken as"),
        ("2022-03-31|2022-06-30|2022-09-30|2022-11-08", "2022Q4=4", "is taken as"),
        ("2022-08-10|2022-09-12|2022-10-11|2022-11-08", "2022-11=4", None),
    ],
)
def test_the_day_of_download(periods, last, words):
    reading = dated(periods.split("|"))
    assert series_of(reading)["x"].endswith(last)
    assert [words in notice for notice in reading.notices[:1]] == ([True] if words else [])


@pytest.mark.parametrize(
    "content",
    [
        "date,good,bad\n2011-01,1,1\n2011-02,2,see note",
        "name,2011-01,2011-02\ngood,1,2\nbad,1,see note",
        "series,date,value\ngood,2011-01,1\ngood,2011-02,2\nbad,2011-01,1\nbad,2011-02,see note",
        "date,good,date,bad\n2011-01,1,2012-01,1\n2011-02,2,2012-02,see note",
    ],
    ids=["wide", "across", "long", "side by side"],
)
def test_a_bad_series_blocks_the_others_only_where_it_is_needed(content):
    reading = read(content)
    assert series_of(reading) == {"good": "2011-01=1 2011-02=2"}
    assert any("'see note' is not a number" in notice for notice in reading.notices)
    for reader in (outside_series, lambda file: read_forecasts(file, "mine.csv")):
        with pytest.raises(MonitorError, match="'see note' is not a number"):
            reader(content.encode())
    with pytest.raises(MonitorError, match="'see note' is not a number"):
        read(content, known=(KnownSeries(frozenset(["bad"]), "monthly"),))
