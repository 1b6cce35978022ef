"""Ambiguous, faulty, huge and damaged files; and the command."""

import contextlib
import gzip
import io
import json
import random
from datetime import date, timedelta

import openpyxl
import pytest

from greenshoots.data.readers import read_file
from greenshoots.data.readers.parsing import limits
from greenshoots.data.support.errors import MonitorError

from ...support.commands import run
from ...support.sheets import as_text, as_xls, as_xlsx, read, rows_of


@pytest.mark.parametrize(
    ("content", "option", "answer", "first"),
    [
        ("date,x\n05/02/2011,1\n06/03/2011,2", "date_order", "mdy", ("2011-05", 1)),
        ("date,x\n11-09-30,1\n11-10-31,2", "date_order", "dmy", ("2030-09", 1)),
        ("date;x\n2011-01;1.234\n2011-02;2.345", "decimal", ",", ("2011-01", 1234)),
        ('date,x\n2011-01,"1,234"\n2011-02,999', "decimal", ".", ("2011-01", 1234)),
        ("date,x\n2011.1,1\n2011.2,2", "frequency", "quarterly", ("2011Q1", 1)),
        ("date,x\n2011-07-01,1", "frequency", "quarterly", ("2011Q3", 1)),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(content, option, answer, first):
    with pytest.raises(MonitorError, match=f"mine.csv, line 2.*--{option.replace('_', '-')}"):
        read(content)
    assert rows_of(read(content, **{option: answer}))[0][1::2] == first


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("date,Éléphanté\n".encode() + b"2011-01,1\n\xe9", "line 3: the text is not utf-8"),
        ("date,x\n", "no column or row of periods"),
        ("date,x\n2011-01,.\n2011-02,.", "no numbers"),
        ("<html><body>Sign in</body></html>", "web page"),
        (b"\x07\xe9\x01\x02\x03\x00\x00\xff\xd8", "neither text nor a workbook"),
        ("date,x\n2011-01,1\n2011-02,1o2\n2011-03,3", "line 3, column B: '1o2' is not a number"),
        ("date,x\n2011-01,1\n2011-02,1e999", "too large"),
        ("date,x\n2011-11,1\n2011-12,2\n2011-13,3", "line 4, column A: '2011-13' is not a period"),
        ("date,x\n2011-00,1\n2011-01,2\n2011-02,3", "line 2, column A: '2011-00' is not a period"),
        ("date,x\n2011-01,1\n,2\n2011-03,3", "line 3, column A: the empty cell"),
        ("date,x\n2011-01,1\n2011-02,2\n2011-02,3", "line 4.*second value for 2011-02"),
        ("date,x\n2011-01,1,5\n2011-02,2,5", "line 2 has 3 cells"),
        ("date;x\n2011-01;1,5\n2011-02;2.5", "'2.5' does not fit the decimal mark"),
        ("date,x\n31/01/2011,1\n02/28/2011,2", "does not fit the order"),
        ("date,x\n2011-01,1\n2011-02,2\n\ndate,y\n2011-03,3\n2011-04,4", "line 5.*second table"),
        ('date,x\n2011-01,"1\n2011-02,2\n', "line 2: a cell never ends"),
        ("series,period,value\na,2011-01,1\n,2011-02,2", "line 3.*should name the series"),
        ("series,period,vintage,value\na,2011-01,soon,1", "not a day of publication"),
        ("k,l,period,value\na.b,c,2011-01,1\na,b.c,2011-02,2", "second series called 'a.b.c'"),
        (gzip.compress(b"date,x\n2011-01,1", mtime=0)[:-6], "damaged"),
    ],
)
def test_a_fault_is_named(content, message):
    with pytest.raises(MonitorError, match=message):
        read(content)


