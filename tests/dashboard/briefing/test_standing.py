import re
import shlex
from dataclasses import replace
from datetime import date

import pytest

from greenshoots.dashboard.briefing.command import command_line
from greenshoots.dashboard.briefing.composing import Draft, compose
from greenshoots.dashboard.briefing.edits import Edit, Stamp
from greenshoots.dashboard.briefing.plan import Plan, keep_plan, standing_plan
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.wording.formats import percent
from greenshoots.model import Monitor
from greenshoots.model.runtime import cache

from ...support.briefings import pages_of
from ...support.commands import run
from ...support.pages import drawn

WRITTEN_ON, MONTH_LATER, IN_RECESSION = "2007-06-20", "2007-07-20", "2009-01-20"
EDITS = {
    "headline": Edit("All is calm."),
    "comment": Edit('Staff put {month} at {chance}.\nFor the "Board" & $HOME.', lasting=True),
    "watch": Edit("Jobs rose by 0.4%.", lasting=True),
}


@pytest.fixture
def folder(economy, tmp_path):
    """A monitor with a standing briefing."""
    folder = economy.write(tmp_path / "my monitor")
    plan = Plan({"gdp": {}, "probability": {"span": "3"}, "news": {"since": "2007-01-01"}}, "10", EDITS)
    keep_plan(folder, plan, drawn(lambda c: Draft(c, plan), Workspace([folder]), f"day={WRITTEN_ON}").stamps)
    return folder


def exported(folder, day, *options):
    outcome = run("export", folder, "--as-of", day, "--out", folder / "out.xlsx", *options)
    assert outcome.code == 0, outcome.err
    return pages_of(folder / "out.xlsx")[0], outcome.err


def test_on_its_own_figures_all_the_text_holds(folder):
    text, warnings = exported(folder, WRITTEN_ON)
    assert all(part in text for part in ("All is calm.", "Staff put June 2007 at", "Jobs rose by 0.4%."))
    assert "left out" not in text + warnings
    assert text.index("Chart 1: GDP") < text.index("Chart 2: The chance of recession")
    assert "2007-01-01" not in (folder / "briefing.toml").read_text()


def test_an_upgrade_that_leaves_the_figures_alone_keeps_the_text(folder, monkeypatch):
    monkeypatch.setattr(cache, "code_fingerprint", lambda: "a later release")
    assert "All is calm." in exported(folder, WRITTEN_ON)[0]


def test_a_month_later_only_lasting_text_without_digits_holds_and_says_its_age(folder):
    text, warnings = exported(folder, MONTH_LATER)
    assert f"Staff put July 2007 at {percent(Monitor.open(folder).as_of(MONTH_LATER).probability)}." in text
    assert "“Comment” was worded for 20 June 2007" in text
    assert "All is calm" not in text
    assert "Jobs rose by 0.4%" not in text
    assert "Ruritania: the economy is expanding" in text
    for part in ("Headline", "What to watch"):
        assert all(f"“{part}” as edited for 20 June 2007 is left out" in said for said in (text, warnings))


def test_no_text_outlasts_the_phase(folder):
    text, warnings = exported(folder, IN_RECESSION)
    assert "Staff put" not in text
    assert "“Comment” as edited" in warnings


def test_a_corrected_figure_sets_text_aside_on_the_same_day(folder, economy):
    economy.plus(("jobs", "2007-04", "2007-06-19", -1.5)).write(folder)
    assert "All is calm" not in exported(folder, WRITTEN_ON)[0]


def test_lasting_text_does_not_reach_back_in_time():
    stamp = Stamp(date(2007, 6, 20), "a", "expansion")
    days = (date(2007, 6, 19), date(2007, 6, 21))
    found = [Edit("Calm.", stamp, True).standing(replace(stamp, day=day, figures="b")) for day in days]
    assert found == ["set aside", "carried over"]


def test_the_recorded_command_writes_the_same_briefing_whatever_is_kept_later(folder, monkeypatch):
    first, _ = exported(folder, WRITTEN_ON, "--set", "jobs=-0.25", "--since", "2007-05-01", "--refit", "year")
    command = run("record", folder, "--json").json()[-1]["command"]
    keep_plan(folder, Plan({"factor": {}}, "all", {"changed": Edit("Other.")}), {"changed": Stamp(date.min, "", "")})
    assert str(folder.parent) not in first
    monkeypatch.chdir(folder.parent)
    outcome = run(*shlex.split(command)[1:], "--out", folder / "again.xlsx")
    assert outcome.code == 0, outcome.err
    assert re.sub(r"reproduce \d\S+", "", pages_of(folder / "again.xlsx")[0]) == re.sub(r"reproduce \d\S+", "", first)
    assert 'For the "Board" & $HOME.' in first


@pytest.mark.parametrize("word", ["a b", "span=3&x", "it's", 'a "b"', "$x `y` !", "a\\", r"a\nb", r"\\host", "", "#"])
def test_a_shell_reads_each_word_back(word):
    assert shlex.split(command_line(["x", word]), comments=True) == ["x", word]


def test_a_file_from_before_the_annex_was_optional_keeps_it(folder):
    (folder / "briefing.toml").write_text('charts = ["gdp"]')
    assert standing_plan(folder) == Plan({"gdp": {}}, annex=True)
    assert "The year ahead" in exported(folder, WRITTEN_ON)[0]
    assert "The year ahead" not in exported(folder, WRITTEN_ON, "--no-annex")[0]


def test_a_link_changes_the_standing_briefing_without_writing_it(folder):
    kept, workspace = standing_plan(folder), Workspace([folder])
    search = f"day={WRITTEN_ON}&chart.gdp=off&chart.factor=on&briefing.order=factor&briefing.text.headline={{written}}"
    briefing = drawn(compose, workspace, search)
    assert list(briefing.charts) == ["factor", "probability", "news"]
    assert len(briefing.charts["probability"].numbers) == 36
    assert briefing.first_page.headline.startswith("Ruritania")
    assert standing_plan(folder) == kept


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--text", "coment=x"], "Did you mean 'comment'"),
        (["--text", "comment"], "not PART=TEXT"),
        (["--text", "comment={chanse}"], "Did you mean 'chance'"),
        (["--text", "comment=a\x01"], "unprintable"),
        (["--text", "headline=" + "x" * 201], "Shorten it to 200"),
        (["--span", "4"], "cannot span '4'"),
        (["--colours", "navy"], "Write them like"),
        (["--colours", "ffffee"], "lost on white"),
        (["--colours", "003366,003377"], "told apart"),
        (["--template", "gone.pptx"], "Cannot read gone.pptx"),
        (["--template", __file__], "cannot be read as a PowerPoint template"),
        (["--logo", __file__], "cannot be read as a picture"),
    ],
)
def test_mistakes_are_named_and_write_nothing(economy_folder, tmp_path, options, message):
    outcome = run("export", economy_folder, "--chart", "none", "--out", tmp_path / "a.pptx", *options)
    assert (outcome.code, list(tmp_path.iterdir())) == (2, [])
    assert message in outcome.err


@pytest.mark.parametrize(
    ("content", "message"),
    [("charts = [", "not valid TOML"), ("chart = []", "at chart"), ('[edits.comment]\ntext = "x"', "comment.day")],
)
def test_a_damaged_standing_briefing_is_named_and_can_be_ignored(folder, content, message):
    (folder / "briefing.toml").write_text(content)
    outcome = run("export", folder, "--out", folder / "a.xlsx")
    assert (outcome.code, "briefing.toml" in outcome.err, message in outcome.err) == (2, True, True)
    exported(folder, WRITTEN_ON, "--no-standing", "--chart", "none")
