"""Importing weeks and days: into their own series, into a monthly one, and making that weekly."""

import re
from datetime import date

import pandas as pd
import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import read_definition

from ...support.commands import run

WEEKS = pd.Series(
    [200.0 + k % 5 + k % 13 for k in range(135)], pd.date_range("2020-01-04", periods=135, freq="7D")
)  # through 2022-07-30
MONTHS = WEEKS.groupby(WEEKS.index.to_period("M")).mean()
DAYS = pd.Series(200.0, pd.bdate_range("2022-01-03", "2022-07-29")).cumsum() ** 0.1


def write(folder, figures, frequency, delay=5):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "monitor.toml").write_text(
        f'[[series]]\nid = "x"  # mine\nfrequency = "{frequency}"\ntransform = "growth"\ndelay_days = {delay}\n'
    )
    rows = [f"x,{str(period)[:10]},,{value!r}\n" for period, value in figures.items()]
    (folder / "vintages.csv").write_text("series,period,vintage,value\n" + "".join(rows))
    return folder


def files(folder):
    return [(folder / name).read_text() for name in ("monitor.toml", "vintages.csv")]


def imported(folder, figures, *options, heading="date"):
    """The outcome, and the periods and values that were added."""
    before = files(folder)[1]
    rows = [f"{str(day)[:10]},{value}\n" for day, value in figures.items()]
    (folder / "new.csv").write_text(f"{heading},x\n" + "".join(rows))
    outcome = run("import", folder, folder / "new.csv", "--vintage", "2022-09-15", *options)
    lines = [line.split(",") for line in files(folder)[1].removeprefix(before).splitlines()]
    return outcome, {period: float(value) for _, period, _, value in lines}


def test_new_keeps_the_weeks_unless_months_are_asked_for(tmp_path):
    WEEKS.rename("x").to_csv(tmp_path / "x.csv", index_label="date")
    assert "weekly" in run("new", tmp_path / "weeks", tmp_path / "x.csv").out
    assert files(tmp_path / "weeks")[1].splitlines()[-1].startswith("x,2022-07-30,,")
    assert "2022-07 is held back" in run("new", tmp_path / "months", tmp_path / "x.csv", "--frequency", "monthly").err
    weekly, monthly = (read_dataset(tmp_path / one).vintages.published(date.max).frame() for one in ("weeks", "months"))
    pd.testing.assert_frame_equal(weekly.dropna(), monthly)


@pytest.mark.parametrize("figures", [{"2022-08-06": 210}, {"2022-07-30": 209, "2022-08-06": 210}])
def test_a_week_or_two_are_added_to_a_weekly_series(tmp_path, figures):
    assert imported(write(tmp_path, WEEKS, "weekly"), figures)[1] == figures


@pytest.mark.parametrize(
    ("frequency", "days", "code", "words"),
    [
        ("weekly", ["2022-08-01", "2022-08-02", "2022-08-03"], 2, "figures given for it are daily"),
        ("weekly", ["2022-07-29"], 2, "overlaps another"),
        ("weekly", ["2022-08-04"], 2, "end on a Saturday, but 2022-08-04 is a Thursday"),
        ("weekly", ["2022-08-05"], 0, "Unless a holiday has moved it"),
        ("daily", ["2022-08-05", "2022-08-12", "2022-08-19"], 2, "are a week apart"),
        ("daily", ["2022-08-05", "2022-08-12"], 0, "are a week apart"),
    ],
)
def test_days_never_pass_for_weeks_nor_weeks_for_days(tmp_path, frequency, days, code, words):
    held = WEEKS if frequency == "weekly" else DAYS
    outcome, _ = imported(write(tmp_path, held, frequency), dict.fromkeys(days, held.iloc[-1]))
    assert (outcome.code, words in outcome.err) == (code, True)


@pytest.mark.parametrize(
    ("heading", "figures"),
    [
        ("date", {"2022-08-06": 260}),
        ("week ending", {"2022-08-05": 260}),
        ("date", {"2022-07-30": 250, "2022-08-06": 260}),
        ("date", {"2022-08-01": 250, "2022-08-02": 260}),
        ("date", {**WEEKS.iloc[-3:], "2022-08-06": 260}),
        ("date", {**WEEKS.iloc[-7:], "2022-08-06": 260}),  # from the middle of June
        ("date", {**WEEKS, "2022-08-06": 260}),
    ],
    ids=range(7),
)
def test_part_of_a_month_is_held_back_from_a_monthly_series(tmp_path, heading, figures):
    outcome, added = imported(write(tmp_path, MONTHS, "monthly"), figures, heading=heading)
    assert (outcome.code, added) == (0, {})
    assert re.search("2022-08 (is|are) held back", outcome.err)
    assert "themselves, give --frequency" in outcome.err


def test_a_month_dated_by_one_of_its_days_is_still_that_month(tmp_path):
    assert imported(write(tmp_path, MONTHS, "monthly"), {"2022-08-31": 210})[1] == {"2022-08": 210}
    outcome, added = imported(tmp_path, {"2022-08-12": 211})
    assert added == {"2022-08": 211}
    assert "taken as the whole month" in outcome.err


def test_a_series_of_plain_means_goes_on_as_it_was_made(tmp_path):
    assert imported(write(tmp_path, MONTHS[:-1], "monthly"), WEEKS)[1] == {"2022-07": pytest.approx(MONTHS.iloc[-1])}


def test_a_monthly_series_becomes_weekly_in_one_change(tmp_path):
    before, new = files(write(tmp_path, MONTHS, "monthly", 20)), {**WEEKS.iloc[-30:], "2022-08-06": 260}
    assert "becomes weekly" in imported(tmp_path, new, "--frequency", "weekly", "--dry-run")[0].err
    assert files(tmp_path) == before
    assert len(imported(tmp_path, new, "--frequency", "weekly")[1]) == len(new)
    after, series = files(tmp_path), read_definition(tmp_path / "monitor.toml")["x"]
    assert (series.frequency, series.monthly_history, series.gather, series.delay_days) == ("weekly", True, "mean", 20)
    assert "# mine" in after[0]
    vintages = read_dataset(tmp_path).vintages
    assert vintages.published(date.max).frame()["x"]["2020-05"] == MONTHS["2020-05"]
    assert len(vintages.as_of(date.max).unfinished()) == 1
    assert run("import", tmp_path, "--undo").code == 0
    assert files(tmp_path) == before
    assert run("import", tmp_path, "--redo").code == 0
    assert files(tmp_path) == after


@pytest.mark.parametrize(("scale", "gather", "doubted"), [(4.35, "total", False), (0.001, "mean", True)])
def test_the_months_show_how_the_weeks_are_gathered(tmp_path, scale, gather, doubted):
    outcome, _ = imported(write(tmp_path, MONTHS * scale, "monthly", 40), WEEKS, "--frequency", "weekly")
    series = read_definition(tmp_path / "monitor.toml")["x"]
    assert (series.gather, series.delay_days, "false jump" in outcome.err) == (gather, 5, doubted)
