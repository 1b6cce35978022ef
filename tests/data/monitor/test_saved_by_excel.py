"""A monitor's own two files, after Excel and Notepad have saved them."""

import csv
import io
from datetime import date

import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.monitor.vintage_file import read_rows
from greenshoots.data.support.errors import MonitorError

from ...support.commands import run

DEFINITION = """name = "Côte d'Azur"
[[series]]
id = "chômage"
delay_days = 30
[[series]]
id = "0012"
frequency = "quarterly"
delay_days = 60
"""
ROWS = [
    ("chômage", date(1931, 12, 1), None, 1234.5),
    ("chômage", date(2004, 1, 1), date(2004, 2, 3), 1.25),
    ("chômage", date(2004, 2, 1), date(2004, 3, 13), -2.0),
    ("chômage", date(2004, 2, 1), date(2004, 4, 5), None),
    ("0012", "2004Q1", date(2004, 5, 6), 0.5),
]
GERMAN = ["", "Jan", "Feb", *[""] * 9, "Dez"]


def saved(month="%Y-%m", day="%Y-%m-%d", number=str, extra=(), encoding="utf-8", top="", name=str, **dialect):
    def spelled(cell, form):
        return (form(cell) if callable(form) else cell.strftime(form)) if isinstance(cell, date) else cell

    out = io.StringIO()
    writer = csv.writer(out, **dialect)
    writer.writerow(["series", "period", "vintage", "value", *extra])
    for series, period, vintage, value in ROWS:
        cells = [name(series), spelled(period, month), spelled(vintage, day), value and number(value)]
        writer.writerow([*cells, *(heading and "see, note" for heading in extra)])
    return (top + out.getvalue()).encode(encoding)


def comma(value):
    return str(value).replace(".", ",")


def serial(day):
    return (day - date(1899, 12, 30)).days


WAYS = {
    "American": saved("%b-%y", "%m/%d/%Y", encoding="cp1252", name=lambda series: series.lstrip("0")),
    "British": saved("%b-%y", "%d/%m/%Y", "{:,}".format, encoding="utf-8-sig"),
    "German": saved(lambda d: f"{GERMAN[d.month]} {d:%y}", "%d.%m.%Y", comma, delimiter=";", encoding="cp1252"),
    "French": saved("%d/%m/%Y", "%d/%m/%Y", comma, delimiter=";"),
    "quoted decimal commas": saved(number=comma),
    "Unicode text": saved(delimiter="\t", encoding="utf-16"),
    "serial days": saved(serial, serial),
    "a declared separator": saved(top="sep=;\r\n", delimiter=";"),
    "remarks": saved(extra=["Remarks"]),
    "trailing commas": saved(extra=["", ""]) + b",,,,,\r\n",
}


def monitor(folder, content, definition=None):
    folder.mkdir(exist_ok=True)
    (folder / "monitor.toml").write_bytes(definition or DEFINITION.encode())
    (folder / "vintages.csv").write_bytes(content)
    return folder


def rows_in(folder):
    rows, notices = read_rows(folder / "vintages.csv", read_definition(folder / "monitor.toml"))
    return repr((list(rows), notices))


@pytest.mark.parametrize("way", WAYS)
def test_it_opens_and_takes_an_import_in_its_own_style(tmp_path, way):
    plain, ours = monitor(tmp_path / "plain", saved()), monitor(tmp_path / "ours", WAYS[way])
    assert rows_in(ours) == rows_in(plain)
    release = tmp_path / "release.csv"
    release.write_text("date,chômage\n2004-03,1.125\n", encoding="utf-8")
    for folder in (plain, ours):
        assert run("import", folder, release, "--vintage", "2004-04-20").code == 0
    assert "1.125" in rows_in(ours)
    assert rows_in(ours) == rows_in(plain)
    assert (ours / "vintages.csv").read_bytes().startswith(WAYS[way])
    assert run("import", ours, "--undo").code == 0
    assert (ours / "vintages.csv").read_bytes() == WAYS[way]


