"""check and mend, and the findings that new, import, status and export pass on."""

import shlex

import pandas as pd
import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.support.folders import BUNDLED

from ...data.health.test_check import LEVELS, since, sound
from ...data.health.test_weeks import unadjusted
from ...support.commands import run
from ...support.faults import reading_of
from ...support.monitors import Economy
from ...support.publishers import publishers as publishers


@pytest.fixture
def case(reference, tmp_path):
    def make(name):
        made = run("new", tmp_path / name, reference / "cases" / "suggestions" / f"{name}.csv")
        assert made.code == 0, made.err
        findings = run("check", tmp_path / name, "--json").json()
        assert all(one["message"] in made.err for one in findings)
        return read_dataset(tmp_path / name), sorted((one["series"], one["kind"]) for one in findings)

    return make


def latest(dataset):
    return dataset.vintages.as_of(dataset.vintages.days[-1]).frame()


@pytest.mark.parametrize(
    ("name", "kind", "named"),
    [
        ("base", "", ""),
        ("duplicate", "copy", "production_copy"),
        ("level_shift", "break", "production"),
        ("stopped", "stopped", "production sales"),
        ("trailing_zeros", "zeros", "employment production sales"),
        ("log_levels", "logs", "employment gdp production sales"),
        ("year_on_year", "year_on_year", "employment_y_y gdp_y_y production_y_y sales_y_y"),
        ("year_to_date", "year_to_date", "exports_ytd investment_ytd retail_ytd"),
    ],
)
def test_each_spoilt_file_is_named(case, name, kind, named):
    dataset, found = case(name)
    assert found == [(series, kind) for series in named.split()]
    assert {dataset.definition[series].transform for series in named.split()} <= {
        "annual_growth" if name.startswith("year") else "growth"
    }


def test_what_new_mends_by_itself_gives_the_clean_figures(case):
    clean = latest(case("base")[0])
    pd.testing.assert_frame_equal(latest(case("log_levels")[0]), clean, atol=0.002)
    zeros = latest(case("trailing_zeros")[0])
    pd.testing.assert_frame_equal(zeros[:"2023-10"], clean[:"2023-10"])
    assert zeros["2023-11":].count().to_dict() == {"employment": 0, "gdp": 1, "production": 0, "sales": 0}
    hotel, found = case("one_zero")
    assert (hotel.definition["hotel_nights"].transform, found[-1]) == ("growth", ("hotel_nights", "zeros"))
    survey = case("survey_by_code")[0].definition["gacdfsa066msfrbphi"]
    assert (survey.role, survey.delay_days) == ("soft", -10)
    accounts, found = case("wrong_target")
    assert latest(accounts)[accounts.definition.target].iloc[-1] == pytest.approx(0.915, abs=0.001)
    assert (found, ["consumption" in name for name in accounts.vintages.ids]) == ([], [False, True])


@pytest.fixture
def broken(tmp_path):
    """A monitor whose production is on a new base from 2012-03."""
    columns = {name: sound()[name][:"2012-06"] for name in LEVELS}
    columns["production"] = since("2012-03", columns["production"], lambda x: x * 0.7)
    reading_of(columns).rows.to_csv(tmp_path / "figures.csv", index=False)
    assert "production drops" in run("new", tmp_path / "mine", tmp_path / "figures.csv").err
    return tmp_path / "mine"


def open_findings(folder):
    return [one for one in run("check", folder, "--json").json() if not one["mended"]]


def test_a_finding_is_mended_by_its_option_and_undone(broken):
    definition, rows = broken / "monitor.toml", (broken / "vintages.csv").read_bytes()
    definition.write_text(before := "# My note\n" + definition.read_text())
    (finding,) = open_findings(broken)
    assert (finding["period"], finding["serious"]) == ("2012-03", True)
    assert run("mend", broken, *shlex.split(finding["mends"][0]["options"])).code == 0
    assert open_findings(broken) == []
    assert definition.read_text().replace('splice = ["2012-03"]\n', "") == before
    assert run("mend", broken, "--splice", "production=2012-03").out == "Nothing changed.\n"
    assert run("mend", broken, "--target", "turnover", "--delay", "gdp=30", "--drop", "employment").code == 0
    now = read_dataset(broken).definition
    assert (now.target, now["gdp"].delay_days, len(now.series)) == ("turnover", 30, 3)
    assert "--drop employment" in run("mend", broken, "--undo").out
    assert run("mend", broken, "--undo").out == "Undone: --splice production=2012-03\n"
    assert (definition.read_text(), (broken / "vintages.csv").read_bytes()) == (before, rows)
    assert run("mend", broken, "--undo").code == 2


