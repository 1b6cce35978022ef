"""Seeded vintage files with every kind of oddity: the quick ways of reading them agree with the plain ones."""

import csv
import io
import random
from collections import Counter

import pytest

from greenshoots.data.calendar.periods import first_day
from greenshoots.data.monitor import vintage_table
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.vintage_file import parse_row, read_rows
from greenshoots.data.support import text as text_files
from greenshoots.data.support.errors import MonitorError

DEFINITION = Definition(
    format=1,
    name="Test",
    series=[
        {"id": "ip", "transform": "growth", "delay_days": 40, "missing": [-999]},
        {"id": "007", "frequency": "quarterly"},
        {"id": "a, b", "delay_days": -7},
    ],
)


def cells(rng, odd, respelt):
    def choose(usual, unusual, respellings=()):
        return rng.choice(unusual if rng.random() < odd else [*usual, *respellings * respelt])

    name = choose(["ip", "007", "a, b"], ["other", "stray"], ["7", " ip "])
    periods = ["2004Q1", "2004Q2"] if "7" in name else ["2004-01", "2004-02", "2004-03"]
    return [
        name,
        choose(periods, ["2004Q3", "2004-13", "2004-07"], ["01/02/2004"] * ("7" not in name)),
        choose(
            ["2004-02-03", "2004-08-13", *[""] * ("7" not in name)], ["", "2004-02-30"], ["13/02/2004", "02/13/2004"]
        ),
        choose(["1", "2.5", "1.234", "", "-999"], ["0", "-1.5", "nan", "1e200", "x"], ["3,5", "1,234"]),
    ]


def lines(rng, count, separator, respelt):
    """Rows with notes beside and between them, and now and then a fault."""
    out, odd = io.StringIO(), rng.choice([0, 0, 0.05])
    for _ in range(count):
        row = [*cells(rng, odd, respelt), rng.choice(["", "", "a note", "two\nlines"])]
        writer = csv.writer(out, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n"]))
        writer.writerow(rng.choice([row] * 12 + [[], ["", "", "", "", "only a note"]]))
        if rng.random() < 0.05:
            out.write("\r")
    return out.getvalue()


def outcome(read, path):
    try:
        rows, notices = read(path, DEFINITION)
    except MonitorError as error:
        return "refused", str(error)
    return repr(list(rows)), notices


def row_by_row(path, definition):
    defined = {series.id: series for series in definition.series}
    table = vintage_table.read_table(text_files.read_text(path), path, defined.values())
    rows, true, doubts = [], [], {}
    for k, line in enumerate(table.lines):
        name, period, vintage = (column.cell(k) for column in (table.series, table.periods, table.vintages))
        if name not in defined:
            doubts.setdefault((name, "is not in"), line)
            continue
        try:
            row = parse_row(defined[name], period, vintage, table.values[k])
        except MonitorError:
            return f"line {line}, "
        if row.vintage < first_day(row.period - defined[name].step + 1):
            doubts.setdefault((name, "is dated before"), line)
        elif row.dated:
            true.append(row)
        rows.append(row)

    def day_of(row):
        later = [one.vintage for one in true if one.series == row.series and one.period >= row.period and not row.dated]
        return min([row.vintage, *later])

    rows = [row._replace(vintage=day_of(row)) for row in sorted(rows, key=lambda row: day_of(row) == row.vintage)]
    return rows, [(f"line {line}: '{name}'", doubt) for (name, doubt), line in doubts.items()]


def test_checking_whole_columns_is_like_checking_each_row(tmp_path):
    rng, path, fates = random.Random(0), tmp_path / "vintages.csv", Counter()
    for _ in range(400):
        path.write_bytes(("series,period,vintage,value,note\n" + lines(rng, rng.randrange(14), ",", False)).encode())
        found, said = outcome(read_rows, path)
        expected = row_by_row(path, DEFINITION)
        if isinstance(expected, str):
            assert found == "refused"
            assert expected in said
        else:
            assert found == repr(expected[0])
            assert all(one in notice for notice, both in zip(said, expected[1], strict=True) for one in both)
            fates.update(doubt for _, doubt in expected[1])
        fates[found == "refused"] += 1
    assert len(fates) == 4
    assert min(fates.values()) > 5


@pytest.mark.parametrize("separator", ",;")
def test_reading_on_from_the_last_text_is_like_reading_afresh(tmp_path, monkeypatch, separator):
    rng, path, afresh = random.Random(1), tmp_path / "vintages.csv", []
    whole = vintage_table._whole
    monkeypatch.setattr(vintage_table, "_whole", lambda *arguments: afresh.append(1) or whole(*arguments))
    continued = 0
    for _ in range(400):
        text = separator.join(["series", "period", "vintage", "value", "note\n"])
        text += lines(rng, rng.randrange(8), separator, rng.random() < 0.4)
        path.write_bytes(text[: rng.choice([None, None, None, -1, -2, -9])].encode())
        outcome(read_rows, path)
        path.write_bytes((text + lines(rng, rng.randrange(4), separator, rng.random() < 0.4)).encode())
        afresh.clear()
        quick = outcome(read_rows, path)
        continued += not afresh
        with monkeypatch.context() as patch:  # and in blocks so small that every kind of row meets an edge
            patch.setattr(vintage_table, "_last_read", None)
            patch.setattr(vintage_table, "_BLOCK_ROWS", 2)
            patch.setattr(text_files, "_BLOCK_CHARACTERS", 17)
            assert quick == outcome(read_rows, path)
    assert continued > 50
