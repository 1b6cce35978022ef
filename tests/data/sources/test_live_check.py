"""What `make live` runs, against the mocks only."""

import json
import re
import shlex
from datetime import date, timedelta

from greenshoots.data import catalogue
from greenshoots.data.monitor.definition import Series
from greenshoots.data.sources import check_sources

from ...support.commands import run
from ...support.offices import NOW, stock, stock_bundled
from ...support.publishers import INVALID_REQUEST, Reply, mock_publishers
from ...support.publishers import publishers as publishers
from ...support.reference import ROOT
from .test_refresh import KEY

CHINA, JAPAN, BRAZIL = map(catalogue.find, ("china", "japan", "brazil"))
TEN_YEARS = {"editions": [NOW - 1], "first": NOW - 125}


def doubts(series):
    checks = check_sources(series, thorough=True)
    return {(one.series, "KEI" in one.source): one.error or one.doubts[0] for one in checks if one.error or one.doubts}


def test_only_its_own_target_asks_the_publishers_and_its_replies_can_be_replayed(publishers, monkeypatch, tmp_path):
    makefile = (ROOT / "Makefile").read_text()
    assert not re.search(r"^\w+:.*\blive\b", makefile, re.MULTILINE)
    assert "live" not in (ROOT / ".ci" / "run").read_text()
    command = shlex.split(re.search(r"^live:.*\n\t\$\(BIN\)/greenshoots (.*) \$\(ARGS\)", makefile, re.MULTILINE)[1])
    economies = [CHINA, catalogue.find("india"), catalogue.find("germany")]
    stock(publishers, economies, **TEN_YEARS)
    stock_bundled(publishers, BRAZIL)
    monkeypatch.chdir(tmp_path)
    arguments = [*command, "--json", "brazil", *(one.id for one in economies)]
    checks = run(*arguments).json()
    sources = {
        (one.source, one.latest_source) for e in (BRAZIL, *economies) for one in catalogue.definition_of(e).series
    }
    assert {one["source"] for one in checks} == set().union(*sources) - {None}
    assert [one["series"] for one in checks if one["note"]] == ["india gdp", "india ip"]
    assert (len(publishers.oecd_times), publishers.refused) == (2, 0)
    with mock_publishers(monkeypatch) as empty:
        empty.replay(tmp_path / "build" / "live")
        assert run(*arguments).json() == checks


def test_wrong_units_and_old_figures_are_doubted(publishers):
    stock(publishers, [CHINA, JAPAN], **TEN_YEARS)
    current = {key[2]: figures for key, figures in publishers.oecd["DF_KEI"].items() if key[0] == "JPN"}
    current["PRVM"] |= {period: -value for period, value in list(current["PRVM"].items())[::2]}
    for period in list(current["TOVM"])[-9:]:
        del current["TOVM"][period]
    del publishers.oecd["DF_STES_REVISIONS"][
        next(k for k in publishers.oecd["DF_STES_REVISIONS"] if k[:3:2] == ("JPN", "TOVM"))
    ]
    failed = run("refresh", "--check", "--catalogue", "japan")
    assert (failed.code, failed.out.count("DOUBT") + failed.out.count("FAILED")) == (3, 2)
    assert all(said in failed.out for said in ("zero or less", "'japan retail' has stopped"))
    gdp, _, retail, *_ = catalogue.definition_of(CHINA).series
    found = doubts(
        [gdp.model_copy(update={"given_as": "annual_index"}), retail.model_copy(update={"transform": "growth"})]
    )
    assert ("does not fit given_as" in found["gdp", True], "seasonal" in found["retail", False]) == (True, True)


def test_nothing_that_is_saved_holds_a_key_or_a_page(publishers, monkeypatch, tmp_path):
    monkeypatch.setenv("FRED_API_KEY", KEY)
    weeks = [date.today() - timedelta(7 * k) for k in range(1, 200)]
    publishers.fred["ICSA"] = [
        (str(week), str(week + timedelta(5)), 200 + week.toordinal() ** 2 % 17) for week in weeks
    ]
    publishers.faults = [Reply(*INVALID_REQUEST)]
    series = [
        Series(id=code, source=f"fred:{code}", frequency="weekly", transform="growth") for code in ("ICSA", "NONE")
    ]
    checks = list(check_sources(series, thorough=True, save=tmp_path))
    assert [(bool(one.error), one.doubts) for one in checks] == [(False, ()), (True, ())]
    index = [json.loads(line) for line in (tmp_path / "requests.jsonl").read_text().splitlines()]
    assert [one["status"] for one in index] == [200, 400]  # whose message quotes the address
    assert not any(KEY in path.read_text() for path in tmp_path.iterdir())