@pytest.mark.parametrize("way", ["American", "German"])
def test_a_true_vintage_replaces_an_undated_row(tmp_path, way):
    plain, ours = monitor(tmp_path / "plain", saved()), monitor(tmp_path / "ours", WAYS[way])
    dated = tmp_path / "dated.csv"
    dated.write_text("series,period,vintage,value\nchômage,1931-12,1932-01-15,1234.5\n", encoding="utf-8")
    for folder in (plain, ours):
        assert run("import", folder, dated).code == 0
    assert "dated=False" not in rows_in(ours)
    assert rows_in(ours) == rows_in(plain)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("series;period;vintage;value\nchômage;2004-01;;1.234", "may have a decimal mark"),
        ("series;period;vintage;value\nchômage;2004-01;;1,5\nchômage;2004-02;;2.5", "line 3.*decimal commas"),
        ("series,period,vintage,value,\nchômage,2004-01,,1,5", "line 2 has 5 cells"),
        ("series,period,vintage,value\nchômage,2004-01,02/03/2004,1", "'02/03/2004' is not a day"),
        ("series,period,vintage,value\nchômage,04-Jan,,1", "'04-Jan' is not a period"),
        ("series,period,vintage,value\n" + "".join(f"chômage,Jan-{y:02},,1\n" for y in range(100)), "span a century"),
    ],
    ids=range(6),
)
def test_what_a_spreadsheet_has_left_in_doubt_is_refused(tmp_path, lines, message):
    with pytest.raises(MonitorError, match=message):
        rows_in(monitor(tmp_path, lines.encode()))


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16", "utf-16-be"])
def test_notepads_encodings(tmp_path, encoding):
    monitor(tmp_path, saved(), DEFINITION.replace("\n", "\r\n").encode(encoding))
    assert read_dataset(tmp_path).definition.name == "Côte d'Azur"


def test_notepads_ending(tmp_path):
    (monitor(tmp_path, saved()) / "monitor.toml").rename(tmp_path / "monitor.toml.txt")
    assert "Rename it monitor.toml" in run("status", tmp_path).err


def with_weeks(folder, month, day, history=False):
    """A monthly, a weekly and a daily series, of which each has a period on the first of a month."""
    (folder / "monitor.toml").write_text(
        '[[series]]\nid = "m"\ndelay_days = 30\n[[series]]\nid = "d"\nfrequency = "daily"\ndelay_days = 1\n'
        f'[[series]]\nid = "w"\nfrequency = "weekly"\ndelay_days = 5\nmonthly_history = {str(history).lower()}\n'
    )
    months = [("m", date(2020, 1, 1)), ("m", date(2020, 2, 1)), *[("w", date(2019, 12, 1))] * history]
    days = [("w", date(2020, 1, 25)), ("w", date(2020, 2, 1)), ("d", date(2020, 3, 31)), ("d", date(2020, 4, 1))]
    lines = [f"{name},{one:{form}},,1.5" for rows, form in ((months, month), (days, day)) for name, one in rows]
    (folder / "vintages.csv").write_text("\n".join(["series,period,vintage,value", *lines]))
    return list(read_rows(folder / "vintages.csv", read_definition(folder / "monitor.toml"))[0])


@pytest.mark.parametrize("day", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y"])
def test_weeks_stay_weeks_and_months_stay_months(tmp_path, day):
    assert with_weeks(tmp_path, day, day) == with_weeks(tmp_path, "%Y-%m", "%Y-%m-%d")
    assert with_weeks(tmp_path, "%b-%y", day, True) == with_weeks(tmp_path, "%Y-%m", "%Y-%m-%d", True)


def test_a_monthly_history_turned_into_days_is_refused(tmp_path):
    with pytest.raises(MonitorError, match="months turned into days"):
        with_weeks(tmp_path, "%d/%m/%Y", "%d/%m/%Y", True)
