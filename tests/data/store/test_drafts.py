"""Drafts: what adopting one writes, what it leaves, and where a draft never shows."""

import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.store import apply_import
from greenshoots.data.store.drafts import Draft, adopt
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED, saved_folder

from ...support.commands import run
from ...support.cycles import Cycle
from .test_imports import table
from .test_weeks import files


@pytest.fixture
def cycle():
    return Cycle(3, years=12)


@pytest.fixture
def land(cycle, new_home):
    new_home()
    economy = cycle.economy(
        {"output": cycle.indicator(0.4), "jobs": cycle.indicator(0.4)}, delays={"output": 45, "jobs": 45}, name="Land"
    )
    return economy.headed(simulated=None).write(saved_folder() / "land")


@pytest.fixture
def wide(cycle, tmp_path):
    return cycle.wide_file(tmp_path / "wide.csv", good=1, useless=3)


@pytest.fixture
def draft(land, wide):
    assert run("draft", "land", "Other", wide, "--add", "useless1", "--drop", "jobs").code == 0
    return saved_folder() / "other"


def settings(folder):
    return read_definition(folder / "monitor.toml")


def test_adopting_is_one_change_with_its_reason_and_undo_takes_it_back(land, draft):
    before, promised = files(land), Draft(draft).dataset
    assert run("adopt", "other", "--reason", "Jobs come late").code == 0
    adopted = read_dataset(land)
    assert (adopted.definition.name, adopted.definition.trial) == ("Land", False)
    assert adopted.vintages.ids == ("gdp", "output", "useless1")
    assert adopted.vintages.rows.table.tobytes() == promised.vintages.rows.table.tobytes()
    (line,) = run("undo", "land", "--list").out.splitlines()
    assert "“Other” (added useless1; jobs: dropped). Reason: Jobs come late" in line
    assert not draft.exists()
    assert run("undo", "land").code == 0
    assert files(land) == before


def test_what_the_original_gained_meanwhile_is_kept(land, draft):
    apply_import(land, table({"2025-01": 1.5}, "2025-02-28", "output"))
    assert run("mend", "land", "--delay", "output=12", "--delay", "jobs=9").code == 0
    assert run("mend", "land", "--leave-out", "output=2019-01").code == 0
    assert run("mend", "other", "--leave-out", "output=2020-04").code == 0
    text = (draft / "monitor.toml").read_text().replace("[[series]]", "[signals]\nhigh = 0.7\n\n[[series]]", 1)
    (draft / "monitor.toml").write_text(text)
    adopt(draft, "why not")
    assert read_dataset(land).vintages.published(read_dataset(land).vintages.days[-1]).value("output", 660) == 1.5
    after = settings(land)
    assert (after["output"].delay_days, after["jobs"].delay_days, after["jobs"].dropped) == (12, 9, True)
    assert (after.signals.high, after["output"].leave_out) == (0.7, ("2019-01", "2020-04"))


def test_no_draft_outlives_its_original_to_be_adopted_by_a_namesake(land, draft):
    assert "has drafts: Other" in run("delete", "land").err
    assert run("delete", "other").code == run("delete", "land").code == 0


def test_a_series_that_the_monitor_has_is_added_with_a_warning(land):
    assert "The same as the monitor’s jobs" in run("draft", "land", "Twice", land, "--add", "jobs").err


def test_figures_that_only_the_draft_was_given_are_not_lost_in_silence(land, draft):
    assert Draft(draft).warnings == ()
    apply_import(draft, table({"2025-01": 1.5}, "2025-02-28", "output"))
    assert "figures of output that the original has not" in run("adopt", "other", "--reason", "x").err
    assert run("restore", "other").code == 0


def test_only_what_was_compared_is_adopted_and_only_with_a_reason(land, draft):
    before, token = files(land), Draft(draft).token
    assert run("mend", "other", "--delay", "output=3").code == 0
    with pytest.raises(MonitorError, match="Compare them again"):
        adopt(draft, "as shown", token)
    assert "reason" in run("adopt", "other", "--reason", " ").err
    assert "not a draft" in run("adopt", "land", "--reason", "x").err
    assert files(land) == before


def test_a_draft_that_fails_leaves_nothing_behind(land, wide):
    assert "no candidate 'goood0'" in run("draft", "land", "Slip", wide, "--add", "goood0").err
    assert [path.name for path in saved_folder().iterdir()] == ["land"]


def test_a_draft_of_a_bundled_monitor_is_adopted_into_the_users_copy(new_home):
    new_home()
    before = files(BUNDLED / "brazil")
    assert run("draft", "brazil", "Fewer", "--drop", "retail").code == 0
    assert run("adopt", "fewer", "--reason", "Too noisy").code == 0
    assert settings(saved_folder() / "brazil")["retail"].dropped
    assert files(BUNDLED / "brazil") == before


def test_every_variant_compared_is_counted_once_even_if_discarded(land, draft):
    def tried(name):
        return run("compare", name, "--from", "2024-01-01", "--json").json()["tried"]

    assert (tried("other"), tried("other")) == (1, 1)
    assert run("mend", "other", "--delay", "output=3").code == 0
    assert tried("other") == 2
    assert run("delete", "other").code == run("draft", "land", "Third", "--drop", "output").code == 0
    assert tried("third") == 3


def test_a_proposal_is_judged_by_its_procedure_until_it_is_changed(land, wide):
    proposed = run("choose", "land", wide, "--draft", "Wider", "--from", "2021-01-01", "--json").json()
    compared = run("compare", "wider", "--json").json()
    assert [one["series"] for one in proposed["proposed"]] == ["good0"]
    assert compared["of_the_procedure"]
    assert compared["gdp"] == proposed["gdp"]
    swapped = run("compare", "wider", "land", "--json").json()
    assert (swapped["gdp"]["a"], swapped["from"]) == (proposed["gdp"]["b"], proposed["from"])
    assert "was scored only from" in run("compare", "wider", "--to", "2017-12-31").err
    apply_import(land, table({"2025-01": 1.5}, "2025-02-28", "output"))
    assert run("compare", "wider", "--json").json()["gdp"] == proposed["gdp"]
    apply_import(land, table({"2021-01": 1.5}, "2021-06-28", "output"))
    assert "flatters" in run("compare", "wider").err
    assert run("mend", "wider", "--drop", "jobs").code == 0
    changed = run("compare", "wider", "--json").json()
    assert (changed["of_the_procedure"], changed["tried"]) == (False, 2 + 4)
    assert "flatters" in changed["warnings"][-1]


def test_a_draft_stays_out_of_world_alerts_and_the_record(land, draft, tmp_path):
    from greenshoots.dashboard.commands.world import _folders
    from greenshoots.dashboard.context.workspace import Workspace
    from greenshoots.dashboard.watching.rounds import watched

    assert run("trial", "other", "--off").code == 2
    assert land in _folders([])
    assert draft not in _folders([])
    assert watched(Workspace()) == watched(Workspace(["land", "other"])) == ["land"]
    assert "drafts send no alerts" in run("watch", "other", "--once").err
    assert "not on record. It is of a draft" in run("export", "other", "--out", tmp_path / "draft.xlsx").err
    assert run("record", "other", "--json").json() == []