@pytest.mark.parametrize("option", ["date_order", "decimal", "encoding", "frequency"])
def test_a_wrong_option_is_named(option):
    with pytest.raises(MonitorError, match=f"--{option.replace('_', '-')}"):
        read("date,x\n2011-01,1", **{option: "other"})


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("date,x,x\n2011-01,1,2", ["x (column B)", "x (column C)"]),
        (",BE,,FR,\ndate,ip,cpi,ip,cpi\n2011-01,1,2,3,4", ["BE / cpi", "BE / ip", "FR / cpi", "FR / ip"]),
        ("series,geo,date,value\nip,BE,2011-01,1\nip,NA,2011-02,2", ["ip.BE", "ip.NA"]),
        ("country,date,ip,cpi\nBE,2011-01,1,2\nFR,2011-01,3,4", ["BE.cpi", "BE.ip", "FR.cpi", "FR.ip"]),
        ("code,name,date,value\n101,Output,2011-01,1\n102,Jobs,2011-01,2", ["101", "102"]),
        ("geo,nace,date,value\nBE,10,2011-01,1\nBE,11,2011-01,5", ["BE.10", "BE.11"]),
        ("date,24363,433\n2011-01,1,2", ["24363", "433"]),
        ("geo,item,2011-01,2011-02\nBE,ip,1,2\nFR,ip,3,4\nFR,cpi,5,6", ["BE / ip", "FR / cpi", "FR / ip"]),
        (as_xlsx(BE=[["date", "ip"], ["2011-01", 1]], FR=[["date", "ip"], ["2011-02", 2]]), ["BE / ip", "FR / ip"]),
    ],
    ids=range(9),
)
def test_two_series_never_share_an_id(content, ids):
    assert list(read(content).rows["series"].unique()) == ids


def test_names_spelled_almost_alike_get_a_notice():
    assert "'IP', 'ip'" in read("series,date,value\nip,2011-01,1\nIP,2011-02,2").notices[0]


def test_one_sheet_can_be_chosen():
    book = as_xlsx(Good=[["date", "x"], ["2011-01", 1]], Bad=[["date", "y"], ["2011-01", 1], ["2011-01", 2]])
    with pytest.raises(MonitorError, match=r"sheet 'Bad', cell A3.*--sheet"):
        read(book)
    assert rows_of(read(book, sheet="good")) == [("x", "2011-01", "", 1)]
    with pytest.raises(MonitorError, match="one of: 'Good', 'Bad'"):
        read(book, sheet="Other")


@pytest.mark.parametrize(("step", "count", "incomplete"), [(1, 59, False), (1, 40, True), (7, 9, False), (7, 7, True)])
def test_days_and_weeks_are_averaged(step, count, incomplete):
    days = [date(2011, 1, 1) + timedelta(days=step * number) for number in range(count)]
    reading = read(as_text([["date", "x"], *([day, day.day] for day in days)]))
    months = [[day.day for day in days if day.month == month] for month in (1, 2)]
    assert reading.rows["value"].tolist() == pytest.approx([sum(month) / len(month) for month in months])
    assert "averaged" in reading.notices[0]
    assert any("incomplete" in notice for notice in reading.notices) == incomplete


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        (["2011-01-01", "2011-07-01", "2012-01-01"], "every 6 months, each read as covering one quarter: 'x'"),
        (["2011Q2", "2011Q4", "2012Q2"], "every 6 months, each read as covering one quarter"),
        (["2011Q4", "2012Q4", "2013Q4"], "every 12 months, each read as covering one quarter"),
        (["2011-02", "2011-04", "2011-06"], "every 2 months, each read as covering one month"),
        (["2011-04", "2011-08", "2011-12"], "every 4 months, each read as covering one month"),
        (["2011-01", "2011-03", "2011-04"], None),
        (["2011Q1", "2011Q3"], None),
    ],
)
def test_a_series_rarer_than_its_frequency_gets_a_notice(periods, words):
    notices = read(as_text([["date", "x"], *([period, 1] for period in periods)])).notices
    assert [words in notice for notice in notices] == ([True] if words else [])


def test_a_quarterly_column_among_monthly_ones():
    content = as_text([["date", "ip", "gdp"], *([f"2011-{m:02d}", m, "" if m % 3 else m] for m in range(1, 10))])
    assert [row[1] for row in rows_of(read(content))[:4]] == ["2011Q1", "2011Q2", "2011Q3", "2011-01"]
    assert rows_of(read(content, frequency="monthly"))[0][1] == "2011-03"


def test_a_value_that_ends_with_none_to_follow_is_withdrawn():
    content = (
        "date,X,realtime_start,realtime_end\n2011-01-01,1,2011-02-15,2011-03-14\n2011-02-01,2,2011-03-15,9999-12-31"
    )
    assert [row[2:] for row in rows_of(read(content))] == [("2011-02-15", 1), ("2011-03-15", None), ("2011-03-15", 2)]


