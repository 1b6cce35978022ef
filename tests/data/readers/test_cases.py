"""Small files with made-up numbers, one for each kind of misreading, with the right answers beside them."""

import csv
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.readers import ReadOptions, read_file
from greenshoots.data.support.errors import MonitorError

from ...support.commands import run
from ...support.sheets import rows_of, series_of

CASES = Path(__file__).parent / "cases"
ANSWERS = sorted(CASES.glob("*/*.expected.csv"))


def test_no_case_has_gone_missing():
    assert len(ANSWERS) == 22


@pytest.mark.parametrize("answer", ANSWERS, ids=lambda path: path.name.partition(".")[0])
def test_case(answer):
    (file,) = set(answer.parent.glob(answer.name.replace("expected.csv", "*"))) - {answer}
    _, *rows = csv.reader(answer.read_text(encoding="utf-8").splitlines())
    # Averages are given to six decimals.
    assert rows_of(read_file(file)) == [(*row[:3], pytest.approx(float(row[3]), abs=1e-6)) for row in sorted(rows)]


@pytest.mark.parametrize("fiscal_start", [None, "april"])
@pytest.mark.parametrize(("name", "count", "first"), [("four_columns", 4, 49.5), ("fiscal_years", 14, 50.4)])
def test_column_numbers_are_no_periods(name, count, first, fiscal_start):
    options = ReadOptions(annual="keep", fiscal_start=fiscal_start)
    found = series_of(read_file(CASES / f"column-numbers-as-periods/{name}.xlsx", options=options))
    assert len(found) == count
    assert found["Households"].startswith(f"2010={first} 2011=")


def test_headings_keep_to_their_columns():
    found = series_of(read_file(CASES / "heading-spill/stacked_words.xlsx"))
    assert list(found) == ["Factory Gate Price Index", "Long Bond Yield", "Real Index", "Real Sales"]


def test_a_row_for_the_day_of_download():
    reading = read_file(CASES / "refused/live_row.csv")
    assert (len(reading.rows), rows_of(reading)[-1]) == (24, ("Close", "2023-12", "", 404.5))
    assert "2023-12-08, seems to be the day of download" in reading.notices[0]


def test_one_column_with_text_in_it():
    outcome = run("read", CASES / "refused/one_text_column.xlsx")
    assert outcome.csv()["series"].tolist() == ["output"] * 24
    assert "Left out: 'reserve ratio'" in outcome.err
    assert "cell C20: '4.0/4.5' is not a number" in outcome.err


def test_pc_axis_and_stata():
    assert series_of(read_file(CASES / "refused/px_file.px")) == {
        "gdp": "2023Q1=100.5 2023Q2=101.5 2023Q3=102.5 2023Q4=103.5"
    }
    assert rows_of(read_file(CASES / "refused/stata.dta")) == [("x", f"2023-0{m}", "", 99 + m) for m in range(1, 7)]


def test_fiscal_quarters():
    file = CASES / "refused/fiscal_quarters.csv"
    assert "fiscal quarters" in run("read", file).err
    assert run("read", file, "--fiscal-start", "april").csv()["period"].tolist()[::7] == ["2021Q2", "2023Q1"]


def test_releases_down():
    assert series_of(read_file(CASES / "vintage-triangle/releases_down.xlsx"))["S"].split() == [
        *("2022Q1@2022-05-31=0.8", "2022Q1@2022-08-31=0.7", "2022Q1@2023-02-28=0.5"),
        *("2022Q2@2022-08-31=-0.1", "2022Q2@2022-11-30=0.2", "2022Q2@2023-02-28=0.1"),
        *("2022Q3@2022-11-30=-0.2", "2022Q4@2023-02-28=0.0"),
    ]


@pytest.mark.parametrize(
    ("name", "days"),
    [
        ("ons_monthly.csv", {"ZZ01": "2024-02-14"}),
        ("bundesbank.csv", {"BBXX1.M.DE.Y.ZZ": "2024-02-07"}),
        ("insee_two.csv", {"000000001": "2024-03-15", "000000002": "2024-02-28"}),
    ],
)
def test_a_stamp_is_a_vintage_only_when_asked(name, days):
    file = CASES / "date-in-heading" / name
    assert any("--stamp-as-vintage" in notice for notice in read_file(file).notices)
    rows = run("read", file, "--stamp-as-vintage").out.splitlines()[1:]
    assert {tuple(row.split(",")[::2]) for row in rows} == set(days.items())


@pytest.mark.parametrize(
    ("name", "message"), [("bloomberg.xlsx", "no day of release"), ("insee_one.csv", "date-order")]
)
def test_a_stamp_that_is_absent_or_unclear_is_not_guessed(name, message):
    with pytest.raises(MonitorError, match=message):
        read_file(CASES / "date-in-heading" / name, options=ReadOptions(stamp_as_vintage=True))


def labels(folder):
    return [series.label for series in read_dataset(folder).definition.series]


@pytest.mark.parametrize("name", ["quarterly / Utopia", "Utopia"])
def test_new_and_import_take_the_id_that_read_prints(tmp_path, name):
    file = CASES / "same-id-in-two-files/gem.xlsx"
    assert "quarterly / Utopia,2021Q1" in run("read", file).out
    options = ("--series", name, "--as", f"{name}=gdp", "--transform", f"{name}=difference", "--target", name)
    assert run("new", tmp_path / "m", file, *options).code == 0
    definition = read_dataset(tmp_path / "m").definition
    assert (definition.target, definition["gdp"].transform) == ("gdp", "difference")
    assert "12 unchanged" in run("import", tmp_path / "m", file, "--as", f"{name}=gdp", "--dry-run").out


def test_series_that_share_a_name_are_named_by_their_files(tmp_path):
    first, second = (CASES / f"same-id-in-two-files/sgs_{letter}.csv" for letter in "ab")
    assert run("new", tmp_path / "m", first, second).code == 0
    assert labels(tmp_path / "m") == ["sgs_a", "sgs_b"]
    later = tmp_path / second.name
    later.write_text("data;valor\n01/01/2024;52,5\n")
    assert run("import", tmp_path / "m", later, "--vintage", "2024-02-15").code == 0
    assert (tmp_path / "m/vintages.csv").read_text().endswith("sgs_b,2024-01,2024-02-15,52.5\n")


@pytest.mark.parametrize("name", ["excel_saved", "semicolons"])
def test_monitors_saved_by_excel(name):
    ours, plain = (read_dataset(CASES / "monitor-files" / one).vintages for one in (name, "turkish_name"))
    assert ours.days == plain.days
    assert ours.as_of(ours.days[-1]).frame().equals(plain.as_of(plain.days[-1]).frame())


def test_a_name_outside_the_consoles_code_page(tmp_path, monkeypatch):
    folder = shutil.copytree(CASES / "monitor-files/turkish_name", tmp_path / "m")
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    done = subprocess.run([sys.executable, "-m", "greenshoots.dashboard", "status", folder], capture_output=True)
    assert done.returncode == 0, done.stderr
    assert "Türkiye" in done.stdout.decode("cp1252")
