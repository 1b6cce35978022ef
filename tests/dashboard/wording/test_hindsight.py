"""Past views are replays, so nothing may say that the model held them: least of all on revised figures."""

import re
from dataclasses import replace

import pytest

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import PAGES
from greenshoots.dashboard.wording.hindsight import REPLAYED

from ...support.commands import run
from ...support.pages import drawn, texts

DAY = "2010-12-15"
HONEST = "would have said, on revised figures"
CLAIM = re.compile(
    r"(?<!pseudo )(?<!not )(?<!neither )(?<!neither is )real.time"
    r"|at the time|said on the day|(?<!been )\b\d+ days ahead",
    re.IGNORECASE,
)
HELD = re.compile(r"model said|at the time|last call was", re.IGNORECASE)


@pytest.fixture(scope="module", params=["pseudo real time", "mixed", "true vintages"])
def basis(request):
    return request.param


@pytest.fixture(scope="module")
def folder(economy, basis, tmp_path_factory):
    few = economy.only("gdp", "jobs", "sales").headed(simulated=None, chronology="nber", start="2002-01")
    undated = {"pseudo real time": ["gdp", "jobs", "sales"], "mixed": ["jobs"], "true vintages": []}[basis]
    rows = few.rows.assign(vintage=few.rows["vintage"].mask(few.rows["series"].isin(undated), "")).dropna()
    rows = rows.drop_duplicates(["series", "period", "vintage"], keep="last")
    return replace(few, rows=rows).write(tmp_path_factory.mktemp("basis"))


def test_pages_and_their_charts(folder, basis):
    workspace, revised = Workspace([folder]), basis != "true vintages"
    for path, page in PAGES.items():
        if page.needs_model:
            shown = texts(drawn(page.layout, workspace, f"day={DAY}"))
            assert any(HONEST in text for text in shown) == (revised and path != "indicators"), path
            assert not (revised and list(filter(CLAIM.search, shown))), path
            assert not list(filter(HELD.search, shown)), path
            assert "".join(shown).count(REPLAYED) == (path in ("", "real-time", "models", "briefing")), path
    heading, *calls = texts(drawn(PAGES["real-time"].layout, workspace, f"day={DAY}"))
    assert heading.startswith(f"What the model {HONEST if revised else 'would have said'}")
    assert heading.endswith("in part") == (basis == "mixed")
    assert any("days ahead of" in text for text in calls)


def test_the_briefings_headline_says_it_of_past_days_only(folder, basis):
    past, latest = (drawn(compose, Workspace([folder]), search).first_page.headline for search in (f"day={DAY}", ""))
    assert (HONEST in past, HONEST in latest) == (basis != "true vintages", False)


def test_a_briefing_and_score_say_once_that_the_record_is_a_replay(folder):
    for text in (repr(drawn(compose, Workspace([folder]), "")), run("score", folder, "--from", "2010-01-01").out):
        assert (text.count(REPLAYED), HELD.search(text)) == (1, None)


@pytest.mark.parametrize("command", ["status", "news", "what-if --set jobs=0", "score --from 2010-01-01"])
def test_commands_say_it_in_their_first_line(folder, basis, command):
    out = run(*command.split(), folder, "--as-of", DAY).out
    assert (HONEST in out.splitlines()[0]) == (basis != "true vintages")
    assert basis == "true vintages" or not CLAIM.search(out)