@pytest.mark.parametrize("way", [("--suggested", "all"), ("--suggested", "production"), ("--accept", "production")])
def test_findings_are_settled_in_one_option_and_reset(broken, way):
    before = read_definition(broken / "monitor.toml")
    assert run("mend", broken, *way).code == 0
    assert open_findings(broken) == []
    assert run("mend", broken, "--reset", "production").code == 0
    assert read_definition(broken / "monitor.toml") == before


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        ((), "either --undo or some mends"),
        (("--drop", "prod"), "no series 'prod'"),
        (("--splice", "production"), "not a pair"),
        (("--splice", "gdp=2012-03"), "is monthly"),
        (("--missing", "gdp=none"), "not a number"),
        (("--missing", "gdp=nan"), "missing"),
        (("--given-as", "gdp=logs"), "given_as"),
        (("--role", "gdp=financial"), "target 'gdp'"),
        (("--delay", "gdp=9000"), "delay_days"),
        (("--leave-out", "gdp=1990Q1..2030Q1"), "leaves out"),
        (("--given-as", "turnover=log"), "leaves out"),
    ],
)
def test_a_mistaken_mend_changes_nothing(broken, mistake, cause):
    before = (broken / "monitor.toml").read_bytes()
    outcome = run("mend", broken, *mistake)
    assert (outcome.code, (broken / "monitor.toml").read_bytes()) == (2, before)
    assert cause in outcome.err


def test_undo_spares_a_later_edit_and_a_mend_that_an_import_needs(broken, tmp_path):
    (release := tmp_path / "release.csv").write_text("month,production\n2012-07,0\n")
    assert "--missing production=0" in run("import", broken, release).err
    run("mend", broken, "--missing", "production=0")
    assert "production is 0 in 2012-07" in run("import", broken, release, "--vintage", "2012-09-10").err
    assert "would not open" in run("mend", broken, "--undo").err
    (broken / "monitor.toml").write_text((broken / "monitor.toml").read_text() + "# later\n")
    assert "edited" in run("mend", broken, "--undo").err


def test_refresh_names_a_fault_in_what_it_brings(economy, tmp_path, publishers, monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", "key")
    monitor = economy.only("output", "jobs").headed(target=None).with_series("output", source="alfred:output")
    rows = monitor.until("2007-12-31").rows.dropna().query("series == 'output'")
    publishers.fred["output"] = [
        (f"{row.period}-01", row.vintage, row.value * (0.7 if row.period >= "2007-08" else 1))
        for row in rows.itertuples()
    ]
    outcome = run("refresh", monitor.until("2007-06-30").write(tmp_path / "mine"))
    assert (outcome.code, "--splice output=2007-08" in outcome.err) == (0, True), outcome.err


def test_mending_a_bundled_monitor_makes_a_copy(new_home):
    home, before = new_home(), (BUNDLED / "brazil" / "monitor.toml").read_bytes()
    assert run("mend", "brazil", "--drop", "services").code == 0
    assert read_definition(home / "monitors" / "brazil" / "monitor.toml")["services"].dropped
    assert (BUNDLED / "brazil" / "monitor.toml").read_bytes() == before


def test_status_and_the_briefing_tell_of_a_fault_from_its_day_on(broken, tmp_path):
    def warnings(day):
        return " ".join(run("status", broken, "--as-of", day, "--model", "linear", "--json").json()["warnings"])

    assert "health check" not in warnings("2012-05-09")
    assert "production drops 3" in warnings("2012-05-10")
    assert run("export", broken, "--model", "linear", "--out", tmp_path / "briefing.html").code == 0
    assert "Doubts about the data" in (tmp_path / "briefing.html").read_text()
    run("mend", broken, "--role", "production=leading")
    assert "health check" not in warnings("2012-05-10")


def test_unadjusted_weeks_are_matched_by_the_option_that_check_names_and_that_is_undone(tmp_path):
    weeks = unadjusted()
    rows = pd.DataFrame({"series": "tolls", "period": weeks.index.astype(str), "vintage": "", "value": weeks})
    series = {"id": "tolls", "frequency": "weekly", "transform": "growth", "delay_days": 5}
    folder = Economy({"format": 1, "name": "Tolls"}, [series], rows).write(tmp_path / "tolls")
    before = (folder / "monitor.toml").read_text()
    (finding,) = run("check", folder, "--json").json()
    assert run("mend", folder, *shlex.split(finding["mends"][0]["options"])).code == 0
    assert read_definition(folder / "monitor.toml")["tolls"].match_weeks
    assert [one["mended"] for one in run("check", folder, "--json").json()] == [True]
    assert run("mend", folder, "--undo").code == 0
    assert (folder / "monitor.toml").read_text() == before
    assert "has weekly figures" in run("mend", folder, "--frequency", "tolls=daily").err