def test_sdmx_history_dates_a_deletion_by_its_end():
    content = (
        "KEY,FREQ,TIME_PERIOD,OBS_VALUE,ACTION,VALID_FROM,VALID_TO\n"
        "A.M,M,2011-01,1,Replace,2011-02-15T10:00:00.000+01:00,\nA.M,M,2011-01,,Delete,,2011-03-15T10:00:00.000+01:00"
    )
    assert rows_of(read(content)) == [("A.M", "2011-01", "2011-02-15", 1), ("A.M", "2011-01", "2011-03-15", None)]


@pytest.mark.parametrize("limit", ["FILE_BYTES", "UNPACKED_BYTES", "ROWS", "CELLS", "SERIES"])
def test_limits(monkeypatch, limit):
    rows = [["date", "a", "b", "c"], *([f"2011-0{month}", 1, 2, 3] for month in range(1, 5))]
    monkeypatch.setattr(limits, limit, 2)
    for content in (gzip.compress(as_text(rows)), as_xlsx(rows)):
        with pytest.raises(MonitorError, match="more than 2 "):
            read(content)


def test_a_tiny_workbook_with_a_far_off_cell_is_refused():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(out)
    with pytest.raises(MonitorError, match="too large"):
        read(out.getvalue())


TABLE = [["date", "a", "b"], *([date(2011, month, 1), month / 4, -month] for month in range(1, 6))]
REPLY = [
    {"realtime_start": "2011-06-01", "realtime_end": "9999-12-31", "date": str(row[0]), "value": "1"} for row in TABLE
]
SEEDS = {
    "wide": (as_text(TABLE), 80),
    "across": (b"freq,revdate,geo\\TIME_PERIOD\t2011-01\t2011-02\nM,2011-03-15,EA\t1 p\t:\nM,2011-04-15,EA\t2\t3", 80),
    "log": (b"series;period;vintage;value\na;2011.09;13/10/2011;1,5\na;2011.09;14/11/2011;\nb;2011Q3;;2", 80),
    "sdmx": (b"DATAFLOW,geo,revdate,TIME_PERIOD,OBS_VALUE\nX,EA,2011-03-15,2011-01,1\nX,EA,2011-04-15,2011-02,2", 80),
    "json": (json.dumps({"observations": REPLY[1:3]}).encode(), 80),
    "gzip": (gzip.compress(as_text(TABLE), mtime=0), 40),
    "xlsx": (as_xlsx(TABLE), 30),
    "xls": (as_xls(TABLE), 15),
}


def mutated(content, chance):
    changed = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(changed))
        byte = chance.choice([chance.randrange(256), chance.choice(content), chance.choice(b'019,;.-"\n')])
        changed[at : at + chance.choice([0, 1, 1, 1, 5])] = bytes([byte])
    return bytes(changed[: chance.choice([None] * 9 + [chance.randrange(len(changed))])])


@pytest.mark.parametrize("kind", SEEDS)
def test_damaged_files_raise_nothing_but_a_monitor_error(kind):
    content, rounds = SEEDS[kind]
    assert len(read(content).rows)
    chance = random.Random(kind)
    for _ in range(rounds):
        with contextlib.suppress(MonitorError):
            rows = read(mutated(content, chance)).rows
            assert not rows.duplicated(["series", "period", "vintage"]).any()


def test_the_command_round_trips_ids_and_values(tmp_path):
    names = ["=1+1", "@SUM(A1)", "-x", "'quoted", 'a,"b"', "<img src=x>", "007", "NA", "2011-09"]
    (tmp_path / "first.csv").write_bytes(as_text([["date", *names], ["2011-09", *[0.1 + 0.2] * len(names)]]))
    first = run("read", tmp_path / "first.csv")
    (tmp_path / "second.csv").write_text(first.out)
    assert run("read", tmp_path / "second.csv").out == first.out
    assert rows_of(read_file(tmp_path / "second.csv")) == [(name, "2011-09", "", 0.1 + 0.2) for name in sorted(names)]


def test_the_command_keeps_notices_and_errors_out_of_its_output(tmp_path):
    (tmp_path / "mine.csv").write_text("date;x\n2011-09;1.234 p\n")
    assert run("read", tmp_path / "mine.csv").code == run("read", tmp_path / "absent.csv").code == 2
    outcome = run("read", tmp_path / "mine.csv", "--decimal", ".")
    assert outcome.out == "series,period,vintage,value\nx,2011-09,,1.234\n"
    assert "Flags" in outcome.err
